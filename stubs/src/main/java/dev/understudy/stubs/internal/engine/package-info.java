/** Puts the parts of a set of stubs together. */
@NullMarked
package dev.understudy.stubs.internal.engine;

import org.jspecify.annotations.NullMarked;

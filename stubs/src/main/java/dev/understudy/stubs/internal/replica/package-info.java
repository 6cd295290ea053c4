/** Makes this process one of several that act as a single stub server. */
@NullMarked
package dev.understudy.stubs.internal.replica;

import org.jspecify.annotations.NullMarked;

/** Spooling and hashing of bodies. */
@NullMarked
package dev.understudy.stubs.internal.io;

import org.jspecify.annotations.NullMarked;

/** Compiles a stub's request pattern, matches requests against it, and explains misses. */
@NullMarked
package dev.understudy.stubs.internal.match;

import org.jspecify.annotations.NullMarked;

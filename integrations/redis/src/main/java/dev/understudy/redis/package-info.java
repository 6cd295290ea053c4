/** Shares stubs through Redis. It has no API of its own: see {@code Stubs.Builder.redis}. */
@NullMarked
package dev.understudy.redis;

import org.jspecify.annotations.NullMarked;

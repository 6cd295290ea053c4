/** Fixtures, in-memory requests and assertions for testing HTTP applications and clients. */
@NullMarked
package dev.understudy.junit;

import org.jspecify.annotations.NullMarked;

/** Choosing the stub for a call, and making its answer. */
@NullMarked
package dev.understudy.stubs.internal.serve;

import org.jspecify.annotations.NullMarked;

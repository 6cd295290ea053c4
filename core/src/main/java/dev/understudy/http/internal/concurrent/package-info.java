/** Futures, threads and timers. Not API. */
@NullMarked
package dev.understudy.http.internal.concurrent;

import org.jspecify.annotations.NullMarked;

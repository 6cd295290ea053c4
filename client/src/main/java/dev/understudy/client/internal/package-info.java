/** Calls in flight, their timeouts, URLs and response bodies. */
@NullMarked
package dev.understudy.client.internal;

import org.jspecify.annotations.NullMarked;

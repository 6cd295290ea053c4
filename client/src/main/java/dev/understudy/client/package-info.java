/** An asynchronous, streaming HTTP client. */
@NullMarked
package dev.understudy.client;

import org.jspecify.annotations.NullMarked;

/** The life of a call, and the filters that every client has. */
@NullMarked
package dev.understudy.client.internal;

import org.jspecify.annotations.NullMarked;

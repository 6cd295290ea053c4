/** The client's side of a connection, and the pool. */
@NullMarked
package dev.understudy.transport.client;

import org.jspecify.annotations.NullMarked;

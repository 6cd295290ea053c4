/** The server's side of a connection. */
@NullMarked
package dev.understudy.transport.server;

import org.jspecify.annotations.NullMarked;

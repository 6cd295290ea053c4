/** What the client's and the server's side of a connection share. */
@NullMarked
package dev.understudy.transport.wire;

import org.jspecify.annotations.NullMarked;

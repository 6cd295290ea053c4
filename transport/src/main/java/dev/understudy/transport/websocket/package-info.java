/** The WebSocket handshake and frames (RFC 6455), on top of a tunnel's bytes. */
@NullMarked
package dev.understudy.transport.websocket;

import org.jspecify.annotations.NullMarked;

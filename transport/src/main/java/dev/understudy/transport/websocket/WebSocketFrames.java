package dev.understudy.transport.websocket;

import dev.understudy.transport.StreamMessage;
import java.nio.ByteBuffer;

/** Writes a server's frames, which are never masked, fragmented or compressed. */
public final class WebSocketFrames {
  public static final int NORMAL = 1000;
  public static final int GOING_AWAY = 1001;

  /** Stands for a close frame that has no code. */
  public static final int NO_CODE = 1005;

  /** Stands for a connection that ended without a close frame. */
  public static final int DROPPED = 1006;

  public static final int SERVER_ERROR = 1011;

  /** Says what {@link #isCloseCode} allows. */
  public static final String CLOSE_CODES =
      "A close code is from 1000 to 1014 but not 1004, or from 3000 to 4999";

  static final int PROTOCOL_ERROR = 1002;
  static final int INVALID_DATA = 1007;
  static final int TOO_BIG = 1009;

  private static final int MOST_REASON_BYTES = 123;

  private WebSocketFrames() {}

  /** Whether a close message may have this code. */
  public static boolean isCloseCode(int code) {
    return (code >= NORMAL && code <= 1014 && code != 1004) || (code >= 3000 && code < 5000);
  }

  /** The frame of a message. For a ping, it is the pong that answers it. */
  public static ByteBuffer encode(StreamMessage message) {
    return switch (message.kind()) {
      case TEXT -> frame(0x1, message.data());
      case BINARY -> frame(0x2, message.data());
      case CLOSE -> frame(0x8, closePayload(message));
      case PING -> frame(0xA, message.data());
    };
  }

  /** A reason that is too long is cut, between two characters. */
  private static byte[] closePayload(StreamMessage close) {
    if (close.code() == NO_CODE) {
      return new byte[0];
    }
    byte[] reason = close.data();
    int length = Math.min(reason.length, MOST_REASON_BYTES);
    while (length < reason.length && (reason[length] & 0xC0) == 0x80) {
      length--;
    }
    return ByteBuffer.allocate(2 + length)
        .putShort((short) close.code())
        .put(reason, 0, length)
        .array();
  }

  private static ByteBuffer frame(int opcode, byte[] payload) {
    ByteBuffer frame = ByteBuffer.allocate(10 + payload.length).put((byte) (0x80 | opcode));
    if (payload.length < 126) {
      frame.put((byte) payload.length);
    } else if (payload.length <= 0xFFFF) {
      frame.put((byte) 126).putShort((short) payload.length);
    } else {
      frame.put((byte) 127).putLong(payload.length);
    }
    return frame.put(payload).flip();
  }
}

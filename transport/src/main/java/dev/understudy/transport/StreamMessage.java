package dev.understudy.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

/** One whole message of a two-way stream, without its framing. Immutable. */
public final class StreamMessage {
  /** What a message holds. */
  public enum Kind {
    TEXT,
    BINARY,
    /** The end of one side: a code, with the reason as its data. */
    CLOSE,
    /** Asks for a sign of life, and is no part of the conversation. */
    PING
  }

  private final Kind kind;
  private final byte[] data;
  private final int code;
  private final boolean compressed;

  private StreamMessage(Kind kind, byte[] data, int code, boolean compressed) {
    this.kind = kind;
    this.data = data;
    this.code = code;
    this.compressed = compressed;
  }

  /** Takes over the array, which must not change afterwards. */
  public static StreamMessage of(Kind kind, byte[] data) {
    return new StreamMessage(kind, data, 0, false);
  }

  /** A binary message whose data may be still compressed, as gRPC's are kept. */
  public static StreamMessage binary(byte[] data, boolean compressed) {
    return new StreamMessage(Kind.BINARY, data, 0, compressed);
  }

  public static StreamMessage text(String text) {
    return of(Kind.TEXT, text.getBytes(UTF_8));
  }

  public static StreamMessage close(int code, String reason) {
    return new StreamMessage(Kind.CLOSE, reason.getBytes(UTF_8), code, false);
  }

  public Kind kind() {
    return kind;
  }

  /** The bytes, not a copy. */
  public byte[] data() {
    return data;
  }

  /** The data, read as UTF-8. */
  public String asText() {
    return new String(data, UTF_8);
  }

  public int code() {
    return code;
  }

  public boolean isCompressed() {
    return compressed;
  }

  public boolean isClose() {
    return kind == Kind.CLOSE;
  }

  /** The same kind of message, with other data. */
  public StreamMessage withData(byte[] other) {
    return new StreamMessage(kind, other, code, compressed);
  }
}

package dev.understudy.transport;

import dev.understudy.testing.RawSocket;
import java.io.IOException;

/** One end of an HTTP/2 connection, frame by frame. A char of a payload is one byte. */
record RawHttp2(RawSocket socket) implements AutoCloseable {
  static final int DATA = 0;
  static final int HEADERS = 1;
  static final int RESET = 3;
  static final int SETTINGS = 4;
  static final int PING = 6;
  static final int GOAWAY = 7;
  static final int WINDOW_UPDATE = 8;
  static final int CONTINUATION = 9;
  static final int END_STREAM = 1;
  static final int ACK = 1;
  static final int END_HEADERS = 4;
  static final int REFUSED_STREAM = 7;
  static final int HTTP_1_1_REQUIRED = 13;

  private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

  record Frame(int type, int flags, int stream, String payload) {}

  /** The server's end, which allows this many streams. */
  static RawHttp2 serve(RawSocket socket, int streams) throws IOException {
    socket.read(PREFACE.length());
    return new RawHttp2(socket).send(SETTINGS, 0, 0, "\0\3" + int32(streams));
  }

  /** The caller's end, with wide windows. */
  static RawHttp2 call(RawSocket socket) throws IOException {
    return new RawHttp2(socket.send(PREFACE))
        .send(SETTINGS, 0, 0, "\0\4" + int32(1 << 24))
        .send(WINDOW_UPDATE, 0, 0, int32(1 << 24));
  }

  static String int32(int value) {
    return ""
        + (char) (value >>> 24)
        + (char) (value >> 16 & 255)
        + (char) (value >> 8 & 255)
        + (char) (value & 255);
  }

  /** Short names and values in turn, as an uncompressed header block. */
  static String fields(String... texts) {
    StringBuilder block = new StringBuilder();
    for (int i = 0; i < texts.length; i++) {
      block.append(i % 2 == 0 ? "\0" : "").append((char) texts[i].length()).append(texts[i]);
    }
    return block.toString();
  }

  RawHttp2 send(int type, int flags, int stream, String payload) throws IOException {
    socket.send(int32(payload.length() << 8 | type) + (char) flags + int32(stream) + payload);
    return this;
  }

  RawHttp2 get(int stream) throws IOException {
    return send(
        HEADERS,
        END_HEADERS | END_STREAM,
        stream,
        fields(":method", "GET", ":scheme", "http", ":path", "/", ":authority", "h"));
  }

  RawHttp2 answer(int stream) throws IOException {
    return send(HEADERS, END_HEADERS | END_STREAM, stream, fields(":status", "200"));
  }

  Frame next() throws IOException {
    String head = socket.read(9);
    return new Frame(
        head.charAt(3),
        head.charAt(4),
        number(head.substring(5)),
        socket.read(number(head.substring(0, 3))));
  }

  /** Skips to the next frame of this type. */
  Frame next(int type) throws IOException {
    Frame frame = next();
    while (frame.type() != type) {
      frame = next();
    }
    return frame;
  }

  /** The stream of the next request. */
  int request() throws IOException {
    return next(HEADERS).stream();
  }

  private static int number(String bytes) {
    return bytes.chars().reduce(0, (sum, next) -> sum << 8 | next);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}

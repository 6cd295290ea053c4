package dev.understudy.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One end of a loopback connection, for tests that care about bytes. Text is ISO-8859-1. */
public final class RawSocket implements AutoCloseable {
  private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *(\\d+)");

  private final Socket socket;
  private final InputStream in;

  public RawSocket(Socket socket) throws IOException {
    this.socket = socket;
    socket.setSoTimeout(20_000);
    socket.setTcpNoDelay(true);
    in = new BufferedInputStream(socket.getInputStream());
  }

  public static RawSocket connect(int port) throws IOException {
    return new RawSocket(new Socket(InetAddress.getLoopbackAddress(), port));
  }

  /** A loopback port on which nothing listens at the moment. */
  public static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  public RawSocket send(String text) throws IOException {
    return send(text.getBytes(ISO_8859_1));
  }

  public RawSocket send(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
    return this;
  }

  /** Reads up to and including {@code end}. */
  public String readUntil(String end) throws IOException {
    StringBuilder text = new StringBuilder();
    while (text.indexOf(end, Math.max(0, text.length() - end.length())) < 0) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException("Closed after: " + text);
      }
      text.append((char) next);
    }
    return text.toString();
  }

  /** Reads a start line and headers, with the blank line after them. */
  public String readHead() throws IOException {
    return readUntil("\r\n\r\n");
  }

  /** Reads a head, and the body that it announces, with any chunk framing left in. */
  public String readMessage() throws IOException {
    StringBuilder message = new StringBuilder(readHead());
    Matcher length = LENGTH.matcher(message);
    if (length.find()) {
      return message + read(Integer.parseInt(length.group(1)));
    }
    boolean more =
        message.toString().toLowerCase(Locale.ROOT).contains("transfer-encoding: chunked");
    while (more) {
      String line = readUntil("\r\n");
      int size = Integer.parseInt(line.trim(), 16);
      message.append(line).append(size > 0 ? read(size + 2) : "");
      for (more = size > 0; !more && !line.equals("\r\n"); message.append(line)) {
        line = readUntil("\r\n");
      }
    }
    return message.toString();
  }

  public String read(int count) throws IOException {
    return new String(in.readNBytes(count), ISO_8859_1);
  }

  /** Reads until the other end closes or resets the connection. */
  public String readToEnd() throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    try {
      in.transferTo(all);
    } catch (SocketException reset) {
      // A reset is an end too.
    }
    return all.toString(ISO_8859_1);
  }

  /** Closes with a TCP reset. */
  public void reset() throws IOException {
    socket.setSoLinger(true, 0);
    socket.close();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}

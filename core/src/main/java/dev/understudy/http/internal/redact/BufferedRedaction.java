package dev.understudy.http.internal.redact;

import dev.understudy.http.internal.protocol.MediaType;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Redacts bodies that fit in memory. */
public final class BufferedRedaction {
  private BufferedRedaction() {}

  /** The decoded body without secrets: the same array if it has none. */
  public static byte[] bytes(byte[] bytes, MediaType type, Redactor redactor) throws IOException {
    // The first pass learns the secrets, so that the second also finds them where they stand
    // without a name.
    if (!redactor.names().isOn()
        || !ScrubbingStream.copy(
            new ByteArrayInputStream(bytes), type, redactor, OutputStream.nullOutputStream())) {
      return bytes;
    }
    ByteArrayOutputStream clean = new ByteArrayOutputStream(bytes.length);
    ScrubbingStream.copy(new ByteArrayInputStream(bytes), type, redactor, clean);
    return clean.toByteArray();
  }
}

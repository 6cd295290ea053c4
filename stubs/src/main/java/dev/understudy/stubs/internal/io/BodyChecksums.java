package dev.understudy.stubs.internal.io;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.protocol.Checksums;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * Makes headers true of a changed body. Its checksums go, and an {@code ETag} that was its MD5 is
 * computed again, since some S3 clients check a download against that.
 */
public final class BodyChecksums {
  /** Opens a body's bytes. */
  public interface Content {
    InputStream open() throws IOException;
  }

  private BodyChecksums() {}

  public static Headers update(Headers headers, byte[] before, byte[] after) {
    try {
      return update(
          headers, () -> new ByteArrayInputStream(before), () -> new ByteArrayInputStream(after));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Headers update(Headers headers, Content before, Content after) throws IOException {
    Headers rest = Checksums.without(headers);
    String tag = headers.first("ETag").orElse("");
    return tag.length() == 34 && tag.equalsIgnoreCase(md5Tag(before))
        ? rest.with("ETag", md5Tag(after))
        : rest;
  }

  private static String md5Tag(Content body) throws IOException {
    try (InputStream in = body.open()) {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), md5));
      return '"' + HexFormat.of().formatHex(md5.digest()) + '"';
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}

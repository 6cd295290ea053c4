package dev.understudy.stubs.internal.record;

import dev.understudy.http.Headers;
import dev.understudy.stubs.internal.io.SpooledBody;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** In S3 an object's {@code ETag} is its MD5, and some clients check the download against it. */
final class Md5Etag {
  private Md5Etag() {}

  /** The headers with the tag of the stored body, if they had that of the received one. */
  static Headers update(Headers headers, SpooledBody received, SpooledBody stored)
      throws IOException {
    String tag = headers.first("ETag").orElse("");
    return tag.matches("\"\\p{XDigit}{32}\"") && tag.equalsIgnoreCase(of(received))
        ? headers.with("ETag", of(stored))
        : headers;
  }

  private static String of(SpooledBody body) throws IOException {
    try (InputStream in = body.open()) {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), md5));
      return '"' + HexFormat.of().formatHex(md5.digest()) + '"';
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}

package dev.understudy.http.internal.protocol;

import dev.understudy.http.Headers;
import java.util.regex.Pattern;

/** The fields that hold a checksum of the body, which a changed body would fail. */
public final class Checksums {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)(.*-)?(content|repr)-digest|digest|x-goog-hash|oc-checksum|(x-)?checksum"
              + "|(?!x-amz-content-sha256$)(.*-)?(content-|checksum-|amz-)"
              + "(md5|sha-?\\d+|crc(32c?|64(nvme)?)|xxhash\\d*)");

  private Checksums() {}

  public static Headers without(Headers headers) {
    return headers.without(NAME.asMatchPredicate());
  }
}

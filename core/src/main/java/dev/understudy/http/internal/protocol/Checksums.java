package dev.understudy.http.internal.protocol;

import dev.understudy.http.Headers;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The fields that hold a checksum of the body, which a changed body would fail. */
public final class Checksums {
  private static final List<String> WORDS =
      List.of("digest", "hash", "checksum", "md5", "sha", "crc");
  private static final Pattern NAME =
      Pattern.compile(
          "(.*-)?(content|repr)-digest|digest|x-goog-hash|oc-checksum|(x-)?checksum"
              + "|(?!x-amz-content-sha256$)(.*-)?(content-|checksum-|amz-)"
              + "(md5|sha-?\\d+|crc(32c?|64(nvme)?)|xxhash\\d*)");

  private Checksums() {}

  public static Headers without(Headers headers) {
    return headers.without(Checksums::isChecksum);
  }

  /** Most names are ruled out before the pattern, which is slow to fail. */
  private static boolean isChecksum(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    for (String word : WORDS) {
      if (lower.contains(word)) {
        return NAME.matcher(lower).matches();
      }
    }
    return false;
  }
}

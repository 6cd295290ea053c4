package dev.understudy.stubs.internal.record;

import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.MediaType;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Portable file names: short, of lower-case ASCII letters, digits and hyphens. */
final class FileNames {
  private static final int LONGEST = 60;
  private static final Pattern MARKS = Pattern.compile("\\p{M}");
  private static final Pattern CAMEL_HUMP = Pattern.compile("(?<=[a-z])(?=[A-Z])");
  private static final Pattern SEPARATORS = Pattern.compile("[^a-z0-9]+");
  private static final Pattern EDGES = Pattern.compile("^-|-$");
  private static final List<String> ENDINGS =
      List.of(
          "html", "txt", "css", "csv", "md", "js", "yaml", "pdf", "zip", "gz", "wasm", "png", "jpg",
          "gif", "webp", "avif", "svg", "ico", "woff", "woff2", "ttf", "mp3", "wav", "mp4", "webm");

  private FileNames() {}

  static String slug(String text) {
    String plain = MARKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFD)).replaceAll("");
    String words = CAMEL_HUMP.matcher(plain).replaceAll("-").toLowerCase(Locale.ROOT);
    String slug = SEPARATORS.matcher(words).replaceAll("-");
    return EDGES.matcher(slug.substring(0, Math.min(LONGEST, slug.length()))).replaceAll("");
  }

  /** A host's folder. Appending the port also avoids the names that Windows reserves. */
  static String folder(Url url) {
    return slug(url.host()) + "-" + url.port();
  }

  static String ending(MediaType type, List<String> codings, boolean isText) {
    String ending =
        ENDINGS.stream()
            .filter(known -> MediaType.forFileName("." + known).equals(type.essence()))
            .findFirst()
            .orElse(
                type.isJson()
                    ? "json"
                    : type.isXml()
                        ? "xml"
                        : type.essence().endsWith("javascript") ? "js" : isText ? "txt" : "bin");
    return ending
        + codings.stream()
            .limit(2)
            .map(coding -> coding.endsWith("gzip") ? ".gz" : coding.equals("br") ? ".br" : ".z")
            .collect(Collectors.joining());
  }
}

package dev.understudy.http.internal.protocol;

import dev.understudy.http.Body;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A header value with parameters, such as a {@code Content-Type} or {@code Content-Disposition},
 * read leniently. The essence and the parameters' names are in lower case.
 */
public record MediaType(String essence, Map<String, String> parameters) {
  private static final Set<String> TEXTUAL =
      Set.of(
          "application/javascript",
          "application/ecmascript",
          "application/x-javascript",
          "application/x-www-form-urlencoded",
          "application/x-ndjson",
          "application/yaml",
          "application/x-yaml",
          "application/graphql");

  public static MediaType parse(String text) {
    int at = endOf(text, 0, ";");
    String essence = text.substring(0, at).trim().toLowerCase(Locale.ROOT);
    Map<String, String> parameters = new LinkedHashMap<>();
    while (at < text.length()) {
      int nameEnd = endOf(text, at + 1, ";=");
      String name = text.substring(at + 1, nameEnd).trim().toLowerCase(Locale.ROOT);
      at = nameEnd;
      if (text.startsWith("=", at)) {
        StringBuilder value = new StringBuilder();
        at = readValue(text, at + 1, value);
        parameters.putIfAbsent(name, value.toString());
      }
    }
    return new MediaType(essence, parameters);
  }

  /** The type of a body; its essence is empty if it has none. */
  public static MediaType of(Body body) {
    return parse(body.contentType().orElse(""));
  }

  private static int readValue(String text, int from, StringBuilder value) {
    int end = endOf(text, from, ";");
    String bare = text.substring(from, end).trim();
    if (!bare.startsWith("\"")) {
      value.append(bare);
      return end;
    }
    int at = text.indexOf('"', from) + 1;
    for (; at < text.length() && text.charAt(at) != '"'; at++) {
      // Any other backslash stays: browsers send Windows paths unescaped.
      if (text.startsWith("\\\"", at) || text.startsWith("\\\\", at)) {
        at++;
      }
      value.append(text.charAt(at));
    }
    return endOf(text, at, ";");
  }

  private static int endOf(String text, int from, String stops) {
    int at = from;
    while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return at;
  }

  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.get(name));
  }

  /** The declared charset, unless this JVM does not know it. */
  public Optional<Charset> charset() {
    try {
      return parameter("charset").map(name -> Charset.forName(name.replace("'", "").trim()));
    } catch (IllegalArgumentException unknown) {
      return Optional.empty();
    }
  }

  public boolean isJson() {
    return essence.endsWith("/json") || essence.endsWith("+json");
  }

  public boolean isXml() {
    return essence.endsWith("/xml") || essence.endsWith("+xml");
  }

  public boolean isForm() {
    return essence.equals("application/x-www-form-urlencoded");
  }

  public boolean isEventStream() {
    return essence.equals("text/event-stream");
  }

  public boolean isMultipart() {
    return essence.startsWith("multipart/");
  }

  public boolean isText() {
    return essence.startsWith("text/") || isJson() || isXml() || TEXTUAL.contains(essence);
  }

  /** The media type that a file name's ending suggests; the same on every machine. */
  public static String forFileName(String name) {
    return switch (name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)) {
      case "html", "htm" -> "text/html";
      case "txt", "log" -> "text/plain";
      case "css" -> "text/css";
      case "csv" -> "text/csv";
      case "md" -> "text/markdown";
      case "js", "mjs" -> "text/javascript";
      case "json", "map" -> "application/json";
      case "xml", "xsd", "wsdl" -> "application/xml";
      case "yaml", "yml" -> "application/yaml";
      case "pdf" -> "application/pdf";
      case "zip" -> "application/zip";
      case "gz" -> "application/gzip";
      case "wasm" -> "application/wasm";
      case "png" -> "image/png";
      case "jpg", "jpeg" -> "image/jpeg";
      case "gif" -> "image/gif";
      case "webp" -> "image/webp";
      case "avif" -> "image/avif";
      case "svg" -> "image/svg+xml";
      case "ico" -> "image/x-icon";
      case "woff" -> "font/woff";
      case "woff2" -> "font/woff2";
      case "ttf" -> "font/ttf";
      case "mp3" -> "audio/mpeg";
      case "wav" -> "audio/wav";
      case "mp4" -> "video/mp4";
      case "webm" -> "video/webm";
      default -> "application/octet-stream";
    };
  }
}

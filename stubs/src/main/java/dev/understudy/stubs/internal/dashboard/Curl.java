package dev.understudy.stubs.internal.dashboard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.text.TextDecoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Writes a request as a command for a POSIX shell that sends the same bytes again. */
final class Curl {
  /** Well below what a system takes in one argument. A shell's own printf has no such bound. */
  private static final int LONGEST_ARGUMENT = 16 * 1024;

  private Curl() {}

  static String command(String method, String url, String authority, Headers headers, byte[] body) {
    StringBuilder first = new StringBuilder("curl");
    if (method.equals("HEAD") && body.length == 0) {
      first.append(" --head");
    } else if (!method.equals(body.length == 0 ? "GET" : "POST")) {
      first.append(" -X ").append(method.matches("[A-Z]+") ? method : word(method));
    }
    first
        .append(url.matches("(?s).*[\\[\\]{}].*") ? " --globoff" : "")
        .append(url.contains("/.") ? " --path-as-is" : "")
        .append(headers.contains("Accept-Encoding") ? " --compressed" : "");
    List<String> lines = new ArrayList<>();
    lines.add(first + " " + word(url));
    headers.forEach(
        (name, value) -> {
          boolean implied =
              HopByHopHeaders.isAlways(name)
                  || (name.equalsIgnoreCase("Content-Length")
                      && (body.length > 0 || !value.equals("0")))
                  || (name.equalsIgnoreCase("Host") && value.equals(authority));
          if (!implied) {
            lines.add("-H " + word(value.isEmpty() ? name + ";" : name + ": " + value));
          }
        });
    // These keep curl from adding headers that the caller did not send.
    for (String own :
        body.length == 0
            ? List.of("Accept", "User-Agent")
            : List.of("Accept", "User-Agent", "Content-Type")) {
      if (!headers.contains(own)) {
        lines.add("-H '" + own + ":'");
      }
    }
    Optional<String> text = body.length > LONGEST_ARGUMENT ? Optional.empty() : plain(body);
    if (body.length > 0) {
      lines.add(text.map(plain -> "--data-raw " + quote(plain)).orElse("--data-binary @-"));
    }
    return (text.isPresent() ? "" : printf(body) + " |\n") + String.join(" \\\n  ", lines);
  }

  /** In a request's head, a character up to 0xFF stands for one byte. */
  private static String word(String text) {
    byte[] bytes = text.getBytes(text.chars().allMatch(c -> c <= 0xFF) ? ISO_8859_1 : UTF_8);
    return plain(bytes).map(Curl::quote).orElseGet(() -> "\"$(" + printf(bytes) + ")\"");
  }

  /**
   * The text, if it comes through a clipboard and a terminal unchanged and hides nothing from its
   * reader.
   */
  private static Optional<String> plain(byte[] bytes) {
    return TextDecoding.strict(bytes, UTF_8)
        .filter(
            text ->
                text.codePoints()
                    .noneMatch(
                        c ->
                            (Character.isISOControl(c) && c != '\n')
                                || Character.getType(c) == Character.FORMAT));
  }

  private static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  private static String printf(byte[] bytes) {
    StringBuilder format = new StringBuilder("printf '");
    for (int i = 0; i < bytes.length; i++) {
      int b = bytes[i] & 0xFF;
      if (b < ' ' || b > '~' || "'\\%!".indexOf(b) >= 0 || (i == 0 && b == '-')) {
        format.append('\\').append(b >> 6).append((b >> 3) & 7).append(b & 7);
      } else {
        format.append((char) b);
      }
    }
    return format.append('\'').toString();
  }
}

package dev.understudy.http.internal.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.text.TextDecoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes a request as a curl command for a POSIX shell that sends the same bytes again. */
public enum CurlCommand {
  /** For a log. */
  ONE_LINE(" "),
  /** For a person: each option on a line of its own, and a text body with its line breaks. */
  MULTILINE(" \\\n  ");

  /** Well below the system's limit on one argument. A shell's built-in printf has no such limit. */
  private static final int LONGEST_ARGUMENT = 16 * 1024;

  private final String separator;

  CurlCommand(String separator) {
    this.separator = separator;
  }

  /** The command. If the body is null, the command reads it from standard input. */
  public String format(String method, String url, Headers headers, byte @Nullable [] body) {
    boolean hasBody = body == null || body.length > 0;
    String start = "curl --globoff --path-as-is";
    if (method.equals("HEAD") && !hasBody) {
      start += " --head";
    } else if (hasBody || !method.equals("GET")) {
      start += " --request " + word(method);
    }
    List<String> options = new ArrayList<>();
    options.add(headers.contains("Accept-Encoding") ? start + " --compressed" : start);
    headers.forEach(
        (name, value) -> {
          boolean setByCurl =
              name.equalsIgnoreCase("Transfer-Encoding")
                  || (name.equalsIgnoreCase("Content-Length") && (hasBody || !value.equals("0")));
          if (!setByCurl) {
            options.add("--header " + word(value.isBlank() ? name + ";" : name + ": " + value));
          }
        });
    // An empty value keeps curl from adding a default that the request did not have.
    for (String name : List.of("Accept", "User-Agent", "Content-Type")) {
      if (!headers.contains(name) && (hasBody || !name.equals("Content-Type"))) {
        options.add("--header '" + name + ":'");
      }
    }
    Optional<String> text =
        body == null || body.length > LONGEST_ARGUMENT ? Optional.empty() : quoted(body);
    if (hasBody) {
      options.add(text.map(data -> "--data-raw " + data).orElse("--data-binary @-"));
    }
    options.add("--url " + word(url));
    String command = String.join(separator, options);
    return body == null || text.isPresent() ? command : printf(body) + " |" + separator + command;
  }

  /** In a request's head, a character up to 0xFF stands for one byte. */
  private String word(String text) {
    byte[] bytes = text.getBytes(text.chars().allMatch(c -> c <= 0xFF) ? ISO_8859_1 : UTF_8);
    return quoted(bytes).orElseGet(() -> "\"$(" + printf(bytes) + ")\"");
  }

  /** The bytes in single quotes, if they are text that survives a clipboard and a terminal. */
  private Optional<String> quoted(byte[] bytes) {
    return TextDecoding.strict(bytes, UTF_8)
        .filter(text -> text.codePoints().allMatch(this::isVisible))
        .map(text -> "'" + text.replace("'", "'\\''") + "'");
  }

  private boolean isVisible(int c) {
    return c == '\n'
        ? this == MULTILINE
        : !Character.isISOControl(c) && Character.getType(c) != Character.FORMAT;
  }

  /** A command that prints exactly these bytes. */
  private static String printf(byte[] bytes) {
    StringBuilder format = new StringBuilder("printf '");
    for (int i = 0; i < bytes.length; i++) {
      int b = bytes[i] & 0xFF;
      if (b == '\n' || b == '\r') {
        format.append(b == '\n' ? "\\n" : "\\r");
      } else if (b < ' ' || b > '~' || "'\\%!".indexOf(b) >= 0 || (i == 0 && b == '-')) {
        format.append('\\').append(b >> 6).append((b >> 3) & 7).append(b & 7);
      } else {
        format.append((char) b);
      }
    }
    return format.append('\'').toString();
  }
}

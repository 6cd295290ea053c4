package dev.understudy.client.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.text.TextDecoding;

/** Writes a request as a curl command for a POSIX shell. */
public final class CurlCommand {
  private static final int MOST_SHOWN = 64 * 1024;

  private CurlCommand() {}

  public static String of(Request request, boolean masked) {
    StringBuilder command = new StringBuilder("curl --globoff --path-as-is");
    Body body = request.body();
    boolean hasBody = body.length() != 0;
    if (request.method().equals("HEAD") && !hasBody) {
      command.append(" --head");
    } else if (hasBody || !request.method().equals("GET")) {
      command.append(" --request ").append(quote(request.method()));
    }
    if (request.headers().contains("Accept-Encoding")) {
      command.append(" --compressed");
    }
    request
        .headers()
        .forEach(
            (name, value) -> {
              if (!name.equalsIgnoreCase("Content-Length")
                  && !name.equalsIgnoreCase("Transfer-Encoding")) {
                command
                    .append(" --header ")
                    .append(header(name, masked ? Secrets.maskHeader(name, value) : value));
              }
            });
    if (hasBody && body.contentType().isEmpty()) {
      command.append(" --header 'Content-Type:'"); // Or curl would call it a form.
    }
    Url url = request.url().withFragment(null);
    String address = " --url " + quote(HttpSyntax.printable(masked ? url.toString() : url.text()));
    if (!hasBody) {
      return command + address;
    }
    if (!body.isBuffered() || body.length() > MOST_SHOWN) {
      return command
          + " --data-binary @-"
          + address
          + " # give the body "
          + HttpSyntax.printable(body.toString())
          + " on standard input";
    }
    byte[] bytes = masked ? BodyMasks.apply(body) : body.bytes();
    return TextDecoding.strict(bytes, UTF_8)
        .filter(text -> text.chars().noneMatch(Character::isISOControl))
        .map(text -> command + " --data-raw " + quote(text) + address)
        .orElseGet(() -> printf(bytes) + " | " + command + " --data-binary @-" + address);
  }

  private static String header(String name, String value) {
    String line = value.isBlank() ? name + ";" : name + ": " + value;
    if (line.chars().allMatch(c -> c >= ' ' && c <= '~')) {
      return quote(line);
    }
    return "\"$("
        + printf(line.getBytes(line.chars().allMatch(c -> c <= 0xFF) ? ISO_8859_1 : UTF_8))
        + ")\"";
  }

  private static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  /** A command that prints exactly these bytes. */
  private static String printf(byte[] bytes) {
    StringBuilder format = new StringBuilder();
    for (byte next : bytes) {
      if (next == '\n' || next == '\r') {
        format.append(next == '\n' ? "\\n" : "\\r");
      } else if (next < ' '
          || next > '~'
          || next == '\\'
          || next == '%'
          || (next == '-' && format.isEmpty())) {
        format.append('\\').append((next >> 6) & 3).append((next >> 3) & 7).append(next & 7);
      } else {
        format.append((char) next);
      }
    }
    return "printf " + quote(format.toString());
  }
}

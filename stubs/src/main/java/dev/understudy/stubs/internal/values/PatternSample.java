package dev.understudy.stubs.internal.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the recorded request back from a stub's matchers, so that edits count and recordings of any
 * version can be compared field by field. {@link Redactor#ANY} stands where a matcher takes any
 * value.
 *
 * @param hasBody whether the matchers describe the body's every field
 */
record PatternSample(MessageFields message, boolean hasBody) {
  private static final Pattern REGEX_PIECE =
      Pattern.compile(
          "(\\[\\^\\\\r\\\\n]\\*|\\[\\^/\\?]\\*|\\[\\^&]\\*|\\.\\*\\??)|\\\\(\\W)|([^\\\\.\\[\\]{}()*+?^$|]++)");
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{(json-unit|xmlunit)\\.");
  private static final Pattern DISPOSITION =
      Pattern.compile("\\\\b((?:file)?name)\\(\\\\\\*=\\.\\*'\\|=\"\\?\\)(.*?)\\(\"\\|;\\|\\$\\)");
  private static final String BOUNDARY = "0UNDERSTUDY0PART0";

  /** Empty if the URL's matcher is not one that the recorder writes. */
  static Optional<PatternSample> of(DefinitionNode request) {
    String url =
        request.has("url")
            ? request.get("url").text()
            : literal(request.get("urlPattern").textOrNull());
    if (url == null) {
      return Optional.empty();
    }
    Headers.Builder headers = Headers.builder();
    request
        .get("headers")
        .fields()
        .forEach(
            (name, matcher) -> {
              DefinitionNode exact =
                  matcher.has("or")
                      ? matcher.get("or").items().stream().reduce(matcher, (a, b) -> b)
                      : matcher;
              String value = exact.get("equalTo").isText() ? exact.get("equalTo").text() : "\0";
              if (HttpSyntax.isToken(name)
                  && !name.equalsIgnoreCase("Content-Type")
                  && value.chars().allMatch(c -> c >= ' ' && c <= '~')) {
                headers.add(name, value);
              }
            });
    List<DefinitionNode> parts = request.get("multipartPatterns").items();
    byte[] body = parts.isEmpty() ? content(request) : multipart(parts);
    if (!parts.isEmpty()) {
      headers.add("Content-Type", "multipart/mixed; boundary=" + BOUNDARY);
    } else if (Json.write(request.get("headers").get("Content-Type").value())
        .contains("form-urlencoded")) {
      headers.add("Content-Type", "application/x-www-form-urlencoded");
    }
    MessageFields message =
        new MessageFields(url, headers.build(), () -> body == null ? new byte[0] : body);
    // Outside a form a wildcard need not cover just one field, so it would spoil the body's hash.
    boolean hidesWildcard =
        parts.isEmpty() && WildcardMatchers.in(message.body().text()) && !message.isForm();
    return Optional.of(
        new PatternSample(message, body != null && body.length > 0 && !hidesWildcard));
  }

  /** Whether the matcher takes other values than this one. */
  static boolean isOpen(Field field) {
    return WildcardMatchers.in(field.value()) || PLACEHOLDER.matcher(field.value()).find();
  }

  private static byte @Nullable [] content(DefinitionNode owner) {
    List<DefinitionNode> patterns = owner.get("bodyPatterns").items();
    if (patterns.size() != 1) {
      return null;
    }
    DefinitionNode pattern = patterns.get(0);
    if (pattern.has("binaryEqualTo")) {
      return Base64.getMimeDecoder().decode(pattern.get("binaryEqualTo").text());
    }
    String text = null;
    if (pattern.has("equalToJson") && pattern.map().size() == 1) {
      DefinitionNode json = pattern.get("equalToJson");
      text = json.isText() ? json.text() : Json.write(json.value());
    } else if (pattern.get("equalToXml").isText()) {
      text = pattern.get("equalToXml").text();
    } else if (pattern.get("equalTo").isText() && pattern.map().size() == 1) {
      text = pattern.get("equalTo").text();
    } else if (pattern.get("matches").isText()) {
      text = literal(pattern.get("matches").text());
    }
    return text == null ? null : text.getBytes(UTF_8);
  }

  private static byte @Nullable [] multipart(List<DefinitionNode> parts) {
    StringBuilder out = new StringBuilder();
    for (DefinitionNode part : parts) {
      out.append("--" + BOUNDARY + "\r\nContent-Disposition: form-data");
      Matcher parameter =
          DISPOSITION.matcher(
              part.get("headers").get("Content-Disposition").get("matches").text(""));
      while (parameter.find()) {
        String value = Objects.requireNonNullElse(literal(parameter.group(2)), Redactor.ANY);
        out.append("; ").append(parameter.group(1)).append("=\"").append(value).append('"');
      }
      byte[] content = content(part);
      if (content == null) {
        return null;
      }
      out.append("\r\n\r\n").append(new String(content, ISO_8859_1)).append("\r\n");
    }
    return out.append("--" + BOUNDARY + "--").toString().getBytes(ISO_8859_1);
  }

  /** The text that {@link WildcardMatchers#regex} was given, or null for any other expression. */
  private static @Nullable String literal(@Nullable String regex) {
    if (regex == null) {
      return null;
    }
    StringBuilder text = new StringBuilder();
    Matcher piece = REGEX_PIECE.matcher(regex);
    for (int at = 0; at < regex.length(); at = piece.end()) {
      if (!piece.region(at, regex.length()).lookingAt()) {
        return null;
      }
      text.append(
          piece.group(1) != null ? Redactor.ANY : piece.group(piece.group(2) == null ? 3 : 2));
    }
    return text.toString();
  }
}

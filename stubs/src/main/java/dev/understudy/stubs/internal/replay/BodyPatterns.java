package dev.understudy.stubs.internal.replay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SniffedContent;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Makes the matcher for one body or part, from its decoded bytes without secrets. */
public final class BodyPatterns {
  private BodyPatterns() {}

  public static Map<String, Object> of(byte[] bytes, MediaType type, Url url) {
    if (bytes.length == 0) {
      return Json.object("equalTo", "");
    }
    SniffedContent sniffed = SniffedContent.of(type, bytes);
    Charset declared = type.charset().orElse(UTF_8);
    Optional<String> exact =
        sniffed.isText() ? TextDecoding.strict(bytes, declared) : Optional.empty();
    Charset scanned = sniffed.charset() == null ? ISO_8859_1 : sniffed.charset();
    boolean open = WildcardMatchers.in(new String(bytes, scanned));
    if (exact.isEmpty() || exact.get().startsWith("\uFEFF") || exact.get().contains("\0")) {
      Optional<Map<String, Object>> xml =
          sniffed.isText() && sniffed.first() == '<' && open
              ? XmlPattern.of(TextDecoding.decode(bytes, declared), url)
              : Optional.empty();
      return xml.orElseGet(
          () ->
              open
                  ? loosely(new String(bytes, scanned))
                  : Json.object("binaryEqualTo", Base64.getEncoder().encodeToString(bytes)));
    }
    String text = exact.get();
    Optional<Map<String, Object>> structured =
        switch (sniffed.first()) {
          case '{', '[' -> json(text, url);
          case '<' ->
              type.essence().equals("text/html") ? Optional.empty() : XmlPattern.of(text, url);
          default -> Optional.empty();
        };
    return structured.orElseGet(
        () ->
            WildcardMatchers.matcher(
                WildcardMatchers.withAnyOrigin(text, url), type.isForm() ? "[^&]*" : ".*?"));
  }

  /** For text with secrets and an uncertain charset: only its ASCII characters must match. */
  private static Map<String, Object> loosely(String text) {
    String regex =
        WildcardMatchers.regex(
            text,
            ".*?",
            literal ->
                WildcardMatchers.quote(literal)
                    .replaceAll("[^\\x01-\\x7F]+", Matcher.quoteReplacement("[^\\x01-\\x7F]*")));
    return Json.object("matches", regex);
  }

  private static Optional<Map<String, Object>> json(String text, Url url) {
    try {
      return Optional.of(
          Json.object(
              "equalToJson", withPlaceholders(Json.readStrict(text, Limits.defaults()), url)));
    } catch (DefinitionException notJson) {
      return Optional.empty();
    }
  }

  private static @Nullable Object withPlaceholders(@Nullable Object value, Url url) {
    if (value instanceof Map<?, ?> fields) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      fields.forEach(
          (name, field) ->
              copy.put(WildcardMatchers.shown(name.toString()), withPlaceholders(field, url)));
      return copy;
    } else if (value instanceof List<?> items) {
      List<@Nullable Object> copy = new ArrayList<>();
      items.forEach(item -> copy.add(withPlaceholders(item, url)));
      return copy;
    } else if (value instanceof String string) {
      String text = WildcardMatchers.withAnyOrigin(string, url);
      if (string.equals(Redactor.ANY)) {
        return "${json-unit.ignore}";
      }
      // Text that looks like a placeholder would otherwise act as one.
      return WildcardMatchers.in(text) || text.contains("{json-unit.")
          ? "${json-unit.regex}(?s)" + WildcardMatchers.regex(text, ".*")
          : text;
    }
    return value;
  }
}

package dev.understudy.stubs.internal.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.Json;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a value is escaped where it stands. */
enum Spelling {
  PLAIN,
  PATH,
  QUERY,
  XML,
  /** Inside a JSON string. */
  JSON_TEXT,
  /** A JSON string with its quotes. */
  JSON_STRING,
  /** A JSON number, boolean or null. */
  JSON_LITERAL;

  private static final Pattern JSON_ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)");
  private static final Pattern XML_ESCAPE =
      Pattern.compile("&(lt|gt|amp|quot|apos|#\\d{1,6}|#x\\p{XDigit}{1,5});");
  private static final Pattern LITERAL =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?|true|false|null");

  String decode(String text) {
    return switch (this) {
      case PLAIN, JSON_LITERAL -> text;
      case PATH -> PercentEncoding.decode(text, UTF_8);
      case QUERY -> PercentEncoding.decodeForm(text, UTF_8);
      case XML -> text.indexOf('&') < 0 ? text : unescape(XML_ESCAPE, text, Spelling::entity);
      case JSON_TEXT ->
          text.indexOf('\\') < 0 ? text : unescape(JSON_ESCAPE, text, Spelling::escaped);
      case JSON_STRING -> JSON_TEXT.decode(text.substring(1, text.length() - 1));
    };
  }

  String encode(String value) {
    return switch (this) {
      case PLAIN -> value;
      case PATH, QUERY -> PercentEncoding.encode(value);
      case XML ->
          value
              .replace("&", "&amp;")
              .replace("<", "&lt;")
              .replace(">", "&gt;")
              .replace("\"", "&quot;")
              .replace("'", "&#39;");
      case JSON_TEXT -> {
        String quoted = Json.write(value);
        yield quoted.substring(1, quoted.length() - 1);
      }
      case JSON_STRING -> Json.write(value);
      case JSON_LITERAL -> LITERAL.matcher(value).matches() ? value : Json.write(value);
    };
  }

  boolean isJsonValue() {
    return this == JSON_STRING || this == JSON_LITERAL;
  }

  /** The spelling of a piece of such a value. */
  Spelling inside() {
    return this == JSON_STRING ? JSON_TEXT : this;
  }

  private static String unescape(Pattern escape, String text, UnaryOperator<String> meaning) {
    return escape
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(meaning.apply(found.group(1))));
  }

  private static String entity(String name) {
    return switch (name) {
      case "lt" -> "<";
      case "gt" -> ">";
      case "amp" -> "&";
      case "quot" -> "\"";
      case "apos" -> "'";
      default ->
          Character.toString(
              name.charAt(1) == 'x'
                  ? Integer.parseInt(name.substring(2), 16)
                  : Integer.parseInt(name.substring(1)));
    };
  }

  private static String escaped(String code) {
    int control = "bfnrt".indexOf(code);
    return code.length() == 5
        ? String.valueOf((char) Integer.parseInt(code.substring(1), 16))
        : control < 0 ? code : String.valueOf("\b\f\n\r\t".charAt(control));
  }
}

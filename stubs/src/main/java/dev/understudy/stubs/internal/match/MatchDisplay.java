package dev.understudy.stubs.internal.match;

import dev.understudy.http.internal.redact.LogMasking;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.Arrays;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes operators and request data fit to be shown: short, printable and without credentials. */
final class MatchDisplay {
  static final String ABSENT = "(absent)";

  private static final int LONGEST = 2000;

  /** In a regex: an escape, a character class, or a question mark that is syntax. */
  private static final Pattern REGEX_SYNTAX =
      Pattern.compile("\\\\.|\\[(?:\\\\.|[^\\]\\\\])*+]|\\?");

  /** Where ASCII is moved to, in Unicode's private use area, to hide it from masking. */
  private static final int HIDDEN = 0xF700;

  private MatchDisplay() {}

  /** Masks a regex, without taking the {@code &} of {@code [^&]*} and the like for a separator. */
  static String regex(String regex, UnaryOperator<String> mask) {
    String hidden =
        REGEX_SYNTAX
            .matcher(regex)
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        found.group().startsWith("\\")
                            ? found.group()
                            : shift(found.group(), 0, HIDDEN)));
    return shift(mask.apply(hidden), HIDDEN, 0);
  }

  private static String shift(String text, int from, int to) {
    StringBuilder shifted = new StringBuilder();
    text.chars()
        .forEach(c -> shifted.append((char) (c >= from && c < from + 128 ? c - from + to : c)));
    return shifted.toString();
  }

  /** Reads like {@code equalTo abc (caseInsensitive)}. Each operand passes through {@code mask}. */
  static String operator(DefinitionNode node, UnaryOperator<String> mask) {
    try {
      return describe(node, mask);
    } catch (DefinitionException e) {
      // A key that compiling ignored looks like an operator.
      return mask.apply(Json.write(node.value()));
    }
  }

  private static String describe(DefinitionNode node, UnaryOperator<String> mask) {
    if (!node.isObject()) {
      return mask.apply(node.text());
    }
    String name =
        Stream.of("hasExactly", "includes", "binaryEqualTo")
            .filter(node::has)
            .findFirst()
            .orElseGet(() -> OperatorCompiler.name(node));
    DefinitionNode operand = node.get(name);
    String text =
        switch (name) {
          case "absent", "anything" -> name;
          case "matches", "doesNotMatch" -> name + " " + regex(operand.text(), mask);
          case "not" -> "not (" + operator(operand, mask) + ")";
          case "and", "or" -> operators(operand, " " + name + " ", mask);
          case "hasExactly", "includes" -> name + " [" + operators(operand, ", ", mask) + "]";
          case "matchesJsonPath", "matchesXPath" ->
              name
                  + " "
                  + (operand.isObject() ? expression(operand, mask) : mask.apply(operand.text()));
          default ->
              name
                  + " "
                  + mask.apply(operand.isText() ? operand.text() : Json.write(operand.value()));
        };
    String flags =
        node.fields().entrySet().stream()
            .filter(
                option ->
                    !option.getKey().equals(name) && Boolean.TRUE.equals(option.getValue().value()))
            .map(Map.Entry::getKey)
            .collect(Collectors.joining(", "));
    return flags.isEmpty() ? text : text + " (" + flags + ")";
  }

  private static String operators(
      DefinitionNode list, String separator, UnaryOperator<String> mask) {
    return list.items().stream()
        .map(item -> operator(item, mask))
        .collect(Collectors.joining(separator));
  }

  private static String expression(DefinitionNode node, UnaryOperator<String> mask) {
    String expression = node.get("expression").text();
    boolean secret =
        Arrays.stream(expression.split("[^\\w-]+", -1)).anyMatch(Secrets::isSecretField);
    return content(expression) + " " + operator(node, secret ? text -> Secrets.MASK : mask);
  }

  /** The start of a body, without the values of well-known secret fields. */
  static String content(String body) {
    return LogMasking.text(shorten(body, LONGEST));
  }

  /** Cuts long text, and replaces the control characters that could drive a terminal. */
  static String printable(String text) {
    StringBuilder printable = new StringBuilder();
    shorten(text, LONGEST + LONGEST / 2)
        .replace("\r\n", "\n")
        .chars()
        .forEach(
            c ->
                printable.append(
                    Character.isISOControl(c) && c != '\n' && c != '\t' ? '\uFFFD' : (char) c));
    return printable.toString();
  }

  static String shorten(String text, int most) {
    return text.length() <= most ? text : text.substring(0, most) + "...";
  }
}

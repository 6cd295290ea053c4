package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.json.Json;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/**
 * A condition on one value of a request: a header, a parameter, a cookie or the body. Immutable. A
 * malformed expression or document is reported when a stub or verification uses the condition.
 */
public final class Is {
  final Map<String, Object> definition;

  private Is(Object... keysAndValues) {
    for (Object part : keysAndValues) {
      requireNonNull(part, "A condition needs a value; for a missing one, use Is.absent()");
    }
    this.definition = Json.object(keysAndValues);
  }

  /** Exactly this text. */
  public static Is equalTo(String text) {
    return new Is("equalTo", text);
  }

  /** Exactly these bytes. */
  public static Is equalTo(byte[] bytes) {
    return new Is("binaryEqualTo", Base64.getEncoder().encodeToString(bytes));
  }

  /** This text, in any case. */
  public static Is equalToIgnoringCase(String text) {
    return new Is("equalTo", text, "caseInsensitive", true);
  }

  /** Any text that has this in it. */
  public static Is containing(String text) {
    return new Is("contains", text);
  }

  /** Any text that the regular expression matches from start to end. */
  public static Is matching(String regex) {
    return new Is("matches", regex);
  }

  /** No value at all; for a body, an empty one. */
  public static Is absent() {
    return new Is("absent", true);
  }

  /** The same JSON, whatever the order of keys and the white space. */
  public static Is json(String json) {
    return new Is("equalToJson", json);
  }

  /** JSON that has at least these members and items, in any order. */
  public static Is jsonContaining(String json) {
    return new Is("equalToJson", json, "ignoreExtraElements", true, "ignoreArrayOrder", true);
  }

  /** JSON in which the JSONPath expression finds a value that meets the condition. */
  public static Is jsonPath(String expression, Is value) {
    return new Is("matchesJsonPath", value.at(expression));
  }

  /** The same XML, whatever the prefixes and the white space. */
  public static Is xml(String xml) {
    return new Is("equalToXml", xml);
  }

  /**
   * XML in which the XPath expression, which goes by local names, finds a value that meets the
   * condition.
   */
  public static Is xPath(String expression, Is value) {
    return new Is("matchesXPath", value.at(expression));
  }

  /** Whatever does not meet the condition. */
  public static Is not(Is condition) {
    return new Is("not", condition.definition);
  }

  /** Whatever meets both this condition and the other. */
  public Is and(Is other) {
    return new Is("and", List.of(definition, other.definition));
  }

  /** Whatever meets this condition, the other, or both. */
  public Is or(Is other) {
    return new Is("or", List.of(definition, other.definition));
  }

  private Map<String, Object> at(String expression) {
    Map<String, Object> json = Json.object("expression", expression);
    json.putAll(definition);
    return json;
  }
}

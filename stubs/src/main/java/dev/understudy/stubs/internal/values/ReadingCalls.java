package dev.understudy.stubs.internal.values;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells calls that only read, whose IDs are looked up rather than made by the caller. */
final class ReadingCalls {
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PROPFIND", "REPORT", "SEARCH", "QUERY");
  private static final List<String> QUERY_PLACES =
      List.of("$.query", "$[0].query", "form query", "query query", "$.sql", "$.statement");
  private static final String SELECT = "(?i:select\\s(?!.*\\b(?:insert|into)\\b))";
  private static final String NO_MUTATION = "(?!.*\\bmutation\\b[^{}]{0,2000}+\\{)";

  /** GraphQL or SQL. */
  private static final Pattern READING_QUERY =
      Pattern.compile(
          "(?s)\\s*+(?:(?:[{#]|(?:query|fragment|subscription)\\b)"
              + NO_MUTATION
              + "|"
              + SELECT
              + ")");

  /** The same as a whole body, where a brace alone would be JSON. */
  private static final Pattern READING_BODY =
      Pattern.compile("(?s)\\s*+(?:query\\b[^{=]*+\\{|" + SELECT + ")");

  /** Where JSON-RPC, GraphQL, XML-RPC and AWS's protocols name the operation. */
  private static final List<String> OPERATION_PLACES =
      List.of(
          "$.method",
          "$[0].method",
          "$.operationName",
          "/methodCall/methodName",
          "header x-amz-target",
          "form Action",
          "query Action");

  private static final String SOAP_BODY = "/Envelope/Body/";
  private static final String VERBS =
      "batch_?get|m?get|find|m?search|query|list|describe|fetch|read|retrieve|look_?up|scan";

  /** The verb comes first, but for a namespace as in {@code eth_getBalance} or {@code a.b/get}. */
  private static final Pattern READING_NAME =
      Pattern.compile(
          "(?:.*[./:]|[a-z]*+_(?=[a-z]++[A-Z])|_)?(?i:"
              + VERBS
              + ")(?![a-z\\d])(?!(?:Or|And)[A-Z]|[-_](?:or|and)[-_])[\\w-]*+");

  private ReadingCalls() {}

  /** Whether its protocol says that it only reads. */
  static boolean isCertain(String method, MessageFields message) {
    String meant = message.headers().first("X-HTTP-Method-Override").orElse(method);
    return METHODS.contains(meant.toUpperCase(Locale.ROOT))
        || valuesAt(QUERY_PLACES, message)
            .findFirst()
            .map(READING_QUERY::matcher)
            .orElseGet(() -> READING_BODY.matcher(message.body().text()))
            .lookingAt();
  }

  /** Whether it may be a remote procedure call, and has a name such as {@code GetItem}. */
  static boolean isNamedAsOne(String method, MessageFields message) {
    return !Set.of("PUT", "PATCH", "DELETE").contains(method.toUpperCase(Locale.ROOT))
        && READING_NAME.matcher(operation(message)).matches();
  }

  private static String operation(MessageFields message) {
    Stream<String> soap =
        message.body().fields().stream()
            .map(Field::place)
            .filter(place -> place.startsWith(SOAP_BODY))
            .map(place -> place.substring(SOAP_BODY.length()).split("/", 2)[0]);
    String path = message.url().split("\\?", 2)[0].replaceFirst("/$", "");
    return Stream.concat(valuesAt(OPERATION_PLACES, message), soap)
        .findFirst()
        .orElse(path.substring(path.lastIndexOf('/') + 1));
  }

  private static Stream<String> valuesAt(List<String> places, MessageFields message) {
    return places.stream().map(message::get).filter(Objects::nonNull).map(Field::value);
  }
}

package dev.understudy.stubs.internal.values;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells calls that only read, whose IDs are looked up rather than made by the caller. */
final class ReadingCalls {
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PROPFIND", "REPORT", "SEARCH", "QUERY");
  private static final List<String> QUERY_PLACES =
      List.of("$.query", "$[0].query", "form query", "query query", "$.sql", "$.statement");
  private static final String PERSISTED_QUERY = "$.extensions.persistedQuery.sha256Hash";

  private static final Pattern GRAPHQL_FIELD =
      Pattern.compile(
          "(?s)\\s*+(?:[{#]|(?:query|fragment|subscription)\\b)(?!.*\\bmutation\\b[^{}]{0,2000}+\\{)");

  /** In a whole body, a brace alone would be JSON. */
  private static final Pattern GRAPHQL_BODY = Pattern.compile("\\s*+query\\b[^{=]*+\\{");

  private static final Pattern SQL_START = Pattern.compile("(?i)\\s*+(?:select|with)\\s");
  private static final Pattern SQL_STRING = Pattern.compile("'[^']*+'");
  private static final Pattern SQL_SELECT =
      Pattern.compile(
          "(?is)(?=.*\\bselect\\b)(?!.*\\b(?:insert|into|delete|merge|(?<!for |key )update)\\b)");

  /** Where JSON-RPC, GraphQL, XML-RPC and AWS's protocols name the operation. */
  private static final List<String> OPERATION_PLACES =
      List.of(
          "$.method",
          "$[0].method",
          "$.operationName",
          "$.action",
          "/methodCall/methodName",
          "header x-amz-target",
          "form Action",
          "query Action");

  private static final List<String> METHOD_PLACES = List.of("$.method", "$[0].method", "$.action");
  private static final Pattern JSON_RPC_MEMBER =
      Pattern.compile("^\\$(\\[0])?\\.(jsonrpc|params)\\b");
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
    Optional<String> query = valuesAt(QUERY_PLACES, message).findFirst();
    String text = query.orElseGet(() -> message.body().text());
    return METHODS.contains(meant.toUpperCase(Locale.ROOT))
        || (query.isPresent() ? GRAPHQL_FIELD : GRAPHQL_BODY).matcher(text).lookingAt()
        || (SQL_START.matcher(text).lookingAt()
            && SQL_SELECT.matcher(SQL_STRING.matcher(text).replaceAll("")).lookingAt());
  }

  /**
   * Whether it has a name such as {@code GetItem}, or is a GraphQL operation that is known only by
   * its hash.
   */
  static boolean isLikely(String method, MessageFields message) {
    return !Set.of("PUT", "PATCH", "DELETE").contains(method.toUpperCase(Locale.ROOT))
        && (operationNames(message).anyMatch(READING_NAME.asMatchPredicate())
            || (message.get(PERSISTED_QUERY) != null && message.get("$.query") == null));
  }

  /** Outside JSON-RPC, a member named "method" or "action" may be data, so the path counts too. */
  private static Stream<String> operationNames(MessageFields message) {
    List<String> places = message.body().fields().stream().map(Field::place).toList();
    Stream<String> soap =
        places.stream()
            .filter(place -> place.startsWith(SOAP_BODY))
            .map(place -> place.substring(SOAP_BODY.length()).split("/", 2)[0]);
    Optional<String> named = Stream.concat(valuesAt(OPERATION_PLACES, message), soap).findFirst();
    boolean mayBeData =
        places.stream().anyMatch(METHOD_PLACES::contains)
            && places.stream().noneMatch(JSON_RPC_MEMBER.asPredicate());
    String path = message.url().split("\\?", 2)[0].replaceFirst("/$", "");
    return named.isEmpty() || mayBeData
        ? Stream.concat(named.stream(), Stream.of(path.substring(path.lastIndexOf('/') + 1)))
        : named.stream();
  }

  private static Stream<String> valuesAt(List<String> places, MessageFields message) {
    return places.stream().map(message::get).filter(Objects::nonNull).map(Field::value);
  }
}

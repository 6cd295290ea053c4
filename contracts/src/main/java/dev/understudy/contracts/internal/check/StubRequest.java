package dev.understudy.contracts.internal.check;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.sample.PatternSamples;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MethodMatcher;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The request that a stub expects. A stub names only what it cares about, so only the values that
 * it states can break a contract.
 */
final class StubRequest {
  private static final List<String> ANY_METHOD = List.of("GET", "POST", "PUT", "PATCH", "DELETE");

  private final Map<String, Object> pattern;
  private final Map<String, Object> sample;
  private final @Nullable Body body;
  private boolean bodyIsPartial;

  StubRequest(Map<String, Object> stub) {
    pattern = Trees.map(stub.get("request"));
    sample = Trees.map(Trees.map(Trees.map(stub.get("metadata")).get("understudy")).get("sample"));
    body = body();
  }

  /** Whether its URL or body is a pattern, so that it may match more than was tried. */
  boolean isOpenEnded() {
    return (exactUrl().isEmpty() && !pattern.containsKey("urlPathTemplate"))
        || (body == null && pattern.containsKey("bodyPatterns") && isSoap());
  }

  private boolean isSoap() {
    return Json.write(pattern).matches("(?is).*(soap|envelope|xpath|xml).*");
  }

  /** A request that the stub would match and the test accepts. */
  Optional<Request> find(Predicate<Request> wanted) {
    Optional<String> target =
        exactUrl()
            .or(
                () ->
                    text(pattern, "urlPathTemplate")
                        .map(path -> path.replaceAll("\\{[^}]*}", "1")));
    if (target.isEmpty()) {
      Optional<String> regex =
          text(pattern, "urlPattern").or(() -> text(pattern, "urlPathPattern"));
      target =
          regex.isEmpty()
              ? Optional.of("/")
              : PatternSamples.matching(regex.get(), 0, 0, url -> requests(url).anyMatch(wanted));
    }
    return target.flatMap(url -> requests(url).filter(wanted).findFirst());
  }

  private Optional<String> exactUrl() {
    return text(sample, "url").or(() -> text(pattern, "url")).or(() -> text(pattern, "urlPath"));
  }

  private static Optional<String> text(Map<String, Object> object, String key) {
    return Optional.ofNullable(object.get(key)).map(Trees::text);
  }

  /** The values that the matchers under a key require exactly, by name. */
  private Form exactValues(String key) {
    Form values = Form.empty();
    for (Map.Entry<String, Object> entry : Trees.map(pattern.get(key)).entrySet()) {
      Map<String, Object> matcher = Trees.map(entry.getValue());
      Optional<String> value =
          text(matcher, "equalTo")
              .or(() -> text(matcher, "contains").filter(part -> key.equals("headers")));
      if (value.isPresent()) {
        values = values.withAdded(entry.getKey(), value.get());
      }
    }
    return values;
  }

  private Stream<Request> requests(String target) {
    try {
      Url url = Url.of("http://localhost").withTarget(PercentEncoding.escapeQuery(target));
      Form query = exactValues("queryParameters");
      for (String name : query.names()) {
        if (!url.queryParameters().names().contains(name)) {
          url = url.withAddedQuery(name, query.first(name).orElseThrow());
        }
      }
      Request request = Request.of("GET", url).withBody(body == null ? Body.empty() : body);
      Form headers = exactValues("headers");
      for (String name : headers.names()) {
        String value = headers.first(name).orElseThrow();
        if (HttpSyntax.isOneLine(value)
            && (!name.equalsIgnoreCase("Content-Type") || value.contains("/"))) {
          request = request.withHeader(name, value);
        }
      }
      return methods().map(request::withMethod);
    } catch (IllegalArgumentException noUrl) {
      return Stream.empty();
    }
  }

  private Stream<String> methods() {
    MethodMatcher method = MethodMatcher.compile(DefinitionNode.of(pattern).get("method"));
    if (method.excludes()) {
      return ANY_METHOD.stream().filter(name -> !method.listed().contains(name));
    }
    return method.shown().equals("GET_OR_HEAD") ? Stream.of("GET") : method.listed().stream();
  }

  private @Nullable Body body() {
    Optional<String> type = text(sample, "contentType");
    if (sample.containsKey("body")) {
      return whole(Trees.text(sample.get("body")), type.orElse("text/plain"));
    } else if (!exactValues("formParameters").isEmpty()) {
      bodyIsPartial = true;
      return whole(exactValues("formParameters").encode(), "application/x-www-form-urlencoded");
    }
    for (Object item : Trees.list(pattern.get("bodyPatterns"))) {
      Map<String, Object> matcher = Trees.map(item);
      Object json = matcher.get("equalToJson");
      if (json != null) {
        bodyIsPartial = Trees.isTrue(matcher.get("ignoreExtraElements"));
        return whole(
            json instanceof String text ? text : Json.write(json), type.orElse("application/json"));
      } else if (matcher.get("equalToXml") instanceof String xml) {
        return whole(xml, type.orElse(xml.contains("Envelope") ? "text/xml" : "application/xml"));
      }
    }
    return null;
  }

  private static @Nullable Body whole(String text, String type) {
    return Stream.of("{json-unit.", "{xmlunit.", Redactor.MASK).anyMatch(text::contains)
        ? null
        : Body.text(text, type);
  }

  /** Whether the violation lies in something that the stub states. */
  boolean states(Violation violation, Request request) {
    String[] place = violation.place().split(" ", 3);
    String name = place.length > 1 ? place[1] : "";
    boolean missing = violation.rule().equals("required");
    return switch (place[0]) {
      case "credentials", "cookie" -> false;
      case "path" -> exactUrl().filter(url -> !url.contains(Redactor.MASK)).isPresent();
      case "query" ->
          missing
              ? pattern.containsKey("url") || (sample.containsKey("url") && place.length == 2)
              : request.query(name).filter(value -> !value.contains(Redactor.MASK)).isPresent();
      case "header" ->
          !missing
              && Trees.map(pattern.get("headers")).entrySet().stream()
                  .anyMatch(
                      it ->
                          it.getKey().equalsIgnoreCase(name)
                              && Trees.map(it.getValue()).containsKey("equalTo"));
      default -> body != null && !(missing && bodyIsPartial);
    };
  }
}

package dev.understudy.contracts.internal.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Direction;
import dev.understudy.http.Form;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.text.PercentEncoding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives each parameter its raw value in one request, or null. Not thread-safe. */
final class RequestParts implements Function<ParameterCheck, @Nullable Object> {
  private final Request request;
  private final OperationSpec operation;
  private final List<ParameterCheck> parameters;
  private @Nullable Map<String, String> path;
  private @Nullable Map<String, List<String>> query;

  RequestParts(Request request, OperationSpec operation, List<ParameterCheck> parameters) {
    this.request = request;
    this.operation = operation;
    this.parameters = parameters;
  }

  static Map<String, List<String>> pairs(Form form) {
    Map<String, List<String>> pairs = new LinkedHashMap<>();
    form.forEach((name, value) -> pairs.computeIfAbsent(name, key -> new ArrayList<>()).add(value));
    return pairs;
  }

  /** The pairs of a query or form, with the values' percent escapes left in. */
  static Map<String, List<String>> escapedPairs(String encoded) {
    Map<String, List<String>> pairs = new LinkedHashMap<>();
    pairs(Form.parse(encoded.replace("%", "%25")))
        .forEach(
            (name, values) ->
                pairs
                    .computeIfAbsent(PercentEncoding.decode(name, UTF_8), key -> new ArrayList<>())
                    .addAll(values));
    return pairs;
  }

  Map<String, String> path() {
    if (path == null) {
      path = operation.path().values(OperationPath.split(request.url().path()), this::areValid);
    }
    return path;
  }

  private boolean areValid(Map<String, String> variables) {
    return parameters.stream()
        .filter(it -> it.spec().in().equals("path") && variables.containsKey(it.spec().name()))
        .allMatch(it -> it.check(own -> own.fromPath(variables), Direction.REQUEST).isEmpty());
  }

  /** Clients disagree on whether an escaped delimiter parts items, so either reading will do. */
  List<Violation> check(ParameterCheck parameter) {
    List<Violation> found = parameter.check(this, Direction.REQUEST);
    boolean fitsOtherwise =
        !found.isEmpty()
            && parameter.values().mayHaveEscapedDelimiter()
            && parameter.check(this::splitBeforeDecoding, Direction.REQUEST).isEmpty();
    return fitsOtherwise ? List.of() : found;
  }

  private @Nullable Object splitBeforeDecoding(ParameterCheck parameter) {
    Url url = request.url();
    Object raw =
        switch (parameter.spec().in()) {
          case "path" ->
              parameter.fromPath(
                  operation.path().values(List.of(url.path().split("/", -1)), any -> true));
          case "query" ->
              parameter.values().from(escapedPairs(url.query().orElse("")), this::isDeclared);
          default -> null;
        };
    return raw == null ? apply(parameter) : ParameterValues.decoded(raw);
  }

  @Override
  public @Nullable Object apply(ParameterCheck parameter) {
    return switch (parameter.spec().in()) {
      case "path" -> parameter.fromPath(path());
      case "query" -> parameter.values().from(query(), this::isDeclared);
      case "cookie" -> parameter.values().from(cookies(), this::isDeclared);
      default -> parameter.fromHeaders(request.headers());
    };
  }

  private Map<String, List<String>> query() {
    if (query == null) {
      query = pairs(request.url().queryParameters());
    }
    return query;
  }

  private Map<String, List<String>> cookies() {
    Map<String, List<String>> pairs = new LinkedHashMap<>();
    request
        .cookies()
        .forEach(it -> pairs.computeIfAbsent(it.name(), key -> new ArrayList<>()).add(it.value()));
    return pairs;
  }

  private boolean isDeclared(String name) {
    return operation.parameters().stream().anyMatch(parameter -> parameter.name().equals(name))
        || operation.security().stream()
            .flatMap(List::stream)
            .anyMatch(it -> it.name().equals(name));
  }
}

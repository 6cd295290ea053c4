package dev.understudy.contracts.internal.openapi;

import dev.understudy.http.Form;
import dev.understudy.http.Request;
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
  private @Nullable Map<String, String> path;
  private @Nullable Map<String, List<String>> query;

  RequestParts(Request request, OperationSpec operation) {
    this.request = request;
    this.operation = operation;
  }

  static Map<String, List<String>> pairs(Form form) {
    Map<String, List<String>> pairs = new LinkedHashMap<>();
    form.forEach((name, value) -> pairs.computeIfAbsent(name, key -> new ArrayList<>()).add(value));
    return pairs;
  }

  Map<String, String> path() {
    if (path == null) {
      path = operation.path().values(request.url().path());
    }
    return path;
  }

  @Override
  public @Nullable Object apply(ParameterCheck parameter) {
    return switch (parameter.spec().in()) {
      case "path" -> {
        String text = path().get(parameter.spec().name());
        yield text == null ? null : parameter.values().from(text);
      }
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

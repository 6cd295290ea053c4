package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.Json;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes an operation's usual answer as a stub. */
final class OperationStubs {
  private static final Logger LOG = LoggerFactory.getLogger(OperationStubs.class);

  /** After hand-written stubs, whose priority is 5 unless they say otherwise. */
  private static final int PRIORITY = 6;

  private OperationStubs() {}

  static List<Map<String, Object>> definitions(List<OpenApiOperation> operations, PathIndex index) {
    Map<OpenApiOperation, Integer> priorities = new HashMap<>();
    operations.forEach(it -> priorities.put(it, PRIORITY + it.spec().path().variables().size()));
    // Where a path fits several operations, the stubs must rank them as the contract does.
    for (OpenApiOperation operation : operations) {
      int above = 0;
      for (OpenApiOperation rival :
          index.find(operation.spec().path().example()).stream()
              .filter(it -> it.spec().method().equals(operation.spec().method()))
              .distinct()
              .toList()) {
        above = priorities.merge(rival, above + 1, Math::max);
      }
    }
    return operations.stream()
        .map(it -> definition(it, priorities.getOrDefault(it, PRIORITY)))
        .toList();
  }

  private static Map<String, Object> definition(OpenApiOperation operation, int priority) {
    OperationPath path = operation.spec().path();
    Map<String, Object> request = Json.object("method", operation.spec().method());
    if (!path.bases().isEmpty() || !path.path().matches("(/([\\w.~-]*|\\{\\w+}))+")) {
      request.put("urlPathPattern", path.regex());
    } else {
      request.put(path.variables().isEmpty() ? "urlPath" : "urlPathTemplate", path.path());
    }
    Response answer = operation.answer(Request.get("/"), Preference.NONE);
    // The usual status is never an error, so this one is our own.
    if (answer.status() == 500) {
      LOG.warn(
          "No value was found that fits the response schema of {}, so there is no body to import; write one in its stub",
          operation.name());
      answer = operation.usualHead();
    }
    Map<String, Object> headers = new LinkedHashMap<>();
    answer.headers().forEach(headers::put);
    Map<String, Object> response =
        Json.object("status", answer.status(), "headers", headers.isEmpty() ? null : headers);
    String text = answer.body().text();
    if (MediaType.of(answer.body()).isJson() && text.matches("(?s)[{\\[].*")) {
      response.put("jsonBody", Json.readData(text, Limits.defaults()));
    } else if (!text.isEmpty()) {
      response.put("body", text);
    }
    return Json.object(
        "name", operation.name(), "priority", priority, "request", request, "response", response);
  }
}

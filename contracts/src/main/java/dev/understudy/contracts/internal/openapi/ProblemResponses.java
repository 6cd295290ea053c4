package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.Json;
import java.util.List;

/** Errors of our own, as in RFC 9457, for where the document describes none. */
final class ProblemResponses {
  private ProblemResponses() {}

  static Response of(int status, String detail, List<Violation> violations) {
    Object problem =
        Json.object(
            "status",
            status,
            "detail",
            detail,
            "violations",
            violations.isEmpty() ? null : toJson(violations));
    return Response.of(status, Body.text(Json.write(problem), "application/problem+json"));
  }

  static Object toJson(List<Violation> violations) {
    return violations.stream()
        .map(it -> Json.object("place", it.place(), "rule", it.rule(), "message", it.message()))
        .toList();
  }
}

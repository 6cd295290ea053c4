package dev.understudy.stubs.internal.match;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;

/** Shorthand for tests. */
public final class Patterns {
  private Patterns() {}

  public static RequestPattern pattern(String json) {
    return pattern(json, Limits.defaults());
  }

  public static RequestPattern pattern(String json, Limits limits) {
    return RequestPattern.compile(DefinitionNode.of(Json.read(json, limits)), limits);
  }

  public static RequestView view(Request request) {
    return RequestView.of(request, Limits.defaults());
  }

  public static RequestView posted(String body) {
    return view(Request.post("http://localhost/", Body.text(body)));
  }
}

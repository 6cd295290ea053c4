package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.Codings;
import dev.understudy.http.internal.MediaType;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.Node;

/**
 * A request to one route. Reading its body blocks.
 *
 * @param argument the decoded text that the route's star stood for
 */
record AdminCall(Request request, String argument, Limits limits) {
  /** The body as JSON or, if it says so, YAML; a missing node if it is empty. */
  Node body() {
    byte[] bytes =
        Codings.decode(
            request.body().withLimits(limits).bytes(), Codings.of(request.headers()), limits);
    boolean yaml = MediaType.of(request.body()).essence().endsWith("yaml");
    return Node.of(
        bytes.length == 0 ? null : yaml ? Json.readYaml(bytes, limits) : Json.read(bytes, limits));
  }

  Node requiredBody() {
    Node body = body();
    if (!body.isPresent()) {
      throw body.problem("this route needs a JSON body");
    }
    return body;
  }

  boolean flag(String name) {
    return request.query(name).filter("true"::equals).isPresent();
  }

  long number(String name, long fallback) {
    String text = request.query(name).orElse(null);
    if (text != null && !text.matches("\\d{1,18}")) {
      throw new Refusal(
          400,
          Refusal.INVALID_INPUT,
          "The parameter " + name + " must be a whole number, 0 or more");
    }
    return text == null ? fallback : Long.parseLong(text);
  }
}

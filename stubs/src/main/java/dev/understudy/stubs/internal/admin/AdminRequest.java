package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;

/**
 * A request to one route. Reading its body blocks.
 *
 * @param argument the decoded text that the route's star stood for
 */
record AdminRequest(Request request, String argument, Limits limits) {
  /** The body as JSON or, if it says so, YAML; a missing node if it is empty. */
  DefinitionNode body() {
    byte[] bytes =
        ContentCodings.decode(
            request.body().withLimits(limits).bytes(),
            ContentCodings.of(request.headers()),
            limits);
    boolean yaml = MediaType.of(request.body()).essence().endsWith("yaml");
    return DefinitionNode.of(
        bytes.length == 0 ? null : yaml ? Json.readYaml(bytes, limits) : Json.read(bytes, limits));
  }

  DefinitionNode requiredBody() {
    DefinitionNode body = body();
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
      throw new AdminException(
          400,
          AdminException.INVALID_INPUT,
          "The parameter " + name + " must be a whole number, 0 or more");
    }
    return text == null ? fallback : Long.parseLong(text);
  }
}

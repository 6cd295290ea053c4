package dev.understudy.contracts;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Calls to contracts. In JSON, an apostrophe stands for a quotation mark. */
final class OpenApiCalls {
  static final Path SHOP = Path.of("src/test/resources/openapi/shop.yaml");

  private OpenApiCalls() {}

  static String json(String text) {
    return text.replace('\'', '"');
  }

  static Contract document(Path folder, String yaml) throws IOException {
    return Contract.load(Files.writeString(folder.resolve("api.yaml"), yaml));
  }

  /** {@code POST /a} takes and gives JSON of one schema. All YAML is in flow style. */
  static Contract ofSchema(Path folder, String schema, String namedSchemas) throws IOException {
    return document(
        folder,
        """
        openapi: 3.1.0
        paths:
          /a:
            post:
              requestBody: &body {content: {application/json: {schema: %s}}}
              responses: {200: *body}
        components: {schemas: {%s}}
        """
            .formatted(schema, namedSchemas));
  }

  static Request get(String target) {
    return Request.get("http://localhost" + target);
  }

  static Request post(String target, Body body) {
    return Request.post("http://localhost" + target, body);
  }

  static Body jsonBody(String text) {
    return Body.text(json(text), "application/json");
  }

  static Response call(Handler handler, Request request) {
    return handler.handle(request).toCompletableFuture().join();
  }

  static Response enforced(Contract contract, Request request) {
    return call(contract.with(contract.enforce().filter()), request);
  }

  static List<String> violations(Contract contract, Request request) {
    return enforced(contract, request).headers().all("Understudy-Violation");
  }
}

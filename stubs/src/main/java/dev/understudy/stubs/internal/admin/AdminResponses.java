package dev.understudy.stubs.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.JsonArrayStream;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Flow;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The admin API's answers. */
final class AdminResponses {
  private static final String JSON = "application/json";

  private AdminResponses() {}

  static Response json(int status, Object tree) {
    ByteAccumulator bytes = new ByteAccumulator();
    Json.prettyPieces(tree, 0).forEach(piece -> bytes.add(UTF_8.encode(piece)));
    return Response.of(
        status, Body.wrap(bytes.add(UTF_8.encode("\n")).toArray()).withContentType(JSON));
  }

  static Response ok(Object tree) {
    return json(200, tree);
  }

  static Response done() {
    return ok(Map.of());
  }

  static Response error(int status, int code, String title) {
    return json(status, Json.object("errors", List.of(Json.object("code", code, "title", title))));
  }

  static Response invalid(DefinitionException problem) {
    return json(
        422,
        Json.object(
            "errors",
            List.of(
                Json.object(
                    "code",
                    AdminException.INVALID_INPUT,
                    "source",
                    Json.object("pointer", problem.pointer()),
                    "title",
                    problem.isSyntax() ? "Error parsing JSON" : problem.problem(),
                    "detail",
                    problem.getMessage()))));
  }

  /**
   * An object with a list and other members. Items are written as they are sent, so a long list
   * needs little memory.
   */
  static <T> Response list(
      String key, List<T> items, Function<T, Object> toJson, Map<String, Object> others) {
    return streamed(
        JsonArrayStream.joining(
            "{\n  \"" + key + "\": [",
            "\n    ",
            items.stream().map(item -> Json.prettyPieces(toJson.apply(item), 2)),
            (items.isEmpty() ? "]" : "\n  ]")
                + (others.isEmpty() ? "\n}" : "," + Json.pretty(others).substring(1))
                + "\n"));
  }

  /** JSON whose pieces are made on a worker, as the caller reads them. */
  static Response streamed(Iterator<String> rest) {
    Flow.Publisher<ByteBuffer> pieces =
        subscriber ->
            new SerialSubscription<ByteBuffer>(subscriber) {
              @Override
              protected @Nullable ByteBuffer poll() {
                StringBuilder text = new StringBuilder();
                while (rest.hasNext() && text.length() < Sources.PIECE / 2) {
                  text.append(rest.next());
                }
                return text.isEmpty() ? null : ByteBuffer.wrap(text.toString().getBytes(UTF_8));
              }

              @Override
              protected boolean isExhausted() {
                return !rest.hasNext();
              }

              @Override
              protected void dispatch(Runnable delivery) {
                Threads.workers().execute(delivery);
              }
            }.open();
    return Response.ok(Body.stream(pieces).withContentType(JSON));
  }
}

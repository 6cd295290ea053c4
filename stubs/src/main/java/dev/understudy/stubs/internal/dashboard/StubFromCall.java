package dev.understudy.stubs.internal.dashboard;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.record.InlineStubRecorder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Adds a stub for one call, by the recorder's rules. */
public final class StubFromCall {
  private StubFromCall() {}

  /** Returns the new stub's id, and which parts of the call it could take over. */
  public static Map<String, Object> add(
      JournalEntry entry, StubRuntime engine, SecretNames secrets) {
    JournalEntry.Answer answer = entry.answer();
    if (answer != null && answer.head().status() == 101) {
      throw new IllegalArgumentException(
          "A conversation cannot be copied from the journal; save it with 'understudy record'");
    }
    boolean matchesBody = entry.requestBody().isWhole();
    boolean hasAnswer = hasAnswer(entry);
    Request request =
        matchesBody
            ? entry.request()
            : entry
                .request()
                .withBody(Body.empty())
                .withHeaders(
                    entry.head().headers().without("Content-Length").without("Content-Encoding"));
    Response response = hasAnswer ? entry.response().orElseThrow() : Response.of(200);
    Map<String, Object> stub =
        new LinkedHashMap<>(
            InlineStubRecorder.editable(new InlineStubRecorder.Call(request, response), secrets)
                .orElseThrow(
                    () ->
                        new IllegalArgumentException(
                            "A body of this call cannot be read, so it cannot be cleared of credentials; write the stub by hand")));
    if (!matchesBody) {
      Map<String, Object> pattern =
          new LinkedHashMap<>(DefinitionNode.of(stub).get("request").map());
      pattern.keySet().removeAll(Set.of("bodyPatterns", "formParameters", "multipartPatterns"));
      stub.put("request", pattern);
    }
    if (!hasAnswer) {
      stub.put(
          "response",
          Json.object(
              "status",
              200,
              "headers",
              Json.object("Content-Type", "application/json"),
              "jsonBody",
              Map.of()));
      if (!matchesBody
          || !DefinitionNode.of(stub).get("metadata").get("understudy").has("requestDigest")) {
        stub.remove("metadata");
      }
    }
    // As the newest of its priority, it wins over the stub that answered the call.
    Mapping rival = entry.stub();
    int priority =
        DefinitionNode.of(rival == null ? null : rival.part("priority"))
            .integer(MappingCompiler.DEFAULT_PRIORITY);
    stub.remove("priority");
    if (priority < MappingCompiler.DEFAULT_PRIORITY) {
      stub.put("priority", priority);
    }
    Mapping made = engine.editor().create(DefinitionNode.of(stub), UUID.randomUUID().toString());
    return Json.object("id", made.id(), "hasAnswer", hasAnswer, "matchesBody", matchesBody);
  }

  private static boolean hasAnswer(JournalEntry entry) {
    JournalEntry.Answer answer = entry.answer();

    return answer != null
        && !Set.of("pending", "missed", "failed").contains(entry.outcome().kind())
        && answer.head().status() >= 200
        && answer.head().attribute(WireFault.KEY).isEmpty()
        && answer.body().isWhole();
  }
}

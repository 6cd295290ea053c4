package dev.understudy.stubs.internal.journal;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.outcome.ContractResult;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An entry as JSON that loses nothing, for other replicas and for the dashboard. */
public final class JournalEntryCodec {
  private JournalEntryCodec() {}

  /** An entry without its headers and bodies. */
  public static Map<String, Object> summary(JournalEntry entry) {

    Mapping stub = entry.stub();
    ContractResult contract = entry.contract();
    JournalEntry.Answer answer = entry.answer();
    return Json.object(
        "id",
        entry.id(),
        "startedAt",
        entry.startedAt().toString(),
        "finished",
        entry.isFinished(),
        "durationMicros",
        entry.nanos() / 1000,
        "method",
        entry.head().method(),
        "url",
        entry.head().url().text(),
        "status",
        answer == null ? null : answer.head().status(),
        "outcome",
        entry.outcome().kind(),
        "detail",
        entry.outcome().detail(),
        "operation",
        contract == null ? null : contract.operation(),
        "violations",
        contract == null ? null : contract.violations(),
        "stubId",
        stub == null ? null : stub.id());
  }

  public static Map<String, Object> encode(JournalEntry entry) {
    Map<String, Object> json = summary(entry);
    JournalEntry.Head head = entry.head();
    InetSocketAddress caller = head.caller();
    json.putAll(
        Json.object(
            "version",
            head.version(),
            "clientIp",
            caller == null ? null : caller.getAddress().getHostAddress(),
            "delayMillis",
            entry.delayMillis(),
            "request",
            message(head.headers(), entry.requestBody())));
    JournalEntry.Answer answer = entry.answer();
    if (answer != null) {
      json.putAll(
          Json.object(
              "statusText",
              answer.head().statusText(),
              "fault",
              answer.head().attribute(WireFault.KEY).map(Enum::name).orElse(null),
              "response",
              message(answer.head().headers(), answer.body())));
    }
    return json;
  }

  private static List<List<String>> pairs(Headers headers) {
    List<List<String>> fields = new ArrayList<>();
    headers.forEach((name, value) -> fields.add(List.of(name, value)));
    return fields;
  }

  private static Map<String, Object> message(Headers headers, BodyPrefix body) {
    Body kept = body.body();
    return Json.object(
        "headers",
        pairs(headers),
        "trailers",
        kept.trailers().isEmpty() ? null : pairs(kept.trailers()),
        "complete",
        body.isComplete(),
        "size",
        body.size(),
        "base64",
        Base64.getEncoder().encodeToString(kept.bytes()));
  }

  public static JournalEntry decode(
      DefinitionNode json, Function<String, @Nullable Mapping> stubs) {
    UUID id = UUID.fromString(json.get("id").text());
    DefinitionNode request = json.get("request");
    InetSocketAddress caller =
        json.has("clientIp") ? new InetSocketAddress(json.get("clientIp").text(), 0) : null;
    JournalEntry entry =
        new JournalEntry(
            id.getMostSignificantBits(),
            id.getLeastSignificantBits(),
            Instant.parse(json.get("startedAt").text()).toEpochMilli(),
            new JournalEntry.Head(
                json.get("method").text(),
                Url.of(json.get("url").text()),
                headers(request),
                caller,
                json.get("version").text()),
            body(request));
    entry.stub(stubs.apply(json.get("stubId").text("")));
    entry.outcome(new CallOutcome(json.get("outcome").text(), json.get("detail").text()));
    if (json.has("operation")) {
      entry.contract(
          new ContractResult(
              json.get("operation").text(),
              json.get("violations").items().stream().map(DefinitionNode::text).toList()));
    }
    entry.delayMillis(json.get("delayMillis").longValue());
    if (json.has("response")) {
      Response head =
          Response.of(json.get("status").integer())
              .withStatusText(json.get("statusText").text())
              .withHeaders(headers(json.get("response")));
      entry.answer(
          new JournalEntry.Answer(
              json.has("fault")
                  ? head.withAttribute(WireFault.KEY, WireFault.valueOf(json.get("fault").text()))
                  : head,
              body(json.get("response"))));
    }
    if (json.get("finished").bool()) {
      entry.finish(json.get("durationMicros").longValue() * 1000);
    }
    return entry;
  }

  private static Headers headers(DefinitionNode message) {
    return fields(message.get("headers"));
  }

  private static Headers fields(DefinitionNode pairs) {
    Headers.Builder headers = Headers.builder();
    pairs.items().stream()
        .map(DefinitionNode::items)
        .forEach(field -> headers.add(field.get(0).text(), field.get(1).text()));
    return headers.build();
  }

  private static BodyPrefix body(DefinitionNode message) {
    Headers trailers = fields(message.get("trailers"));
    return new BodyPrefix(
        Body.wrap(Base64.getDecoder().decode(message.get("base64").text()))
            .withTrailers(() -> trailers),
        message.get("size").longValue(),
        message.get("complete").bool());
  }
}

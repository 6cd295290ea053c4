package dev.understudy.stubs.internal.dashboard;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.protocol.CurlCommand;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalEntryCodec;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.Difference;
import dev.understudy.stubs.internal.model.HeaderJson;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.ReplyCompiler;
import dev.understudy.stubs.internal.serve.NearMisses;
import dev.understudy.stubs.internal.store.Scenarios;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** All that the dashboard shows of one call. */
public final class CallDetail {
  private static final int NEAREST = 3;

  private CallDetail() {}

  /** The call, with whatever {@code secrets} names masked. */
  public static Map<String, Object> of(
      JournalEntry entry, StubRuntime engine, SecretNames secrets) {
    Map<String, Object> json = JournalEntryCodec.summary(entry);
    JournalEntry.Head head = entry.head();
    Redactor redactor = Redactor.forDisplay(secrets, KnownSecrets.latest());
    // Two passes over the head: it may name a secret that the body repeats, and the reverse.
    redactor.headers(head.headers());
    redactor.url(head.url().text());
    DisplayedBody body = new DisplayedBody(head.headers(), entry.requestBody(), redactor);
    Headers headers = redactor.headers(head.headers());
    String url = redactor.url(head.url().text());
    boolean masked =
        body.isMasked() || !headers.equals(head.headers()) || !url.equals(head.url().text());
    json.putAll(
        Json.object(
            "url",
            url,
            "target",
            redactor.url(head.url().target()),
            "version",
            head.version(),
            "request",
            message(headers, body),
            "curl",
            curl(head, url, headers, body),
            "curlIsWhole",
            body.sendsAll(),
            "curlIsMasked",
            masked));
    JournalEntry.Answer answer = entry.answer();
    if (answer != null) {
      Redactor ofAnswer = redactor.forAnswer();
      Headers answerHeaders = ofAnswer.headers(answer.head().headers());
      DisplayedBody answerBody =
          new DisplayedBody(answer.head().headers(), answer.body(), ofAnswer);
      masked |= answerBody.isMasked() || !answerHeaders.equals(answer.head().headers());
      json.putAll(
          Json.object(
              "statusText",
              answer.head().statusText(),
              "fault",
              answer.head().attribute(WireFault.KEY).map(ReplyCompiler::faultName).orElse(null),
              "response",
              message(answerHeaders, answerBody)));
    }
    if (answer != null && answer.head().status() == 101) {
      Map<String, Object> messages =
          CallMessages.of(entry.id(), engine.channels().journal(), redactor);
      masked |= Boolean.TRUE.equals(messages.get("masked"));
      json.put("messages", messages);
    }
    json.put("masked", masked);
    if (entry.isMiss()) {
      engine
          .misses()
          .advice()
          .of(entry.view(forComparing(engine.limits())))
          .ifPresent(advice -> json.put("advice", advice.toString()));
      Map<String, String> states = engine.scenarios().states();
      json.put(
          "nearest",
          NearMisses.stubs(engine.catalog(), entry.view(forComparing(engine.limits())), NEAREST)
              .stream()
              .map(near -> comparison(near, states, redactor))
              .toList());
    }
    return json;
  }

  /** Expands a compressed body no further than it is shown. */
  private static Limits forComparing(Limits limits) {
    return limits.with(
        Limit.DECOMPRESSED_BODY,
        Math.min(DisplayedBody.MOST_BYTES, limits.get(Limit.DECOMPRESSED_BODY)));
  }

  private static String curl(
      JournalEntry.Head head, String url, Headers headers, DisplayedBody body) {
    Headers sent = headers.without(HopByHopHeaders::isAlways);
    if (sent.all("Host").equals(List.of(head.url().authority()))) {
      sent = sent.without("Host");
    }
    return CurlCommand.MULTILINE.format(
        head.method(),
        url,
        body.isMasked() ? sent.without("Content-Encoding") : sent,
        body.toSend());
  }

  private static Map<String, Object> message(Headers headers, DisplayedBody body) {
    List<List<String>> fields = new ArrayList<>();
    headers.forEach((name, value) -> fields.add(List.of(name, HeaderJson.readable(value))));
    return Json.object("headers", fields, "body", body.toJson());
  }

  private static Map<String, Object> comparison(
      NearMisses.Near<Mapping> near, Map<String, String> states, Redactor redactor) {
    List<Difference.Line> lines = new ArrayList<>(near.difference().lines());
    Mapping.Step step = near.item().step();
    String needed = step == null ? null : step.required();
    if (step != null && needed != null) {
      String state = states.getOrDefault(step.scenario(), Scenarios.STARTED);
      lines.add(
          new Difference.Line("scenario " + step.scenario(), needed, state, needed.equals(state)));
    }
    return Json.object(
        "id",
        near.item().id(),
        "label",
        near.item().label(),
        "lines",
        linesOf(lines, redactor::url));
  }

  /** The lines of a comparison as JSON, with each value passed through {@code mask}. */
  public static List<Map<String, Object>> linesOf(
      List<Difference.Line> lines, UnaryOperator<String> mask) {
    return lines.stream()
        .map(
            line ->
                Json.object(
                    "part",
                    line.part(),
                    "expected",
                    mask.apply(line.expected()),
                    "actual",
                    mask.apply(line.actual()),
                    "matches",
                    line.matches()))
        .toList();
  }
}

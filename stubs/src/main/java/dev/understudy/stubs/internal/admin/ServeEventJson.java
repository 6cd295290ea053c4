package dev.understudy.stubs.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.HeaderJson;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.ReplyCompiler;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Journal entries as JSON for WireMock's clients, which refuse unknown keys. */
final class ServeEventJson {
  private ServeEventJson() {}

  static Map<String, Object> event(JournalEntry entry, Limits limits) {
    Mapping stub = entry.stub();
    Map<String, Object> mapping = stub == null ? null : stub.toJson();
    Response response = entry.response().orElse(null);
    Object definition =
        mapping != null
            ? mapping.get("response")
            : Json.object(
                "status",
                response == null ? 200 : response.status(),
                "fromConfiguredStub",
                entry.isMiss() ? false : null);
    long millis = TimeUnit.NANOSECONDS.toMillis(entry.nanos());
    long working = Math.max(0, millis - entry.delayMillis());
    return Json.object(
        "id",
        entry.id(),
        "request",
        request(entry, limits),
        "responseDefinition",
        definition,
        "response",
        response == null ? null : response(response),
        "wasMatched",
        !entry.isMiss(),
        "timing",
        Json.object(
            "addedDelay",
            entry.delayMillis(),
            "processTime",
            working,
            "responseSendTime",
            0,
            "serveTime",
            working,
            "totalTime",
            millis),
        "subEvents",
        List.of(),
        "stubMapping",
        mapping);
  }

  static Map<String, Object> request(JournalEntry entry, Limits limits) {
    return request(entry.view(limits), entry.startedAt());
  }

  static Map<String, Object> request(RequestView view, Instant time) {
    Request request = view.request();
    Url url = request.url();
    Map<String, Object> json =
        Json.object(
            "url",
            view.url(),
            "absoluteUrl",
            url.isAbsolute() ? url.text() : null,
            "method",
            request.method(),
            "clientIp",
            view.clientIp(),
            "headers",
            HeaderJson.grouped(request.headers()),
            "cookies",
            HeaderJson.oneOrMany(view.cookies()),
            "browserProxyRequest",
            false,
            "loggedDate",
            time.toEpochMilli(),
            "loggedDateString",
            time.toString(),
            "protocol",
            request.version(),
            "scheme",
            url.scheme(),
            "host",
            url.host(),
            "port",
            url.port(),
            "queryParams",
            parameters(view.query()));
    try {
      json.putAll(
          Json.object(
              "bodyAsBase64",
              Base64.getEncoder().encodeToString(view.body().bytes()),
              "body",
              view.body().isAbsent() ? "" : unlessBinary(view.body().text()),
              "formParams",
              parameters(view.form())));
    } catch (LimitExceededException tooBigToDecode) {
      json.put("bodyAsBase64", Base64.getEncoder().encodeToString(request.body().bytes()));
    }
    return json;
  }

  /** Reads what {@link #request} writes. */
  static Request parse(DefinitionNode logged) {
    Headers.Builder headers = Headers.builder();
    logged
        .get("headers")
        .fields()
        .forEach(
            (name, values) ->
                (values.isList() ? values.items() : List.of(values))
                    .forEach(value -> headers.add(name, value.text())));
    byte[] body =
        logged.has("bodyAsBase64")
            ? Base64.getMimeDecoder().decode(logged.get("bodyAsBase64").text())
            : logged.get("body").text("").getBytes(UTF_8);
    Url url = Url.of(logged.get("absoluteUrl").text("http://localhost/"));
    return Request.of(
            logged.get("method").text("GET"), url.withTarget(logged.get("url").text(url.target())))
        .withBody(Body.wrap(body))
        .withHeaders(headers.build().without("Content-Encoding"));
  }

  private static Map<String, Object> response(Response response) {
    String fault = response.attribute(WireFault.KEY).map(ReplyCompiler::faultName).orElse(null);
    return Json.object(
        "status",
        response.status(),
        "headers",
        HeaderJson.grouped(response.headers()),
        "bodyAsBase64",
        Base64.getEncoder().encodeToString(response.body().bytes()),
        "body",
        unlessBinary(response.body().text()),
        "fault",
        fault);
  }

  /** Binary data is sent as Base64 only; as JSON text it would be six times its size. */
  private static @Nullable String unlessBinary(String text) {
    return text.chars().anyMatch(c -> c < '\t') ? null : text;
  }

  private static Map<String, Object> parameters(Map<String, List<String>> all) {
    Map<String, Object> json = new LinkedHashMap<>();
    all.forEach((name, values) -> json.put(name, Json.object("key", name, "values", values)));
    return json;
  }
}

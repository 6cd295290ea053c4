package dev.understudy.stubs.internal.har;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Message;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.ReleaseVersion;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.BufferedRedaction;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.JsonArrayStream;
import dev.understudy.stubs.internal.model.HeaderJson;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes exchanges as HAR 1.2, one entry at a time. */
public final class HarExport {
  /**
   * One exchange. Bodies that are not buffered are left out, and a missing response has status 0,
   * as in a browser's export.
   */
  public record Entry(
      Instant started,
      Duration took,
      Request request,
      @Nullable Response response,
      @Nullable String comment) {}

  /** A body as HAR holds it: decoded, and as text if that gives the bytes back. */
  private record Content(
      long size, @Nullable String text, boolean base64, @Nullable String comment) {
    static Content missing(String reason) {
      return new Content(0, null, false, "The body is left out: " + reason);
    }
  }

  private HarExport() {}

  /** The archive's text in pieces. An entry is read, which blocks, only when its piece is taken. */
  public static Iterator<String> pieces(Stream<Entry> entries, SecretNames secrets) {
    KnownSecrets issued = KnownSecrets.latest();
    return JsonArrayStream.joining(
        "{\"log\":{\"version\":\"1.2\",\"creator\":"
            + Json.write(Json.object("name", "Understudy", "version", ReleaseVersion.version()))
            + ",\"entries\":[",
        "\n",
        entries.map(entry -> Json.pieces(entry(entry, Redactor.forDisplay(secrets, issued)))),
        "\n]}}\n");
  }

  private static Map<String, Object> entry(Entry entry, Redactor redactor) {
    long millis = Math.max(0, entry.took().toMillis());
    String comment = entry.comment();
    return Json.object(
        "startedDateTime",
        entry.started().truncatedTo(ChronoUnit.MILLIS).toString(),
        "time",
        millis,
        "request",
        request(entry.request(), redactor),
        "response",
        response(entry.response(), entry.request().version(), redactor.forAnswer()),
        "cache",
        Map.of(),
        "timings",
        Json.object("send", 0, "wait", millis, "receive", 0),
        "comment",
        comment == null ? null : redactor.url(comment));
  }

  private static Map<String, Object> request(Request request, Redactor redactor) {
    String given = request.url().withFragment(null).text();
    // Two passes over the head: it may name a secret that the body repeats, and the reverse.
    redactor.headers(request.headers());
    redactor.url(given);
    Content body = content(request, redactor);
    Request clean = request.withHeaders(redactor.headers(request.headers()));
    Url url =
        Url.of(
                redactor.url(
                    request.url().isAbsolute()
                        ? given
                        : "http://localhost" + request.url().target()))
            .escaped();
    List<Object> query = new ArrayList<>();
    url.queryParameters().forEach((name, value) -> query.add(pair(name, value)));
    Map<String, Object> data =
        request.body().length() == 0
            ? null
            : Json.object(
                "mimeType",
                clean.header("Content-Type").orElse(""),
                "text",
                Objects.requireNonNullElse(body.text(), ""),
                "_encoding",
                body.base64() ? "base64" : null,
                "comment",
                body.comment());
    return Json.object(
        "method",
        request.method(),
        "url",
        url.text(),
        "httpVersion",
        request.version(),
        "cookies",
        cookies(clean.cookies()),
        "headers",
        headers(clean.headers()),
        "queryString",
        query,
        "postData",
        data,
        "headersSize",
        -1,
        "bodySize",
        request.body().length());
  }

  private static Map<String, Object> response(
      @Nullable Response given, String version, Redactor redactor) {
    Response response = given == null ? Response.of(200) : given;
    redactor.headers(response.headers());
    Content body = content(response, redactor);
    Response clean = response.withHeaders(redactor.headers(response.headers()));
    Map<String, Object> content =
        Json.object(
            "size",
            body.size(),
            "mimeType",
            clean.header("Content-Type").orElse(""),
            "text",
            body.text(),
            "encoding",
            body.base64() ? "base64" : null,
            "comment",
            body.comment());
    return Json.object(
        "status",
        given == null ? 0 : response.status(),
        "statusText",
        given == null ? "" : response.statusText(),
        "httpVersion",
        version,
        "cookies",
        cookies(clean.cookies()),
        "headers",
        headers(clean.headers()),
        "content",
        content,
        "redirectURL",
        clean.header("Location").orElse(""),
        "headersSize",
        -1,
        "bodySize",
        response.body().length());
  }

  private static Content content(Message<?> message, Redactor redactor) {
    Body body = message.body();
    if (!body.isBuffered()) {
      return Content.missing("it was streamed");
    }
    MediaType type = MediaType.of(body);
    int most = (int) Math.min(Integer.MAX_VALUE - 1, body.limits().get(Limit.DECOMPRESSED_BODY));
    try (InputStream in =
        BlockingDecoder.open(
            body.inputStream(),
            body.length() == 0 ? List.of() : ContentCodings.of(message.headers()))) {
      byte[] decoded = in.readNBytes(most + 1);
      if (decoded.length > most) {
        return Content.missing("it is too big once decoded");
      }
      byte[] bytes = BufferedRedaction.bytes(decoded, type, redactor);
      Charset charset = type.charset().filter(Charset::canEncode).orElse(UTF_8);
      Optional<String> text =
          TextDecoding.strict(bytes, charset)
              .filter(read -> read.indexOf(0) < 0 && Arrays.equals(read.getBytes(charset), bytes));
      return new Content(
          bytes.length,
          text.orElseGet(() -> Base64.getEncoder().encodeToString(bytes)),
          text.isEmpty(),
          null);
    } catch (IOException e) {
      return Content.missing(Futures.describe(e));
    }
  }

  private static List<Object> headers(Headers headers) {
    List<Object> pairs = new ArrayList<>();
    headers.forEach((name, value) -> pairs.add(pair(name, HeaderJson.readable(value))));
    return pairs;
  }

  private static List<Map<String, Object>> cookies(List<Cookie> cookies) {
    return cookies.stream().map(cookie -> pair(cookie.name(), cookie.value())).toList();
  }

  private static Map<String, Object> pair(String name, String value) {
    return Json.object("name", name, "value", value);
  }
}

package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SniffedContent;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.io.BodyChecksums;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.HeaderJson;
import dev.understudy.stubs.internal.replay.EventBoundaries;
import dev.understudy.stubs.internal.replay.RelatesTo;
import dev.understudy.stubs.internal.token.Renewal;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The response part of a {@link StubDraft}. */
final class ResponseDraft {
  /** Size limits for bodies written into the stub itself: as text, Base64 or a JSON tree. */
  record Inlining(int text, int binary, int tree, boolean multiline) {
    static final Inlining READABLE = new Inlining(StoredBody.INLINE, 0, StoredBody.INLINE, false);
  }

  /** Headers that differ from call to call although the answer is the same. */
  static final Pattern INCIDENTAL =
      Pattern.compile(
          "(?i)date|age|expires|via|vary|content-length|server-timing|traceparent|tracestate|nel|report-to|cf-ray|x-cache.*|x-served-by|x-timer|x-varnish|x-amz-(id-2|cf-.*)"
              + "|.*(request|trace|correlation|span|transaction)-?id|.*rate-?limit.*|.*(runtime|-time|duration|latency)(-ms)?");

  private static final Pattern UNPORTABLE_JSON =
      Pattern.compile(
          "[^ -~]|\\\\[^\"\\\\]|\\d{16}|\\d[eE][-+\\d]|\\.\\d*0[,\\]}]|\\.0000|-0[,\\]}]|null");
  private static final int SHORT_TEXT = 400;

  private final RecordedExchange exchange;
  private final MediaType type;
  private final StoredBody body;
  private final Headers headers;
  private final Headers trailers;
  private final boolean relates;
  private final String identity;
  private final @Nullable Map<String, Object> renewal;

  /** The body with its tokens spelt out, if it has any. */
  private final @Nullable String claims;

  ResponseDraft(RecordedExchange exchange, Redactor seen, TempFiles scratch) throws IOException {
    Redactor redactor = seen.forRecordedAnswer();
    this.exchange = exchange;
    this.type = MediaType.of(exchange.response().body());
    Headers received = HopByHopHeaders.strip(exchange.response().headers());
    // Headers and body may each repeat a secret that only the other names.
    redactor.headers(received);
    this.body = StoredBody.of(exchange, redactor, scratch);
    Headers clean = redactor.headers(received);
    if (body.decoded()) {
      clean = clean.without("Content-Encoding");
      if (clean.contains("Content-Length")) {
        clean = clean.with("Content-Length", Long.toString(body.bytes().size()));
      }
    }
    this.headers =
        body.changed()
            ? BodyChecksums.update(clean, exchange.responseBody()::open, body.bytes()::open)
            : clean;
    this.trailers =
        redactor.headers(
            body.changed() ? Checksums.without(exchange.trailers()) : exchange.trailers());
    String text = renewableText();
    this.renewal = Renewal.note(headers, text, redactor.names().isOn(), exchange.sentAt());
    this.claims = Renewal.hasToken(text) ? Renewal.comparable(text) : null;
    List<String> lasting = new ArrayList<>();
    headers
        .without(INCIDENTAL.asMatchPredicate())
        .forEach(
            (name, value) ->
                lasting.add(
                    name.toLowerCase(Locale.ROOT)
                        + ":"
                        + Renewal.comparable(value).replaceAll("(?i)(;\\s*expires=)[^;]*", "$1")));
    this.relates =
        ContentCodings.of(headers).isEmpty()
            && (type.isXml() || type.isMultipart())
            && RelatesTo.isEchoed(
                exchange.request().headers(), exchange.requestBody(), body.bytes());
    this.identity =
        Sha256.ofTree(
            List.of(
                exchange.response().status(),
                lasting.stream().sorted().toList(),
                relates
                    ? RelatesTo.hashWithoutIds(body.bytes())
                    : claims == null ? body.bytes().hash() : claims,
                HeaderJson.grouped(trailers)));
  }

  /** The body byte by byte, if it is one in which replay can sign tokens. */
  private String renewableText() throws IOException {
    SpooledBody bytes = body.bytes();
    return bytes.size() > Renewal.MOST_BYTES || type.isEventStream() || !codings().isEmpty()
        ? ""
        : new String(bytes.bytes(), ISO_8859_1);
  }

  String identity() {
    return identity;
  }

  Headers headers() {
    return headers;
  }

  SpooledBody body() {
    return body.bytes();
  }

  /** The codings that the stored bytes still have. */
  List<String> codings() {
    return body.bytes().size() == 0 ? List.of() : ContentCodings.of(headers);
  }

  /** Gives the stub's response, and adds to {@code notes} what the format has no key for. */
  Map<String, Object> describe(
      String stem, Inlining inlining, Map<String, Object> notes, boolean mayMove)
      throws IOException {
    Response received = exchange.response();
    boolean usualReason = received.statusText().equals(Response.of(received.status()).statusText());
    Map<String, Object> grouped = HeaderJson.grouped(headers);
    Map<String, Object> response =
        Json.object(
            "status",
            received.status(),
            "statusMessage",
            usualReason ? null : received.statusText(),
            "headers",
            grouped.isEmpty() ? null : grouped);
    response.putAll(content(stem, inlining));
    notes.putAll(
        Json.object(
            "headerOrder",
            order(grouped),
            "trailers",
            trailers.isEmpty() ? null : HeaderJson.grouped(trailers),
            "encoded",
            encoded(),
            "origin",
            mayMove ? origin() : null,
            "literal",
            Json.write(grouped).contains("{{") ? true : null,
            "relatesTo",
            relates ? true : null,
            "renew",
            renewal,
            "leftOpen",
            exchange.leftOpen() ? true : null,
            "timing",
            timing()));
    return response;
  }

  private Map<String, Object> content(String stem, Inlining inlining) throws IOException {
    SpooledBody bytes = body.bytes();
    if (bytes.size() == 0) {
      return Map.of();
    }
    Optional<String> text =
        codings().isEmpty() ? body.inlineText(type, inlining.text()) : Optional.empty();
    if (text.isPresent()
        && (inlining.multiline()
            || text.get().length() <= SHORT_TEXT
            || text.get().strip().indexOf('\n') < 0)) {
      return asJson(text.get(), inlining.tree())
          .map(tree -> Json.object("jsonBody", tree))
          .orElseGet(() -> Json.object("body", text.get()));
    } else if (text.isEmpty() && bytes.size() <= inlining.binary()) {
      return Json.object("base64Body", Base64.getEncoder().encodeToString(bytes.bytes()));
    }
    String name =
        stem
            + "-"
            + bytes.hash().substring(0, 12)
            + "."
            + FileNames.ending(type, codings(), SniffedContent.of(type, bytes.head()).isText());
    return Json.object(
        "bodyFileName",
        name,
        "transformerParameters",
        Json.object("disableBodyFileTemplating", true));
  }

  /** The tree, if it is small and any server that writes it compactly gives the very same text. */
  private Optional<Object> asJson(String text, int longest) {
    if (!type.isJson()
        || text.length() > longest
        || !(text.startsWith("{") || text.startsWith("["))
        || UNPORTABLE_JSON.matcher(text).find()) {
      return Optional.empty();
    }
    try {
      return Optional.ofNullable(Json.readStrict(text, Limits.defaults().with(Limit.NESTING, 100)))
          .filter(tree -> Json.write(tree).equals(text));
    } catch (DefinitionException notJson) {
      return Optional.empty();
    }
  }

  /** The names in their order, if grouping repeats has lost it. */
  private @Nullable List<String> order(Map<String, Object> grouped) {
    List<String> order = IntStream.range(0, headers.size()).mapToObj(headers::name).toList();
    return order.equals(
            grouped.keySet().stream()
                .flatMap(name -> headers.all(name).stream().map(value -> name))
                .toList())
        ? null
        : order;
  }

  private @Nullable Map<String, Object> encoded() {
    Body original = body.original();
    if (original == null || (renewal != null && renewal.containsKey("body"))) {
      return null;
    }
    Headers received = HopByHopHeaders.strip(exchange.response().headers());
    int position =
        IntStream.range(0, received.size())
            .filter(i -> received.name(i).equalsIgnoreCase("Content-Encoding"))
            .findFirst()
            .orElse(0);
    return Json.object(
        "header",
        received.name(position),
        "position",
        position,
        "coding",
        String.join(", ", received.all("Content-Encoding")),
        "decodedLength",
        body.bytes().size(),
        "decodedSha256",
        body.bytes().hash(),
        "base64",
        Base64.getEncoder().encodeToString(original.bytes()));
  }

  /** The address that the caller used for us, if the answer mentions it. */
  private @Nullable String origin() throws IOException {
    Url url = exchange.request().url();
    if (!url.isAbsolute()) {
      return null;
    }
    String authority = url.origin().substring(url.origin().indexOf("//") + 2);
    String encoded = PercentEncoding.encode(authority);
    Predicate<String> mentions =
        text ->
            text.contains(authority)
                || text.contains(encoded)
                || text.contains(encoded.toLowerCase(Locale.ROOT));
    boolean mentioned =
        (claims != null && mentions.test(claims))
            || IntStream.range(0, headers.size())
                .anyMatch(i -> mentions.test(Renewal.comparable(headers.value(i))));
    Charset charset =
        type.isMultipart() ? ISO_8859_1 : SniffedContent.of(type, body.bytes().head()).charset();
    if (!mentioned && charset != null && codings().isEmpty()) {
      try (InputStreamReader text = new InputStreamReader(body.bytes().open(), charset)) {
        char[] block = new char[8192];
        String window = "";
        for (int count = text.read(block); count >= 0 && !mentioned; count = text.read(block)) {
          window =
              window.substring(Math.max(0, window.length() - encoded.length()))
                  + new String(block, 0, count);
          mentioned = mentions.test(window);
        }
      }
    }
    return mentioned ? url.origin() : null;
  }

  private @Nullable List<Object> timing() throws IOException {
    if (!type.isEventStream() || !codings().isEmpty()) {
      return null;
    }
    List<Long> times = exchange.eventTimes();
    List<Object> timing = new ArrayList<>();
    long start = 0;
    for (long end : EventBoundaries.in(body.bytes().open()).ends()) {
      timing.add(
          Json.object(
              "at",
              times.isEmpty() ? 0 : times.get(Math.min(timing.size(), times.size() - 1)),
              "bytes",
              end - start));
      start = end;
    }
    return timing.isEmpty() ? null : timing;
  }
}

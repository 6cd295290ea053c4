package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import dev.understudy.stubs.internal.replay.AcceptedCodings;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.ValueClassifier;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Describes exchanges as stubs. It remembers the secrets that answers gave out, to find them in
 * later requests.
 */
final class StubDrafter {
  /** Loses to a hand-written stub (5 by default), and wins over a catch-all (usually 10). */
  private static final int WIDEST_PRIORITY = 9;

  static final int NARROWEST_PRIORITY = 6;

  private final TempFiles scratch;
  private final ValueClassifier classifier = new ValueClassifier();
  private final RecentCalls recent = new RecentCalls();
  private final KnownSecrets issued = KnownSecrets.latest();

  StubDrafter(TempFiles scratch) {
    this.scratch = scratch;
  }

  /** For the messages of a conversation, which are redacted like one long exchange. */
  Redactor redactor(RecordingRules rules) {
    return Redactor.forMatching(rules.secrets(), issued);
  }

  ValueClassifier classifier() {
    return classifier;
  }

  /** The request's target as it may be shown. */
  String shown(Request request, RecordingRules rules) {
    String target = Redactor.forDisplay(rules.secrets(), issued).url(request.url().target());
    return HttpSyntax.printable(
        Secrets.maskUrl(rules.isPerHost(request) ? request.url().origin() + target : target));
  }

  StubDraft draft(RecordedExchange exchange, RecordingRules rules, ResponseDraft.Inlining inlining)
      throws IOException {
    Request request = exchange.request();
    Redactor redactor = redactor(rules);
    // Two passes over the head: it may name a secret that the body repeats, and the reverse.
    redactor.headers(request.headers());
    redactor.url(request.url().target());
    RequestBodyMatch body = RequestBodyMatch.of(request, exchange.requestBody(), redactor);
    Headers sent = redactor.headers(request.headers());
    // Matching takes a URL that ends in its question mark for one without.
    String target =
        withAnyOrigin(redactor.url(request.url().target()), request.url())
            .replaceFirst("^([^?]*+)\\?$", "$1");
    HeaderPatterns headers = new HeaderPatterns(exchange, sent, rules);

    ResponseDraft answer = new ResponseDraft(exchange, redactor.forAnswer(), scratch);
    try {
      Map<String, Object> digest = body.digest();
      if (digest != null
          && digest.size() == 1
          && sent.contains("Content-Length")
          && !MediaType.of(request.body()).isMultipart()) {
        headers.requireLength(exchange.requestBody().size());
      }
      Map<String, Object> ofRequest = pattern(request, target, headers, body, rules);
      headers.addFor(exchange.response(), rules);
      if (!answer.codings().isEmpty()
          && AcceptedCodings.accepts(request.headers(), answer.codings())) {
        headers.requireCodings(answer.codings());
      }
      MessageFields fields = new MessageFields(target, sent, body.content()::bytes);
      RequestValues values =
          new RequestValues(
              exchange, fields, headers.headers().keySet(), answer, rules, classifier);
      BiFunction<Map<String, Object>, MessageFields, String> identity =
          (matchers, other) ->
              Sha256.ofTree(
                  Arrays.asList(sorted(patternWith(matchers, request, fields, other)), digest));
      MessageFields normal = rules.exact() ? fields : values.normalized();
      String asked = identity.apply(ofRequest, normal);
      recent.tellingApart(asked, sent).forEach(name -> headers.addVarying(name, rules));
      Map<String, Object> pattern = pattern(request, target, headers, body, rules);
      String own = pattern.equals(ofRequest) ? asked : identity.apply(pattern, normal);
      // A sanitised export hides the credentials that told a refused call from its retry.
      String call = rules.sanitized() ? own : recent.identify(asked, own, sent, headers.decisive());
      String answerIdentity = values.answerIdentity(answer, scratch);
      String path = WildcardMatchers.shown(target.split("\\?", 2)[0]);
      String operation = body.operation().isEmpty() ? "" : " " + body.operation();
      String stem =
          (rules.isPerHost(request) ? FileNames.folder(request.url()) + "/" : "")
              + FileNames.slug(
                  request.method()
                      + " "
                      + FileNames.slug(PercentEncoding.decode(path, UTF_8))
                      + operation)
              + "-"
              + call.substring(0, 8);

      Map<String, Object> notes =
          Json.object(
              "version",
              StubDraft.VERSION,
              "call",
              call,
              "answer",
              answerIdentity,
              "requestDigest",
              digest,
              "sample",
              sample(target, sent, body));
      notes.putAll(values.notes(other -> identity.apply(pattern, other)));
      Map<String, Object> response =
          answer.describe(stem, inlining, notes, !rules.fromBrowser() && !rules.isPerHost(request));
      int priority =
          Math.max(
              NARROWEST_PRIORITY,
              WIDEST_PRIORITY - headers.narrowing() - (rules.isPerHost(request) ? 1 : 0));
      return new StubDraft(
          request.method() + " " + path + operation,
          call,
          answerIdentity,
          stem,
          priority,
          pattern,
          response,
          notes,
          answer.body());
    } catch (IOException | RuntimeException e) {
      answer.body().close();
      throw e;
    }
  }

  private static Map<String, Object> pattern(
      Request request,
      String target,
      HeaderPatterns headers,
      RequestBodyMatch body,
      RecordingRules rules) {
    // Matching sees a method in upper case, however it was sent: fetch() leaves "patch" as it is.
    Map<String, Object> pattern = Json.object("method", request.method().toUpperCase(Locale.ROOT));
    Url url = request.url();
    if (rules.isPerHost(request)) {
      pattern.putAll(
          Json.object(
              "scheme",
              url.scheme(),
              "host",
              Json.object("equalTo", url.host(), "caseInsensitive", true),
              "port",
              url.port()));
    }
    pattern.putAll(
        WildcardMatchers.in(target)
            ? Json.object("urlPattern", urlRegex(target))
            : Json.object("url", target));
    pattern.putAll(
        Json.object(
            "headers",
            headers.headers(),
            "cookies",
            headers.cookies().isEmpty() ? null : headers.cookies()));
    pattern.putAll(body.patterns());
    return pattern;
  }

  /** The pattern that the request would have with other values. */
  private static Map<String, Object> patternWith(
      Map<String, Object> pattern, Request request, MessageFields sent, MessageFields other) {
    Map<String, Object> changed = new LinkedHashMap<>(pattern);
    if (!other.url().equals(sent.url())) {
      changed.remove("urlPattern");
      changed.put("url", other.url());
    }
    Map<String, Object> headers =
        new LinkedHashMap<>(DefinitionNode.of(pattern).get("headers").map());
    headers.replaceAll(
        (name, matcher) ->
            other.headers().all(name).equals(sent.headers().all(name))
                ? matcher
                : Json.object("equalTo", other.headers().all(name)));
    changed.put("headers", headers);
    if (!Arrays.equals(other.bytes(), sent.bytes())) {
      changed.putAll(
          RequestBodyMatch.inline(other.bytes(), MediaType.of(request.body()), request.url())
              .patterns());
    }
    return changed;
  }

  /** A callback or return address in the query is usually encoded. */
  private static String withAnyOrigin(String target, Url url) {
    return url.isAbsolute()
        ? WildcardMatchers.withAnyOrigin(target, url)
            .replaceAll(
                "(?i)" + Pattern.quote(PercentEncoding.encode(url.origin())) + "(?=%2F|&|$)",
                Redactor.ANY)
        : target;
  }

  private static String urlRegex(String target) {
    String[] parts = target.split("\\?", 2);
    return WildcardMatchers.regex(parts[0], "[^/?]*")
        + (parts.length == 1 ? "" : "\\?" + WildcardMatchers.regex(parts[1], "[^&]*"));
  }

  /** What the drift check needs to send the request again, and cannot read from the matchers. */
  private static @Nullable Map<String, Object> sample(
      String target, Headers sent, RequestBodyMatch body) {
    Map<String, Object> sample =
        Json.object(
            "url",
            WildcardMatchers.in(target) ? WildcardMatchers.shown(target) : null,
            "contentType",
            sent.first("Content-Type")
                .filter(type -> !MediaType.parse(type).isMultipart())
                .map(WildcardMatchers::shown)
                .orElse(null),
            "body",
            body.sample());
    return sample.isEmpty() ? null : sample;
  }

  /** Normalizes a pattern for hashing: sorts its keys, and reduces XML to its content. */
  private static @Nullable Object sorted(@Nullable Object tree) {
    if (tree instanceof Map<?, ?> fields) {
      Map<String, @Nullable Object> copy = new TreeMap<>();
      fields.forEach(
          (name, value) ->
              copy.put(
                  name.toString(),
                  name.equals("equalToXml") && value instanceof String xml
                      ? XmlIdentity.of(xml)
                      : sorted(value)));
      return copy;
    }
    return tree instanceof List<?> items
        ? Arrays.asList(items.stream().map(StubDrafter::sorted).toArray())
        : tree;
  }
}

package dev.understudy.stubs.internal.record;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Cookie;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import dev.understudy.stubs.internal.replay.AcceptedCodings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Chooses the headers and cookies that a recorded stub matches on: those that can change the
 * answer. A standard header that was missing when recorded must be missing on replay. Other headers
 * are matched only if they were sent, and raise the stub's priority.
 */
final class HeaderPatterns {
  private static final List<String> OF_READS =
      List.of("Range", "If-None-Match", "If-Modified-Since");
  private static final List<String> OF_WRITES = List.of("If-Match", "If-None-Match");
  private static final List<String> WHEN_PRESENT =
      List.of(
          "Range",
          "If-Range",
          "If-Match",
          "If-Modified-Since",
          "If-Unmodified-Since",
          "SOAPAction",
          "Content-Range",
          "Prefer",
          "Depth",
          "Destination",
          "Last-Event-ID",
          "X-HTTP-Method-Override",
          "Overwrite",
          "X-Amz-Target",
          "X-Amz-Copy-Source",
          "X-Amz-Copy-Source-Range",
          "X-Goog-Copy-Source",
          "X-Ms-Copy-Source",
          "X-Ms-Range",
          "Access-Control-Request-Method");
  private static final List<String> USUAL_CREDENTIALS =
      List.of("Cookie", "X-Api-Key", "Api-Key", "X-Auth-Token");
  private static final Set<String> NOT_BY_VALUE =
      Set.of(
          "*",
          "accept",
          "accept-encoding",
          "authorization",
          "cookie",
          "host",
          "content-type",
          "content-length");
  private static final Pattern ACTION = Pattern.compile("(?i)\\baction=\\\\?\"?([^\"\\\\;]*)");

  private final Map<String, Object> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, Object> cookies = new TreeMap<>();
  private final Set<String> decisive = new HashSet<>();
  private final Headers sent;
  private final Url url;
  private int narrowing;

  /** Takes the request's headers without secrets. */
  HeaderPatterns(RecordedExchange exchange, Headers sent, RecordingRules rules) {
    this.sent = sent;
    this.url = exchange.request().url();
    String method = exchange.request().method();
    (method.equals("GET") || method.equals("HEAD") ? OF_READS : OF_WRITES).forEach(this::exactly);
    rules.headers().forEach(this::exactly);
    accept(rules.fromBrowser());
    authorization();
    if (exchange.requestBody().size() > 0) {
      contentType();
    }
    WHEN_PRESENT.forEach(this::ifPresent);
    sent.forEach(
        (name, value) -> {
          if (SecretNames.DEFAULT.isHeader(name) || rules.secrets().isHeader(name)) {
            credential(name);
          }
        });
    cookies(false);
    if (exchange.response().status() != 401
        && exchange.request().attribute(RecordedExchange.BODY_UNREAD).isPresent()) {
      // A refusal such as 413 or 415 may rest on these.
      exactly("Content-Length");
      contentType();
    }
  }

  /** Adds the matchers that the answer asks for. */
  void addFor(Response answer, RecordingRules rules) {
    HttpSyntax.tokens(answer.headers(), "Vary").forEach(name -> addVarying(name, rules));
    if (answer.status() == 401 || answer.status() == 403) {
      // A recorded 401 or 403 must not match the retry that has credentials.
      for (String name : USUAL_CREDENTIALS) {
        if (!sent.contains(name)) {
          exactly(name);
          decisive.add(name);
        }
      }
      narrowing += rules.sanitized() ? 1 : 0;
    } else if (rules.sanitized()) {
      headers.remove("Authorization");
      headers.remove("Cookie");
    }
  }

  /** Matches on a header that the service's answers depend on. */
  void addVarying(String name, RecordingRules rules) {
    if (name.equalsIgnoreCase("Cookie")) {
      cookies(true);
      decisive.add(name);
    } else if (HttpSyntax.isToken(name) && isUnclaimed(name)) {
      varying(name, rules.fromBrowser());
      decisive.add(name);
    }
  }

  /** The headers that are matched only because of the answer. */
  Set<String> decisive() {
    return decisive;
  }

  Map<String, Object> headers() {
    return new LinkedHashMap<>(headers);
  }

  Map<String, Object> cookies() {
    return new LinkedHashMap<>(cookies);
  }

  int narrowing() {
    return narrowing + Math.min(2, cookies.size());
  }

  /** Admits only callers that accept these codings. */
  void requireCodings(List<String> codings) {
    headers.put("Accept-Encoding", Json.object("matches", AcceptedCodings.regex(codings)));
    decisive.add("Accept-Encoding");
    narrowing++;
  }

  void requireLength(long length) {
    headers.put("Content-Length", Json.object("equalTo", Long.toString(length)));
  }

  private boolean isUnclaimed(String name) {
    return !headers.containsKey(name)
        && !NOT_BY_VALUE.contains(name.toLowerCase(Locale.ROOT))
        && !HopByHopHeaders.isAlways(name);
  }

  private void exactly(String name) {
    List<Map<String, Object>> values =
        sent.all(name).stream()
            .map(
                value -> WildcardMatchers.matcher(WildcardMatchers.withAnyOrigin(value, url), ".*"))
            .toList();
    headers.put(
        capitalized(name),
        values.isEmpty()
            ? absent()
            : values.size() == 1 ? values.get(0) : Json.object("hasExactly", values));
  }

  private String capitalized(String name) {
    return Pattern.compile("\\b[a-z]")
        .matcher(name)
        .replaceAll(letter -> letter.group().toUpperCase(Locale.ROOT));
  }

  private void ifPresent(String name) {
    if (sent.contains(name) && isUnclaimed(name)) {
      exactly(name);
      narrowing++;
    }
  }

  /** Tokens change between runs, so only their presence counts. Other keys match by value. */
  private void credential(String name) {
    if (isUnclaimed(name)) {
      ifPresent(name);
      if (Secrets.normalize(name).endsWith("token")) {
        headers.put(name, Json.object("matches", ".*"));
      }
    }
  }

  private void varying(String name, boolean fromBrowser) {
    exactly(name);
    if (fromBrowser && sent.contains(name)) {
      headers.put(name, Json.object("or", List.of(absent(), requireNonNull(headers.get(name)))));
    } else {
      narrowing++;
    }
  }

  /** A missing Accept equals "anything". A browser's Accept also matches those two. */
  private void accept(boolean fromBrowser) {
    List<Object> alternatives = new ArrayList<>(List.of(absent(), Json.object("equalTo", "*/*")));
    if (sent.all("Accept").stream().allMatch("*/*"::equals)) {
      headers.put("Accept", Json.object("or", alternatives));
      narrowing += fromBrowser ? 1 : 0;
    } else if (fromBrowser) {
      alternatives.add(Json.object("equalTo", sent.all("Accept").get(0)));
      headers.put("Accept", Json.object("or", alternatives));
    } else {
      exactly("Accept");
    }
  }

  /** Digests and signatures differ on each call, so of those only the scheme counts. */
  private void authorization() {
    exactly("Authorization");
    String value = sent.first("Authorization").orElse("");
    int space = value.indexOf(' ');
    if (space > 0
        && (WildcardMatchers.in(value) || !value.matches("(?i)(basic|bearer|token) .*"))) {
      headers.put(
          "Authorization",
          Json.object(
              "matches", "(?i)" + WildcardMatchers.quote(value.substring(0, space)) + " .*"));
    }
  }

  private void contentType() {
    String value = sent.first("Content-Type").orElse("");
    MediaType type = MediaType.parse(value);
    if (type.isXml() || type.essence().equals("multipart/related")) {
      exactly("SOAPAction");
    }
    if (type.essence().isEmpty()) {
      headers.put("Content-Type", absent());
      return;
    }
    Matcher action = ACTION.matcher(value);
    String parameters =
        action.find()
            ? ".*(?i:action)=\\\\?\"?"
                + WildcardMatchers.regex(WildcardMatchers.withAnyOrigin(action.group(1), url), ".*")
                + "([\\\\\";].*)?"
            : value.contains("soap+xml") ? "(?!.*(?i:action)=).*" : "\\s*(;.*)?";
    headers.put(
        "Content-Type",
        Json.object(
            "matches", "(?i:" + WildcardMatchers.regex(type.essence(), ".*") + ")" + parameters));
  }

  private void cookies(boolean all) {
    for (Cookie cookie : Request.get("/").withHeaders(sent).cookies()) {
      if (all || Redactor.isSessionCookie(cookie.name())) {
        cookies.put(cookie.name(), WildcardMatchers.matcher(cookie.value(), ".*"));
      }
    }
    if (all && !sent.contains("Cookie")) {
      headers.put("Cookie", absent());
    }
  }

  private static Map<String, Object> absent() {
    return Json.object("absent", true);
  }
}

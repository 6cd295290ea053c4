package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Cookie;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.text.PercentEncoding;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A request as patterns and templates see it. Each part is parsed on first use and at most once.
 * Not thread-safe.
 *
 * <p>A malformed body has no form fields and no parts. Whatever reads the body may throw {@link
 * LimitExceededException}.
 */
public final class RequestView {
  private final Request request;
  private final Limits limits;
  private final String method;
  private final String url;
  private final String path;
  private @Nullable Map<String, List<String>> query;
  private @Nullable Map<String, List<String>> cookies;
  private @Nullable Map<String, List<String>> form;
  private @Nullable List<RequestPart> parts;
  private @Nullable MatchInput body;
  private @Nullable WordSet words;
  private @Nullable RequestView unframed;

  /** Kept so that many candidates do not each run into the same limit. */
  private @Nullable LimitExceededException limitFailure;

  private RequestView(Request request, Limits limits) {
    this.request = request;
    this.limits = limits;
    this.method = request.method().toUpperCase(Locale.ROOT);
    String target = request.url().target();
    int mark = target.indexOf('?');
    this.path = mark < 0 ? target : target.substring(0, mark);
    this.url = mark == target.length() - 1 ? path : target;
  }

  /** Creates a view. A body that is not in memory looks empty. */
  public static RequestView of(Request request, Limits limits) {
    return new RequestView(request, limits);
  }

  /**
   * Returns a view of the same request with its body in memory, and keeps what was parsed of the
   * head.
   */
  public RequestView withRequest(Request buffered) {
    RequestView view = new RequestView(buffered, limits);
    view.query = query;
    view.cookies = cookies;
    return view;
  }

  public Request request() {
    return request;
  }

  public Limits limits() {
    return limits;
  }

  /** The method in upper case. */
  public String method() {
    return method;
  }

  /** The still-encoded path and query. */
  public String url() {
    return url;
  }

  /** The still-encoded path. */
  public String path() {
    return path;
  }

  public String scheme() {
    return request.url().isAbsolute() ? request.url().scheme() : "http";
  }

  /** The host as the caller wrote it; an IPv6 address has its brackets. */
  public String host() {
    String authority = request.url().isAbsolute() ? request.url().authority() : "localhost";
    int colon = authority.lastIndexOf(':');
    return colon > authority.lastIndexOf(']') ? authority.substring(0, colon) : authority;
  }

  public int port() {
    return request.url().isAbsolute() ? request.url().port() : 80;
  }

  /**
   * The value of {@code X-Forwarded-For}, else the caller's address; loopback for a call without a
   * socket.
   */
  public String clientIp() {
    return request
        .header("X-Forwarded-For")
        .filter(value -> !value.isEmpty())
        .or(
            () ->
                request
                    .remoteAddress()
                    .map(InetSocketAddress::getAddress)
                    .map(InetAddress::getHostAddress))
        .orElse("127.0.0.1");
  }

  public List<String> header(String name) {
    return request.headers().all(name);
  }

  /** The decoded query parameters. */
  public Map<String, List<String>> query() {
    if (query == null) {
      query = new LinkedHashMap<>();
      for (int start = path.length() + 1, end; start < url.length(); start = end + 1) {
        end = url.indexOf('&', start);
        end = end < 0 ? url.length() : end;
        String pair = url.substring(start, end);
        int equals = pair.indexOf('=');
        add(
            query,
            decode(equals < 0 ? pair : pair.substring(0, equals)),
            equals < 0 ? "" : decode(pair.substring(equals + 1)));
      }
    }
    return query;
  }

  /** A plus sign is a space, except in the offset of a time that was sent unencoded. */
  private static String decode(String text) {
    return text.indexOf('+') > 0 && text.indexOf(':') > 0 && isOffsetDateTime(text)
        ? text
        : PercentEncoding.decodeForm(text, UTF_8);
  }

  private static boolean isOffsetDateTime(String text) {
    try {
      DateTimeFormatter.ISO_OFFSET_DATE_TIME.parse(text);
      return true;
    } catch (DateTimeParseException e) {
      return false;
    }
  }

  /** The cookies' values, without the quotes around them. */
  public Map<String, List<String>> cookies() {
    if (cookies == null) {
      cookies = new LinkedHashMap<>();
      for (Cookie cookie : request.cookies()) {
        String value = cookie.value();
        boolean quoted = value.length() > 1 && value.startsWith("\"") && value.endsWith("\"");
        add(cookies, cookie.name(), quoted ? value.substring(1, value.length() - 1) : value);
      }
    }
    return cookies;
  }

  /** The body with its content codings undone. An empty one is absent. */
  public MatchInput body() {
    if (body == null) {
      body =
          cachingLimitFailure(
              () -> {
                Body sent = request.body();
                byte[] bytes =
                    sent.isBuffered() && sent.length() != 0
                        ? ContentDecoding.decode(sent.bytes(), request.headers(), limits)
                        : new byte[0];
                return bytes.length == 0
                    ? MatchInput.of(null, limits)
                    : MatchInput.of(bytes, MediaType.of(sent).charset().orElse(null), limits);
              });
    }
    return body;
  }

  /** The request as recordings see it: without S3's chunk framing, if its body has that. */
  public RequestView unframed() {
    if (unframed == null) {
      Request content = ContentDecoding.unframe(request);
      unframed = content == request ? this : withRequest(content);
    }
    return unframed;
  }

  /** The decoded fields of a URL-encoded body. */
  public Map<String, List<String>> form() {
    if (form == null) {
      Map<String, List<String>> fields = new LinkedHashMap<>();
      if (MediaType.of(request.body()).isForm()) {
        cachingLimitFailure(() -> decodedBody().form())
            .forEach((name, value) -> add(fields, name, value));
      }
      form = fields;
    }
    return form;
  }

  public boolean isMultipart() {
    return MediaType.of(request.body()).isMultipart();
  }

  public List<RequestPart> parts() {
    if (parts == null) {
      try {
        parts =
            isMultipart()
                ? cachingLimitFailure(() -> decodedBody().multipart()).parts().stream()
                    .map(this::part)
                    .toList()
                : List.of();
      } catch (BodyFormatException e) {
        parts = List.of();
      }
    }
    return parts;
  }

  private RequestPart part(Part part) {
    MatchInput content =
        MatchInput.of(
            part.body().bytes(), MediaType.of(part.body()).charset().orElse(null), limits);
    return new RequestPart(
        part.name().orElse(null), part.fileName().orElse(null), part.headers(), content);
  }

  /** The words of the whole request, both as sent and decoded. */
  WordSet words() {
    if (words == null) {
      WordSet.Builder all = new WordSet.Builder().start(url).start(host());
      query().forEach((name, values) -> values.forEach(value -> all.start(name).append(value)));
      request.headers().forEach((name, value) -> all.start(name).append(value));
      try {
        form().forEach((name, values) -> values.forEach(value -> all.start(name).append(value)));
        all.start(body().text());
        if (unframed() != this) {
          all.start(unframed().body().text());
        }
      } catch (LimitExceededException e) {
        // The head alone must do.
      }
      words = all.build();
    }
    return words;
  }

  private Body decodedBody() {
    return Body.wrap(body().bytes())
        .withContentType(request.header("Content-Type").orElse(null))
        .withLimits(limits);
  }

  private <T> T cachingLimitFailure(Supplier<T> reading) {
    if (limitFailure != null) {
      throw limitFailure;
    }
    try {
      return reading.get();
    } catch (LimitExceededException e) {
      limitFailure = e;
      throw e;
    }
  }

  private static void add(Map<String, List<String>> values, String name, String value) {
    values.computeIfAbsent(name, first -> new ArrayList<>(1)).add(value);
  }
}

package dev.understudy.http;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.PercentEncoding;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An immutable HTTP response. Whoever drops one with a streamed body closes it. */
public final class Response extends Message<Response> implements AutoCloseable {
  private static final Attribute<Url> URL_KEY = Attribute.named("URL");

  private final int status;
  private final @Nullable String statusText;
  private final String version;

  private Response(
      int status,
      @Nullable String statusText,
      String version,
      Headers headers,
      Body body,
      @Nullable Attributes attributes) {
    super(headers, body.asResponse(), attributes);
    if (status < 100 || status > 999) {
      throw new IllegalArgumentException("A status has three digits, unlike " + status);
    }
    this.status = status;
    this.statusText = statusText;
    this.version = version;
  }

  /**
   * Creates a response without headers or body.
   *
   * @throws IllegalArgumentException unless the status is from 100 to 999
   */
  public static Response of(int status) {
    return new Response(status, null, "HTTP/1.1", Headers.empty(), Body.empty(), null);
  }

  /** Creates a response with a body. */
  public static Response of(int status, Body body) {
    return of(status).withBody(body);
  }

  /** Creates a 200 response. */
  public static Response ok(Body body) {
    return of(200, body);
  }

  /** Creates a 303 redirect, which the caller follows with GET. */
  public static Response redirect(String location) {
    return redirect(303, location);
  }

  /** Creates a redirect. Characters that are illegal in the location are escaped. */
  public static Response redirect(int status, String location) {
    Url url = Url.of(location).escaped();
    return of(status)
        .withHeader(
            "Location",
            url.withFragment(url.fragment().map(PercentEncoding::escapeQuery).orElse(null)).text());
  }

  @Override
  Response copy(Headers headers, Body body, @Nullable Attributes attributes) {
    return new Response(status, statusText, version, headers, body, attributes);
  }

  /** The status code. */
  public int status() {
    return status;
  }

  /** The reason phrase as it was sent or set, or else the status's usual one. */
  public String statusText() {
    return statusText == null ? ReasonPhrases.of(status) : statusText;
  }

  /** Whether the status is 2xx. */
  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** {@code HTTP/1.0}, {@code HTTP/1.1} or {@code HTTP/2}, as a client received it. */
  public String version() {
    return version;
  }

  /**
   * The URL that gave this answer, after any redirects.
   *
   * @throws IllegalStateException if the response did not come from a client's call
   */
  public Url url() {
    return attribute(URL_KEY)
        .orElseThrow(
            () -> new IllegalStateException("Only a response from a client's call has a URL"));
  }

  /** The cookies in the {@code Set-Cookie} headers, in order, without the malformed ones. */
  public List<Cookie> cookies() {
    return headers.all("Set-Cookie").stream()
        .flatMap(header -> Cookie.parse(header).stream())
        .toList();
  }

  /** The last cookie set with this name. */
  public Optional<Cookie> cookie(String name) {
    return cookies().stream()
        .filter(cookie -> cookie.name().equals(name))
        .reduce((first, last) -> last);
  }

  /** Returns a copy with another status and its usual text. */
  public Response withStatus(int status) {
    return new Response(status, null, version, headers, body, attributes);
  }

  /** Returns a copy with another reason phrase. HTTP/2 does not carry one. */
  public Response withStatusText(String statusText) {
    if (!HttpSyntax.isOneLine(statusText)) {
      throw new IllegalArgumentException("The status text holds CR, LF or NUL");
    }
    return new Response(status, statusText, version, headers, body, attributes);
  }

  /** Returns a copy that reports another {@link #version()}; it has no effect on what is sent. */
  public Response withVersion(String version) {
    return new Response(status, statusText, version, headers, body, attributes);
  }

  /** Returns a copy that reports this {@link #url()}. */
  public Response withUrl(Url url) {
    return withAttribute(URL_KEY, url);
  }

  /** Returns a copy that also sets this cookie. */
  public Response withCookie(Cookie cookie) {
    return withAddedHeader("Set-Cookie", cookie.toHeader());
  }

  /** Closes the body, which frees the connection behind a stream. */
  @Override
  public void close() {
    body.close();
  }

  /** The status line and headers with credentials masked. It never reads the body. */
  @Override
  public String toString() {
    return describe(status + " " + statusText());
  }
}

package dev.understudy.http;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.net.InetSocketAddress;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An immutable HTTP request. Inside a server its URL is absolute, as the caller addressed it. */
public final class Request extends Message<Request> {
  private static final Attribute<Map<String, String>> PATH_PARAMETERS =
      Attribute.named("path parameters");

  private final String method;
  private final Url url;
  private final Cancellation cancellation;

  private Request(
      String method,
      Url url,
      Headers headers,
      Body body,
      Cancellation cancellation,
      @Nullable Attributes attributes) {
    super(headers, body, attributes);
    this.method = method;
    this.url = requireNonNull(url, "url");
    this.cancellation = cancellation;
  }

  /**
   * Creates a request without headers or body.
   *
   * @throws IllegalArgumentException if the method is not a token
   */
  public static Request of(String method, Url url) {
    return new Request(
        HttpSyntax.checkToken("method", method),
        url,
        Headers.empty(),
        Body.empty(),
        Cancellation.never(),
        null);
  }

  /** Creates a request without headers or body. */
  public static Request of(String method, String url) {
    return of(method, Url.of(url));
  }

  /** Creates a GET request. */
  public static Request get(String url) {
    return of("GET", url);
  }

  /** Creates a POST request. */
  public static Request post(String url, Body body) {
    return of("POST", url).withBody(body);
  }

  @Override
  Request copy(Headers headers, Body body, @Nullable Attributes attributes) {
    return new Request(method, url, headers, body, cancellation, attributes);
  }

  /** The method, in the case that it was given. */
  public String method() {
    return method;
  }

  /** The URL. */
  public Url url() {
    return url;
  }

  /** The first decoded value of a query parameter. */
  public Optional<String> query(String name) {
    return url.queryParameters().first(name);
  }

  /** The cookies in the {@code Cookie} headers, in order. */
  public List<Cookie> cookies() {
    return headers.all("Cookie").stream()
        .flatMap(header -> CookieParser.parseRequestHeader(header).stream())
        .toList();
  }

  /** The first cookie with this name. */
  public Optional<Cookie> cookie(String name) {
    return cookies().stream().filter(cookie -> cookie.name().equals(name)).findFirst();
  }

  /**
   * The decoded value that a route's {@code {name}} stood for.
   *
   * @throws IllegalArgumentException if the route has no such parameter
   */
  public String pathParameter(String name) {
    Map<String, String> parameters = pathParameters();
    String value = parameters.get(name);
    if (value == null) {
      throw new IllegalArgumentException(
          "The route has no path parameter {" + name + "}; it has " + parameters.keySet());
    }
    return value;
  }

  /**
   * A path parameter as a type, as in {@code pathParameter("id", Long::parseLong)}.
   *
   * @throws BodyFormatException if the parser refuses the text, which a server answers with 400
   */
  public <T> T pathParameter(String name, Function<String, T> parser) {
    String text = pathParameter(name);
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new BodyFormatException(
          "The path parameter {"
              + name
              + "} cannot be "
              + HttpSyntax.quote(HttpSyntax.printable(text)),
          e);
    }
  }

  /** Every path parameter by name; empty outside a route. */
  public Map<String, String> pathParameters() {
    return attribute(PATH_PARAMETERS).orElse(Map.of());
  }

  /** The address of the caller, for a request that a server received. */
  public Optional<InetSocketAddress> remoteAddress() {
    return attribute(CallerConnection.KEY).map(CallerConnection::remoteAddress);
  }

  /** {@code HTTP/1.0}, {@code HTTP/1.1} or {@code HTTP/2}, as a server received it. */
  public String version() {
    return attribute(CallerConnection.KEY).map(CallerConnection::version).orElse("HTTP/1.1");
  }

  /** Fires when nobody waits for the answer any more. */
  public Cancellation cancellation() {
    return cancellation;
  }

  /** Returns a copy with another method. */
  public Request withMethod(String method) {
    return new Request(
        HttpSyntax.checkToken("method", method), url, headers, body, cancellation, attributes);
  }

  /** Returns a copy with another URL. A {@code Host} header stays as it is. */
  public Request withUrl(Url url) {
    return new Request(method, url, headers, body, cancellation, attributes);
  }

  /** Returns a copy that also sends this cookie's name and value. */
  public Request withCookie(Cookie cookie) {
    List<String> pairs = new ArrayList<>(headers.all("Cookie"));
    pairs.add(cookie.name() + "=" + cookie.value());
    return withHeader("Cookie", String.join("; ", pairs));
  }

  /** Returns a copy with exactly these path parameters. */
  public Request withPathParameters(Map<String, String> parameters) {
    return withAttribute(
        PATH_PARAMETERS, Collections.unmodifiableMap(new LinkedHashMap<>(parameters)));
  }

  /** Returns a copy that another cancellation governs. */
  public Request withCancellation(Cancellation cancellation) {
    return new Request(
        method, url, headers, body, requireNonNull(cancellation, "cancellation"), attributes);
  }

  /** The request line and headers with credentials masked. It never reads the body. */
  @Override
  public String toString() {
    return describe(method + " " + url);
  }
}

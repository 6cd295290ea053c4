package dev.understudy.http;

import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.text.PercentEncoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An immutable absolute or relative URL that keeps the text it was given: nothing is decoded,
 * normalised or reordered. Values added to it are encoded exactly once.
 *
 * <p>{@link #text()} is that text; {@link #toString()} is for logs and masks credentials.
 */
public final class Url {
  private final @Nullable String scheme;
  private final @Nullable UrlAuthority authority;
  private final String path;
  private final @Nullable String query;
  private final @Nullable String fragment;

  private Url(
      @Nullable String scheme,
      @Nullable UrlAuthority authority,
      String path,
      @Nullable String query,
      @Nullable String fragment) {
    this.scheme = scheme;
    this.authority = authority;
    this.path = path;
    this.query = query;
    this.fragment = fragment;
  }

  /**
   * Splits a URL as RFC 3986 does. Characters that may not be sent are accepted and kept; see
   * {@link #escaped()}.
   *
   * @throws IllegalArgumentException if the host or port is malformed
   */
  public static Url of(String text) {
    int hash = text.indexOf('#');
    int end = hash < 0 ? text.length() : hash;
    int mark = text.indexOf('?');
    int pathEnd = mark >= 0 && mark < end ? mark : end;
    int colon = schemeEnd(text);
    int at = colon + 1;
    UrlAuthority authority = null;
    if (text.startsWith("//", at)) {
      int slash = text.indexOf('/', at + 2);
      int authorityEnd = slash >= 0 && slash < pathEnd ? slash : pathEnd;
      authority = authorityOf(text, at + 2, authorityEnd);
      at = authorityEnd;
    }
    return new Url(
        colon < 0 ? null : text.substring(0, colon),
        authority,
        text.substring(at, pathEnd),
        pathEnd < end ? text.substring(pathEnd + 1, end) : null,
        hash < 0 ? null : text.substring(hash + 1));
  }

  private static UrlAuthority authorityOf(String text, int start, int end) {
    try {
      return UrlAuthority.parse(text.substring(start, end));
    } catch (IllegalArgumentException malformed) {
      if (text.indexOf('@', end) < 0) {
        throw malformed;
      }
    }
    // What was read as the port may be the start of a password, so it is not quoted.
    throw new IllegalArgumentException(
        "The host or port of a URL is not valid; percent-encode any / ? or # in its password");
  }

  private static int schemeEnd(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == ':' && i > 0) {
        return i;
      }
      boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      if (!letter && (i == 0 || !((c >= '0' && c <= '9') || c == '+' || c == '-' || c == '.'))) {
        break;
      }
    }
    return -1;
  }

  /** Whether it has a scheme and a host. */
  public boolean isAbsolute() {
    return scheme != null && !host().isEmpty();
  }

  /** The scheme in lower case, or empty text. */
  public String scheme() {
    return scheme == null ? "" : scheme.toLowerCase(Locale.ROOT);
  }

  /** The still-encoded {@code user:password} before the host. */
  public Optional<String> userInfo() {
    return Optional.ofNullable(authority == null ? null : authority.userInfo());
  }

  /** The host in lower case and ASCII, an IPv6 address without brackets, or empty text. */
  public String host() {
    return authority == null ? "" : authority.host();
  }

  /** The port, or else the scheme's own (80 or 443), or else -1. */
  public int port() {
    return authority != null && authority.port() >= 0 ? authority.port() : defaultPort();
  }

  private int defaultPort() {
    return switch (scheme()) {
      case "http", "ws" -> 80;
      case "https", "wss" -> 443;
      default -> -1;
    };
  }

  /** The host and port as written, fit for a {@code Host} header; empty text without a host. */
  public String authority() {
    return authority == null ? "" : authority.hostAndPort();
  }

  /**
   * The scheme, host and port in one spelling, so that equal origins have equal text: lower case,
   * and no port if it is the scheme's own. Empty text for a relative URL.
   */
  public String origin() {
    if (!isAbsolute()) {
      return "";
    }
    String name = host().indexOf(':') >= 0 ? "[" + host() + "]" : host();
    return scheme() + "://" + name + (port() == defaultPort() ? "" : ":" + port());
  }

  /** The still-encoded path, which may be empty. */
  public String path() {
    return path;
  }

  /** The still-encoded query, without its question mark. */
  public Optional<String> query() {
    return Optional.ofNullable(query);
  }

  /** The query's decoded parameters. */
  public Form queryParameters() {
    return query == null ? Form.empty() : Form.parse(query);
  }

  /** The still-encoded fragment, which is never sent. */
  public Optional<String> fragment() {
    return Optional.ofNullable(fragment);
  }

  /** The path and query as they stand in a request line; an empty path is {@code /}. */
  public String target() {
    String start = path.isEmpty() ? "/" : path;
    return query == null ? start : start + "?" + query;
  }

  /** Returns a copy with this already-encoded path and query, and no fragment. */
  public Url withTarget(String target) {
    int mark = target.indexOf('?');
    return mark < 0
        ? new Url(scheme, authority, rooted(target), null, null)
        : new Url(
            scheme, authority, rooted(target.substring(0, mark)), target.substring(mark + 1), null);
  }

  /** Returns a copy with this already-encoded path. */
  public Url withPath(String path) {
    return new Url(scheme, authority, rooted(path), query, fragment);
  }

  /** A path after a host starts with a slash, or it would read as part of the host. */
  private String rooted(String path) {
    return authority == null || path.isEmpty() || path.charAt(0) == '/' || path.equals("*")
        ? path
        : "/" + path;
  }

  /**
   * Returns a copy with one more path segment, encoded so that it stays one segment.
   *
   * @throws IllegalArgumentException for {@code .} and {@code ..}, which no encoding keeps as text
   */
  public Url withAddedSegment(String value) {
    if (value.equals(".") || value.equals("..")) {
      throw new IllegalArgumentException(
          "\"" + value + "\" cannot be a path segment: servers read it as a move");
    }
    return withPath(path + (path.endsWith("/") ? "" : "/") + PercentEncoding.encode(value));
  }

  /** Returns a copy with this already-encoded query, or with none. */
  public Url withQuery(@Nullable String query) {
    return new Url(scheme, authority, path, query, fragment);
  }

  /** Returns a copy with one more query parameter, whose name and value are encoded here. */
  public Url withAddedQuery(String name, String value) {
    String pair = PercentEncoding.encode(name) + "=" + PercentEncoding.encode(value);
    return withQuery(
        query == null || query.isEmpty() ? pair : query + (query.endsWith("&") ? "" : "&") + pair);
  }

  /** Returns a copy with this already-encoded fragment, or with none. */
  public Url withFragment(@Nullable String fragment) {
    return new Url(scheme, authority, path, query, fragment);
  }

  /** Returns a copy without {@code user:password}. */
  public Url withoutUserInfo() {
    return authority == null || authority.userInfo() == null
        ? this
        : new Url(scheme, UrlAuthority.parse(authority.hostAndPort()), path, query, fragment);
  }

  /**
   * Returns a copy in which only the characters that are illegal in a path or query are escaped.
   */
  public Url escaped() {
    return new Url(
        scheme,
        authority,
        PercentEncoding.escapePath(path),
        query == null ? null : PercentEncoding.escapeQuery(query),
        fragment);
  }

  /**
   * Resolves a link against this URL by RFC 3986, section 5.2, ignoring white space around it.
   *
   * @throws IllegalArgumentException if the link's host or port is malformed
   */
  public Url resolve(String reference) {
    Url link = of(reference.trim());
    boolean sameScheme = link.scheme == null || link.scheme().equals(scheme());
    if (!sameScheme || link.authority != null) {
      return new Url(
          link.scheme == null ? scheme : link.scheme,
          link.authority,
          withoutDots(link.path),
          link.query,
          link.fragment);
    } else if (link.path.isEmpty()) {
      return new Url(
          scheme, authority, path, link.query == null ? query : link.query, link.fragment);
    }
    String merged =
        link.path.startsWith("/")
            ? link.path
            : rooted(path.substring(0, path.lastIndexOf('/') + 1) + link.path);
    return new Url(scheme, authority, withoutDots(merged), link.query, link.fragment);
  }

  private static String withoutDots(String path) {
    List<String> kept = new ArrayList<>();
    int floor = path.startsWith("/") ? 1 : 0;
    String[] segments = path.split("/", -1);
    for (int i = 0; i < segments.length; i++) {
      boolean up = segments[i].equals("..");
      if (up && kept.size() > floor) {
        kept.remove(kept.size() - 1);
      }
      if (!up && !segments[i].equals(".")) {
        kept.add(segments[i]);
      } else if (i == segments.length - 1) {
        kept.add("");
      }
    }
    return String.join("/", kept);
  }

  /** The whole URL as it was given, credentials included. */
  public String text() {
    return (scheme == null ? "" : scheme + ":")
        + (authority == null ? "" : "//" + authority.text() + (path.equals("*") ? "/" : ""))
        + path
        + (query == null ? "" : "?" + query)
        + (fragment == null ? "" : "#" + fragment);
  }

  /** Equal when the texts are. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Url that && text().equals(that.text());
  }

  @Override
  public int hashCode() {
    return text().hashCode();
  }

  /** The text with the password and secret parameters masked. To call it, use {@link #text()}. */
  @Override
  public String toString() {
    return Secrets.maskUrl(text());
  }
}

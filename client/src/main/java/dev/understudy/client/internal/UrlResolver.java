package dev.understudy.client.internal;

import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import org.jspecify.annotations.Nullable;

/** Turns the URL that a caller gives into the one that is called. */
public record UrlResolver(@Nullable Url base, boolean encode) {
  public Url resolve(Url given) {
    Url url = given.isAbsolute() ? given : onBase(given);
    return encode ? url.escaped() : url;
  }

  public Url addQuery(Url url, String name, String value) {
    return encode
        ? url.withAddedQuery(name, value)
        : url.withQuery(joinQueries(url.query().orElse(null), name + "=" + value));
  }

  /**
   * Appends rather than resolves, so that no relative URL leaves the base's host or drops its path.
   */
  private Url onBase(Url relative) {
    if (base == null) {
      throw new IllegalArgumentException(
          "Cannot call \""
              + HttpSyntax.printable(relative.toString())
              + "\": start the URL with http:// or https:// and a host, or give the client a baseUrl");
    }
    String path = relative.withQuery(null).withFragment(null).text();
    String start = base.path();
    if (!path.isEmpty()) {
      start =
          (start.endsWith("/") ? start.substring(0, start.length() - 1) : start)
              + (path.startsWith("/") ? "" : "/");
    }
    return base.withPath(start + path)
        .withQuery(joinQueries(base.query().orElse(null), relative.query().orElse(null)))
        .withFragment(relative.fragment().orElse(null));
  }

  private static @Nullable String joinQueries(@Nullable String first, @Nullable String second) {
    if (second == null) {
      return first;
    }
    return first == null || first.isEmpty() ? second : first + "&" + second;
  }
}

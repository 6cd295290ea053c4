package dev.understudy.client.internal;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.CookieJar;
import dev.understudy.client.CurlLogger;
import dev.understudy.http.Filter;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a call can set apart from its request. Once a call holds one, only copies are changed. */
public final class CallOptions {
  /** Null is the client's timeout for a buffered call, and none for a stream. */
  public @Nullable Duration timeout;

  public @Nullable Instant deadline;
  public @Nullable Filter auth;
  public @Nullable Filter cookieJar;
  public boolean followRedirects = true;
  public boolean decompress = true;
  @Nullable Filter filters;
  @Nullable Filter networkFilters;

  public CallOptions() {}

  public void add(Filter filter) {
    if (filter instanceof CurlLogger) {
      // Only there does a request have the credentials and cookies that make its command work.
      addToNetwork(filter);
    } else if (filter instanceof CookieJar) {
      // Outside the redirects it would miss their cookies, and file the last origin's under the
      // first.
      cookieJar = filter;
    } else {
      filters = append(filters, filter);
    }
  }

  public void addToNetwork(Filter filter) {
    networkFilters = append(networkFilters, filter);
  }

  private static Filter append(@Nullable Filter outer, Filter inner) {
    requireNonNull(inner, "filter");
    return outer == null ? inner : outer.andThen(inner);
  }

  public CallOptions copy() {
    CallOptions copy = new CallOptions();
    copy.timeout = timeout;
    copy.deadline = deadline;
    copy.auth = auth;
    copy.cookieJar = cookieJar;
    copy.followRedirects = followRedirects;
    copy.decompress = decompress;
    copy.filters = filters;
    copy.networkFilters = networkFilters;
    return copy;
  }
}

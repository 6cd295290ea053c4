package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Filter;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A call's settings that are not part of its request. Copied before each change by a call. */
final class CallOptions {
  /** If null, a buffered call has the client's timeout and a stream has none. */
  @Nullable Duration timeout;

  @Nullable Instant deadline;
  @Nullable Filter auth;
  @Nullable Filter cookieJar;
  boolean followRedirects = true;
  boolean decompress = true;
  @Nullable Filter filters;
  @Nullable Filter networkFilters;

  void add(Filter filter) {
    if (filter instanceof CurlLogger) {
      // Network filters see the credentials and cookies that the command needs.
      addToNetwork(filter);
    } else if (filter instanceof CookieJar) {
      // The jar must run inside the redirect filter, to see each hop's cookies and origin.
      cookieJar = filter;
    } else {
      filters = append(filters, filter);
    }
  }

  void addToNetwork(Filter filter) {
    networkFilters = append(networkFilters, filter);
  }

  private static Filter append(@Nullable Filter outer, Filter inner) {
    requireNonNull(inner, "filter");
    return outer == null ? inner : outer.andThen(inner);
  }

  CallOptions copy() {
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

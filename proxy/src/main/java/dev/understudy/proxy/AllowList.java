package dev.understudy.proxy;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletionStage;

/**
 * The hosts that callers may name as their destination. It compares text and looks nothing up, so
 * {@code localhost}, {@code 127.0.0.1} and {@code 127.1} are three hosts. Case, a final dot and the
 * spelling of an IPv6 address do not count. Immutable.
 */
public final class AllowList {
  private static final int ANY_PORT = -1;

  /** The host of a wildcard starts with a dot. */
  private record Entry(String host, int port) {
    boolean covers(String asked, int askedPort) {
      return (port == ANY_PORT || port == askedPort)
          && (host.startsWith(".")
              ? asked.endsWith(host) && !asked.contains(":")
              : asked.equals(host));
    }
  }

  private final List<String> patterns;
  private final List<Entry> entries;

  private AllowList(List<String> patterns) {
    this.patterns = patterns;
    this.entries = patterns.stream().map(AllowList::parse).toList();
  }

  /**
   * Allows these hosts: {@code api.example.com} on any port, {@code api.example.com:443} on that
   * one, {@code *.example.com} for every name below that one, {@code 10.0.0.7} or {@code
   * [::1]:8443}.
   *
   * @throws IllegalArgumentException if one has none of these forms
   */
  public static AllowList of(String... hosts) {
    return of(List.of(hosts));
  }

  /** Like {@link #of(String...)}. */
  public static AllowList of(Collection<String> hosts) {
    return new AllowList(List.copyOf(hosts));
  }

  private static Entry parse(String pattern) {
    boolean wildcard = pattern.startsWith("*.");
    String written = wildcard ? pattern.substring(2) : pattern;
    boolean bareIpv6 = !written.startsWith("[") && written.indexOf(':') != written.lastIndexOf(':');
    Url url;
    try {
      url = Url.of("http://" + (bareIpv6 ? "[" + written + "]" : written));
    } catch (IllegalArgumentException e) {
      throw malformed(pattern);
    }
    String host = hostOf(url);
    if (host.isEmpty()
        || written.matches(".*[/?#@].*")
        || (wildcard && host.matches(".*:.*|(.*\\.)?[0-9]+"))) {
      throw malformed(pattern);
    }
    return new Entry(wildcard ? "." + host : host, HostNames.hasPort(url) ? url.port() : ANY_PORT);
  }

  private static IllegalArgumentException malformed(String pattern) {
    return new IllegalArgumentException(
        "Cannot allow \""
            + HttpSyntax.printable(pattern)
            + "\": write a host such as api.example.com, api.example.com:443 or *.example.com, without scheme or path");
  }

  private static String hostOf(Url url) {
    return url.authority().startsWith("[") == url.host().contains(":")
        ? HostNames.canonical(url.host())
        : "";
  }

  /**
   * Whether this is an http or https URL with an allowed host and port. One with {@code user@}
   * before its host never is.
   */
  public boolean allows(Url url) {
    String host = hostOf(url);
    return TargetUrls.isHttp(url)
        && url.userInfo().isEmpty()
        && !host.isEmpty()
        && entries.stream().anyMatch(entry -> entry.covers(host, url.port()));
  }

  /** The answer to a request for a URL that is not allowed. */
  static CompletionStage<Response> refuse(Request request, Url url) {
    return ProxyErrorResponses.refuse(
        request,
        403,
        !TargetUrls.isHttp(url)
            ? "This proxy calls only http and https URLs"
            : url.userInfo().isPresent()
                ? "This proxy calls no URL with credentials before its host; send an Authorization header"
                : "The host " + url.authority() + " is not on this proxy's allow list (--allow)");
  }

  @Override
  public String toString() {
    return String.join(", ", patterns);
  }
}

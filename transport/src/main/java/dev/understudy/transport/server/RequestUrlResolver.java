package dev.understudy.transport.server;

import dev.understudy.http.Url;
import dev.understudy.transport.wire.HeaderEncoding;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Works out the URL that a request was sent to, caching the last host. */
final class RequestUrlResolver {
  private final String scheme;
  private String host = "";
  private @Nullable Url base;

  RequestUrlResolver(String scheme) {
    this.scheme = scheme;
  }

  static boolean isAbsoluteForm(String method, String target) {
    return !target.startsWith("/") && !target.equals("*") && !method.equals("CONNECT");
  }

  /**
   * The URL of a request, by RFC 9112, section 3.3.
   *
   * @throws IllegalArgumentException if the target or the host is malformed
   */
  Url of(String method, String rawTarget, String host) {
    String target = HeaderEncoding.receiveTarget(rawTarget);
    if (method.equals("CONNECT")) {
      return base(target);
    } else if (!isAbsoluteForm(method, target)) {
      return base(host).withTarget(target);
    }
    Url url = Url.of(target);
    if (!url.isAbsolute()) {
      throw new IllegalArgumentException("its target must start with a slash, or be a whole URL");
    }
    return url;
  }

  private Url base(String authority) {
    if (base == null || !authority.equals(host)) {
      Url url = Url.of(scheme + "://" + authority);
      if (!url.isAbsolute() || !url.authority().equals(authority)) {
        throw new IllegalArgumentException("\"" + authority + "\" is not a host");
      }
      base = url;
      host = authority;
    }
    return base;
  }

  /** The host to assume for a request that names none. */
  static String of(InetSocketAddress local) {
    return io.netty.util.NetUtil.toSocketAddressString(
        local.getAddress().getHostAddress().replaceFirst("%.*", ""), local.getPort());
  }
}

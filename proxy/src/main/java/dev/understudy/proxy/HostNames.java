package dev.understudy.proxy;

import dev.understudy.http.Url;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Pattern;

/** Compares hosts by their text alone, never by a look-up. */
final class HostNames {
  private static final Pattern NAME =
      Pattern.compile("[a-z0-9_-]{1,63}(\\.[a-z0-9_-]{1,63}){0,126}\\.?");
  private static final Pattern IPV6 = Pattern.compile("[0-9a-f.]*:[0-9a-f:.]*");

  private HostNames() {}

  /**
   * One spelling for a {@link Url#host()}: no final dot, and IPv6 in full. Empty text if it is not
   * a plain name or address.
   */
  static String canonical(String host) {
    if (NAME.matcher(host).matches()) {
      return host.endsWith(".") ? host.substring(0, host.length() - 1) : host;
    }
    try {
      // In brackets it is parsed, and never looked up.
      return IPV6.matcher(host).matches()
          ? InetAddress.getByName("[" + host + "]").getHostAddress()
          : "";
    } catch (UnknownHostException malformed) {
      return "";
    }
  }

  /** Whether the URL writes its port out. */
  static boolean hasPort(Url url) {
    String authority = url.authority();
    return authority.lastIndexOf(':') > authority.lastIndexOf(']') && !authority.endsWith(":");
  }
}

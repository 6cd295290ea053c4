package dev.understudy.proxy;

import dev.understudy.http.Url;

/** The rules for a target's base URL, and for paths below one. */
final class TargetUrls {
  private TargetUrls() {}

  static boolean isHttp(Url url) {
    return url.isAbsolute() && (url.scheme().equals("http") || url.scheme().equals("https"));
  }

  static Url check(Url target) {
    if (!isHttp(target)) {
      throw new IllegalArgumentException(
          "The target \"" + target + "\" must start with http:// or https:// and a host");
    } else if (target.query().isPresent()
        || target.fragment().isPresent()
        || target.userInfo().isPresent()) {
      throw new IllegalArgumentException(
          "The target \""
              + target
              + "\" must be a base URL, without query, fragment or credentials");
    }
    return target;
  }

  /** The encoded path without a final slash. */
  static String basePath(Url target) {
    return target.escaped().path().replaceFirst("/+$", "");
  }

  /** Whether the path is the base or lies below it, in whole segments. */
  static boolean isWithin(String path, String base) {
    return path.startsWith(base)
        && (path.length() == base.length() || path.charAt(base.length()) == '/');
  }
}

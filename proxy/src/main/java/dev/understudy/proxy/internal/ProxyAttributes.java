package dev.understudy.proxy.internal;

import dev.understudy.http.Attribute;
import dev.understudy.http.Request;

/** Request attributes that the proxy's filters set for those after them. */
public final class ProxyAttributes {
  /** The path prefix that routes have taken off the request. */
  public static final Attribute<String> MOUNT = Attribute.named("mount");

  /** The caller named the destination, which is now the request's URL. */
  public static final Attribute<Boolean> NAMED = Attribute.named("named destination");

  /** A rule has set {@code Host}, so it goes to the target as it is. */
  public static final Attribute<Boolean> OWN_HOST = Attribute.named("own host");

  private ProxyAttributes() {}

  public static String mount(Request request) {
    return request.attribute(MOUNT).orElse("");
  }

  public static boolean isNamed(Request request) {
    return request.attribute(NAMED).isPresent();
  }
}

package dev.understudy.proxy.internal;

import dev.understudy.http.Attribute;
import dev.understudy.http.Url;

/**
 * How a reverse proxy passed a call on.
 *
 * @param hostKept whether the target saw a {@code Host} other than its own
 * @param rewritten whether the two addresses were swapped in the messages
 */
public record Forwarding(Url target, boolean hostKept, boolean rewritten) {
  /** On the target's response. */
  public static final Attribute<Forwarding> KEY = Attribute.named("forwarding");
}

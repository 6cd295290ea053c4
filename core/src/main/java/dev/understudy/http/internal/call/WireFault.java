package dev.understudy.http.internal.call;

import dev.understudy.http.Attribute;

/** A response attribute: the server breaks the connection in this way instead of answering. */
public enum WireFault {
  /** Resets the connection. */
  RESET,
  /** Closes the connection without a byte. */
  EMPTY,
  /** Sends a head, then garbage where a chunk should be, and closes. */
  MALFORMED_CHUNK,
  /** Sends garbage, and closes. */
  GARBAGE;

  public static final Attribute<WireFault> KEY = Attribute.named("wire fault");
}

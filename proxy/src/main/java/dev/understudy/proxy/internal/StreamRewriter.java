package dev.understudy.proxy.internal;

import java.io.ByteArrayOutputStream;

/**
 * Replaces an address in one body or part. Its output does not depend on how the input is cut into
 * pieces.
 */
interface StreamRewriter {
  /** Takes the next bytes, and writes those that later input cannot change. */
  void feed(byte[] bytes, ByteArrayOutputStream out);

  /** Writes what was held back. */
  void end(ByteArrayOutputStream out);
}

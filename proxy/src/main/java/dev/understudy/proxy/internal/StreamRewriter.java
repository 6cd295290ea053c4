package dev.understudy.proxy.internal;

import java.io.ByteArrayOutputStream;

/**
 * Replaces an address in one body or part. Its output does not depend on how the input is cut into
 * pieces.
 */
interface StreamRewriter {
  /** Takes the next bytes, and writes all that is settled. */
  void feed(byte[] bytes, ByteArrayOutputStream out);

  /** Writes what was held back. */
  void end(ByteArrayOutputStream out);
}

package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import java.io.Writer;

/** Collects text, and refuses more characters than {@link Limit#BUFFERED_BODY}. */
public final class BoundedWriter extends Writer {
  private final StringBuilder text = new StringBuilder();
  private final Limits limits;
  private final String what;
  private long offered;

  /**
   * Creates an empty one.
   *
   * @param what names the text in the error message
   */
  public BoundedWriter(Limits limits, String what) {
    this.limits = limits;
    this.what = what;
  }

  @Override
  public void write(char[] characters, int offset, int length) {
    offered += length;
    check();
    text.append(characters, offset, length);
  }

  @Override
  public void write(String characters, int offset, int length) {
    offered += length;
    check();
    text.append(characters, offset, offset + length);
  }

  /** Throws {@link LimitExceededException} if too much has been offered. */
  public void check() {
    limits.check(Limit.BUFFERED_BODY, offered, what);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}

  @Override
  public String toString() {
    return text.toString();
  }
}

package dev.understudy.proxy.internal;

import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Rewrites a text. It holds back only trailing bytes that may be the start of the address. */
final class TextRewriter implements StreamRewriter {
  private final BaseAddress from;
  private final BaseAddress to;
  private final Charset label;
  private final Runnable onFound;
  private @Nullable CodeUnits units;
  private byte[] held = new byte[0];

  /** With null for {@code units}, they are detected from the first bytes. */
  TextRewriter(
      BaseAddress from,
      BaseAddress to,
      Charset label,
      @Nullable CodeUnits units,
      Runnable onFound) {
    this.onFound = onFound;
    this.from = from;
    this.to = to;
    this.label = label;
    this.units = units;
  }

  @Override
  public void feed(byte[] bytes, ByteArrayOutputStream out) {
    byte[] text = bytes;
    if (held.length > 0) {
      text = Arrays.copyOf(held, held.length + bytes.length);
      System.arraycopy(bytes, 0, text, held.length, bytes.length);
    }
    scan(text, false, out);
  }

  @Override
  public void end(ByteArrayOutputStream out) {
    scan(held, true, out);
    out.writeBytes(held);
  }

  private void scan(byte[] text, boolean ended, ByteArrayOutputStream out) {
    CodeUnits known = units != null ? units : CodeUnits.detect(text, ended, label);
    if (known == null) {
      held = text;
      return;
    }
    units = known;
    AddressMatcher matcher = new AddressMatcher(from, to, known);
    int written = 0;
    int at = 0;
    while (at + known.width <= text.length) {
      AddressMatcher.Result result =
          AddressMatcher.mayStartWith(known.at(text, at))
              ? matcher.match(text, at, ended)
              : AddressMatcher.Result.NO_MATCH;
      if (result == AddressMatcher.Result.NEEDS_MORE) {
        break;
      } else if (result == AddressMatcher.Result.MATCH) {
        out.write(text, written, at - written);
        out.writeBytes(matcher.replacement());
        onFound.run();
        at = matcher.end();
        written = at;
      } else {
        at += known.width;
      }
    }
    out.write(text, written, at - written);
    held = Arrays.copyOfRange(text, at, text.length);
  }
}

package dev.understudy.proxy.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Swaps in the text parts of a multipart body, and keeps the framing and all other parts byte for
 * byte.
 */
final class MultipartRewriter implements StreamRewriter, MultipartParser.Listener {
  /** A part that states its length waits in memory for the new one, up to this size. */
  private static final int MAX_MEASURED = 1 << 20;

  private static final Set<String> UNENCODED = Set.of("7bit", "8bit", "binary");
  private static final Pattern LENGTH = Pattern.compile("(?im)^(content-length[ \t]*:[ \t]*)\\d+");

  private final Function<MediaType, @Nullable StreamRewriter> swappers;
  private final MultipartParser parser;
  private ByteArrayOutputStream out = new ByteArrayOutputStream(0);

  /** The latest framing, which is a part's header block if the part's start follows. */
  private byte[] framing = new byte[0];

  private @Nullable StreamRewriter part;
  private @Nullable Measured measured;

  private record Measured(String head, ByteArrayOutputStream data) {}

  MultipartRewriter(
      MediaType type, Limits limits, Function<MediaType, @Nullable StreamRewriter> swappers) {
    this.swappers = swappers;
    // Parts pass through one by one, so their number costs nothing.
    this.parser =
        new MultipartParser(type, limits.with(Limit.MULTIPART_PARTS, Integer.MAX_VALUE), this);
  }

  @Override
  public void feed(byte[] bytes, ByteArrayOutputStream out) {
    this.out = out;
    parser.feed(ByteBuffer.wrap(bytes));
    out.writeBytes(takeFraming());
  }

  @Override
  public void end(ByteArrayOutputStream out) {
    this.out = out;
    parser.end();
    out.writeBytes(takeFraming());
  }

  private byte[] takeFraming() {
    byte[] taken = framing;
    framing = new byte[0];
    return taken;
  }

  @Override
  public void framing(byte[] bytes) {
    out.writeBytes(framing);
    framing = bytes;
  }

  @Override
  public void partStart(Headers headers) {
    part = swapperFor(headers);
    if (part != null && headers.contains("Content-Length")) {
      measured = new Measured(new String(takeFraming(), ISO_8859_1), new ByteArrayOutputStream());
    } else {
      out.writeBytes(takeFraming());
    }
  }

  private @Nullable StreamRewriter swapperFor(Headers headers) {
    if (!UNENCODED.containsAll(HttpSyntax.tokens(headers, "Content-Transfer-Encoding"))
        || !ContentCodings.of(headers).isEmpty()
        || headers.contains("Content-MD5")) {
      return null;
    }
    MediaType disposition = MediaType.parse(headers.first("Content-Disposition").orElse(""));
    boolean field =
        disposition.essence().equals("form-data")
            && disposition.parameter("filename").isEmpty()
            && disposition.parameter("filename*").isEmpty();
    return swappers.apply(
        MediaType.parse(headers.first("Content-Type").orElse(field ? "text/plain" : "")));
  }

  @Override
  public void partData(byte[] bytes) {
    if (measured != null) {
      measured.data().writeBytes(bytes);
      if (measured.data().size() > MAX_MEASURED) {
        out.writeBytes(measured.head().getBytes(ISO_8859_1));
        out.writeBytes(measured.data().toByteArray());
        measured = null;
        part = null;
      }
    } else if (part != null) {
      part.feed(bytes, out);
    } else {
      out.writeBytes(bytes);
    }
  }

  @Override
  public void partEnd() {
    if (part != null && measured != null) {
      ByteArrayOutputStream swapped = new ByteArrayOutputStream();
      part.feed(measured.data().toByteArray(), swapped);
      part.end(swapped);
      String head = measured.head();
      boolean sameLength = swapped.size() == measured.data().size();
      out.writeBytes(
          (sameLength ? head : LENGTH.matcher(head).replaceAll("$1" + swapped.size()))
              .getBytes(ISO_8859_1));
      out.writeBytes(swapped.toByteArray());
    } else if (part != null) {
      part.end(out);
    }
    part = null;
    measured = null;
  }
}

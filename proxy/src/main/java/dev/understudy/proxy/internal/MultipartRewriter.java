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
 * Rewrites the text parts of a multipart body, and keeps the framing and all other parts byte for
 * byte.
 */
final class MultipartRewriter implements StreamRewriter, MultipartParser.Listener {
  /** A part with a Content-Length is buffered up to this size, to correct that header. */
  private static final int MAX_BUFFERED_PART = 1 << 20;

  private static final Set<String> UNENCODED = Set.of("7bit", "8bit", "binary");
  private static final Pattern LENGTH = Pattern.compile("(?im)^(content-length[ \t]*:[ \t]*)\\d+");

  private final Function<MediaType, @Nullable StreamRewriter> rewriters;
  private final MultipartParser parser;
  private ByteArrayOutputStream out = new ByteArrayOutputStream(0);

  /** The latest framing, which is a part's header block if the part's start follows. */
  private byte[] framing = new byte[0];

  private @Nullable StreamRewriter part;
  private @Nullable BufferedPart buffered;

  private record BufferedPart(String head, ByteArrayOutputStream data) {}

  MultipartRewriter(
      MediaType type, Limits limits, Function<MediaType, @Nullable StreamRewriter> rewriters) {
    this.rewriters = rewriters;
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
    part = rewriterFor(headers);
    if (part != null && headers.contains("Content-Length")) {
      buffered =
          new BufferedPart(new String(takeFraming(), ISO_8859_1), new ByteArrayOutputStream());
    } else {
      out.writeBytes(takeFraming());
    }
  }

  private @Nullable StreamRewriter rewriterFor(Headers headers) {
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
    return rewriters.apply(
        MediaType.parse(headers.first("Content-Type").orElse(field ? "text/plain" : "")));
  }

  @Override
  public void partData(byte[] bytes) {
    if (buffered != null) {
      buffered.data().writeBytes(bytes);
      if (buffered.data().size() > MAX_BUFFERED_PART) {
        out.writeBytes(buffered.head().getBytes(ISO_8859_1));
        out.writeBytes(buffered.data().toByteArray());
        buffered = null;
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
    if (part != null && buffered != null) {
      ByteArrayOutputStream rewritten = new ByteArrayOutputStream();
      part.feed(buffered.data().toByteArray(), rewritten);
      part.end(rewritten);
      String head = buffered.head();
      boolean sameLength = rewritten.size() == buffered.data().size();
      out.writeBytes(
          (sameLength ? head : LENGTH.matcher(head).replaceAll("$1" + rewritten.size()))
              .getBytes(ISO_8859_1));
      out.writeBytes(rewritten.toByteArray());
    } else if (part != null) {
      part.end(out);
    }
    part = null;
    buffered = null;
  }
}

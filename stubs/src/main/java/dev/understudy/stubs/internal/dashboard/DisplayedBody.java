package dev.understudy.stubs.internal.dashboard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.BufferedRedaction;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.journal.BodyPrefix;
import dev.understudy.stubs.internal.json.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A body from the journal as a person reads it: decompressed, masked and, if it is text, decoded.
 */
final class DisplayedBody {
  /**
   * Escaped for JSON and for curl, a byte may take thirty, and a small upload may expand to this.
   */
  static final int MOST_BYTES =
      (int) Math.min(2 * 1024 * 1024, Runtime.getRuntime().maxMemory() / 512);

  private static final int SNIFFED_BYTES = 1024;
  private static final Pattern XML_ENCODING =
      Pattern.compile("<\\?xml[^>]*\\sencoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)");

  private final BodyPrefix prefix;
  private final MediaType type;
  private final byte[] kept;
  private final List<String> codings;
  private final byte[] shown;
  private final boolean masked;
  private boolean clipped;
  private @Nullable String problem;

  DisplayedBody(Headers headers, BodyPrefix prefix, Redactor redactor) {
    this.prefix = prefix;
    type = MediaType.parse(headers.first("Content-Type").orElse(""));
    kept = prefix.body().bytes();
    codings = kept.length == 0 ? List.of() : ContentCodings.of(headers);
    byte[] decoded = decompress();
    try {
      shown = BufferedRedaction.bytes(decoded, type, redactor);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    masked = !Arrays.equals(shown, decoded);
  }

  /** As much as can be decompressed, or else the bytes as they came. */
  private byte[] decompress() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (InputStream in = BlockingDecoder.open(new ByteArrayInputStream(kept), codings)) {
      byte[] piece = new byte[8192];
      for (int count = in.read(piece); count >= 0 && !clipped; count = in.read(piece)) {
        clipped = count > MOST_BYTES - out.size();
        out.write(piece, 0, Math.min(count, MOST_BYTES - out.size()));
      }
    } catch (IOException e) {
      if (prefix.isWhole() || out.size() == 0) {
        problem = Futures.describe(e);
      }
      if (out.size() == 0) {
        clipped = kept.length > MOST_BYTES;
        return Arrays.copyOf(kept, Math.min(kept.length, MOST_BYTES));
      }
    }
    return out.toByteArray();
  }

  boolean isMasked() {
    return masked;
  }

  /** The bytes for a curl command: the original ones or, if it is masked, the decompressed ones. */
  byte[] toSend() {
    return masked || (clipped && codings.isEmpty()) ? shown : kept;
  }

  boolean sendsAll() {
    return prefix.isWhole() && !(clipped && (masked || codings.isEmpty()));
  }

  Map<String, Object> toJson() {
    Charset charset = charset();
    String text = TextDecoding.decode(shown, charset);
    boolean image = type.essence().matches("image/[a-z0-9.+-]+");
    boolean isText =
        image
            ? type.isXml()
            : (type.isText() && problem == null)
                || text.chars()
                    .limit(SNIFFED_BYTES)
                    .noneMatch(c -> c < ' ' && c != '\t' && c != '\n' && c != '\r');
    return Json.object(
        "type",
        type.essence(),
        "size",
        prefix.size(),
        "kept",
        kept.length,
        "complete",
        prefix.isComplete(),
        "codings",
        codings,
        "clippedAt",
        clipped ? MOST_BYTES : null,
        "problem",
        problem,
        "image",
        image,
        "charset",
        isText ? charset.name() : null,
        "text",
        isText ? text : null,
        "base64",
        isText && !image
            ? null
            : Base64.getEncoder()
                .encodeToString(
                    image ? shown : Arrays.copyOf(shown, Math.min(shown.length, SNIFFED_BYTES))));
  }

  private Charset charset() {
    return TextDecoding.markedCharset(shown)
        .or(type::charset)
        .or(this::declaredInXml)
        .orElseGet(() -> isUtf8() ? UTF_8 : Charset.forName("windows-1252"));
  }

  private Optional<Charset> declaredInXml() {
    Matcher declared =
        XML_ENCODING.matcher(
            new String(shown, 0, Math.min(shown.length, SNIFFED_BYTES), ISO_8859_1));
    return declared.lookingAt() && Charset.isSupported(declared.group(1))
        ? Optional.of(Charset.forName(declared.group(1)))
        : Optional.empty();
  }

  /** A body that was cut may end in the middle of a character. */
  private boolean isUtf8() {
    int end = shown.length;
    while ((clipped || !prefix.isWhole())
        && end > 0
        && end > shown.length - 3
        && (shown[end - 1] & 0xC0) == 0x80) {
      end--;
    }
    if ((clipped || !prefix.isWhole()) && end > 0 && shown[end - 1] < 0) {
      end--;
    }
    return TextDecoding.strict(Arrays.copyOf(shown, end), UTF_8).isPresent();
  }
}

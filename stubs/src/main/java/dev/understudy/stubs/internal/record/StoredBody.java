package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.ScrubbingStream;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.replay.AcceptedCodings;
import dev.understudy.stubs.internal.replay.EventBoundaries;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An answer's body as it is kept.
 *
 * @param bytes free of secrets
 * @param decoded whether the content coding was taken off
 * @param changed whether anything was redacted or left out
 * @param original the coded bytes, if they are kept beside the decoded ones
 */
record StoredBody(SpooledBody bytes, boolean decoded, boolean changed, @Nullable Body original) {
  /** The biggest body that stands in the stub file itself, or is kept both coded and decoded. */
  static final int INLINE = 64 * 1024;

  private static final int READABLE = 1024 * 1024;

  /** Prepares the body. The caller closes the result's spool, which may be the capture's own. */
  static StoredBody of(RecordedExchange exchange, Redactor redactor, TempFiles scratch)
      throws IOException {
    SpooledBody raw = exchange.responseBody();
    MediaType type = MediaType.of(exchange.response().body());
    List<String> codings = ContentCodings.of(exchange.response().headers());
    if (raw.size() == 0) {
      return new StoredBody(raw, false, false, null);
    }
    if (exchange.leftOpen()) {
      try (SpooledBody whole = wholeEvents(raw, codings, scratch)) {
        ScrubbingStream.copy(whole.open(), type, redactor, OutputStream.nullOutputStream());
        return new StoredBody(scrubbed(whole::open, type, redactor, scratch), true, true, null);
      }
    }
    Sources.Opener decoded = () -> BlockingDecoder.open(raw.open(), codings);
    if (redactor.names().isOn()
        && !raw.isClearFile()
        && ScrubbingStream.copy(decoded.open(), type, redactor, OutputStream.nullOutputStream())) {
      return new StoredBody(scrubbed(decoded, type, redactor, scratch), true, true, null);
    }
    if (codings.isEmpty()
        || raw.size() > INLINE
        || exchange.response().status() == 206
        || !AcceptedCodings.accepts(exchange.request().headers(), codings)) {
      return new StoredBody(raw, false, false, null);
    }
    try (InputStream in = decoded.open()) {
      byte[] plain = in.readNBytes(READABLE + 1);
      if (plain.length <= READABLE) {
        return new StoredBody(
            fill(SpooledBody.clear(scratch), out -> out.write(plain)),
            true,
            false,
            Body.wrap(raw.bytes()));
      }
    } catch (UnreadableBodyException e) {
      // Redaction is off, or the scan above would have failed; so the bytes are kept as they came.
    }
    return new StoredBody(raw, false, false, null);
  }

  /** The second pass, which also masks unnamed copies of the secrets found by the first. */
  private static SpooledBody scrubbed(
      Sources.Opener body, MediaType type, Redactor redactor, TempFiles scratch)
      throws IOException {
    return fill(
        SpooledBody.clear(scratch), out -> ScrubbingStream.copy(body.open(), type, redactor, out));
  }

  private static SpooledBody wholeEvents(SpooledBody raw, List<String> codings, TempFiles scratch)
      throws IOException {
    try (SpooledBody decoded = new SpooledBody(scratch, head -> true)) {
      try (InputStream in = BlockingDecoder.open(raw.open(), codings)) {
        in.transferTo(decoded);
      } catch (UnreadableBodyException e) {
        // A coded stream that is still open lacks its end.
        if (decoded.size() == 0) {
          throw e;
        }
      }
      long end = EventBoundaries.in(decoded.open()).lastEnd();
      if (end == 0) {
        throw new NotRecordedException("the caller left before the first whole event");
      }
      return fill(
          new SpooledBody(scratch, head -> true),
          out -> {
            try (InputStream in = decoded.open()) {
              for (long left = end; left > 0; left -= Sources.PIECE) {
                out.write(in.readNBytes((int) Math.min(left, Sources.PIECE)));
              }
            }
          });
    }
  }

  private interface Filler {
    void fill(OutputStream out) throws IOException;
  }

  private static SpooledBody fill(SpooledBody spool, Filler filler) throws IOException {
    try {
      filler.fill(spool);
      return spool;
    } catch (IOException | RuntimeException e) {
      spool.close();
      throw e;
    }
  }

  /** The body as text, if that is readable in a stub file and replays as the same bytes. */
  Optional<String> inlineText(MediaType type, int most) throws IOException {
    if (bytes.size() > most) {
      return Optional.empty();
    }
    byte[] all = bytes.bytes();
    return TextDecoding.strict(all, UTF_8)
        .filter(
            text ->
                TextDecoding.strict(all, type.charset().orElse(UTF_8))
                    .filter(text::equals)
                    .isPresent())
        .filter(
            text ->
                !text.contains("{{")
                    && text.chars()
                        .noneMatch(
                            c -> c == 0xFEFF || (c < ' ' && c != '\n' && c != '\r' && c != '\t')));
  }
}

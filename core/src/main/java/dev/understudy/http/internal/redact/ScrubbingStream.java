package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Part;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import dev.understudy.http.internal.stream.ByteAccumulator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Passes a decoded body on without its secrets, in bounded memory. Closing it ends the body, and
 * leaves the destination open.
 */
public final class ScrubbingStream extends OutputStream {
  private static final int MAX_DEPTH = 4;
  private static final int BLOCK = 8192;

  private interface Sink {
    void accept(ByteBuffer piece) throws IOException;

    void end() throws IOException;
  }

  private final MediaType type;
  private final Redactor redactor;
  private final OutputStream out;
  private final int depth;
  private final ByteArrayOutputStream head = new ByteArrayOutputStream();
  private @Nullable Sink sink;

  private ScrubbingStream(MediaType type, Redactor redactor, OutputStream out, int depth) {
    this.type = type;
    this.redactor = redactor;
    this.out = out;
    this.depth = depth;
  }

  /**
   * Copies a body, and tells whether anything was replaced. If not, keep the original: re-encoding
   * may have changed its bytes.
   */
  public static boolean copy(InputStream in, MediaType type, Redactor redactor, OutputStream out)
      throws IOException {
    long before = redactor.replaced();
    ScrubbingStream stream = new ScrubbingStream(type, redactor, out, 0);
    try (in) {
      in.transferTo(stream);
      stream.close();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (BodyFormatException | LimitExceededException e) {
      throw new UnreadableBodyException(e.getMessage(), e);
    }
    return redactor.replaced() > before;
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    if (sink != null) {
      sink.accept(ByteBuffer.wrap(bytes, offset, length));
    } else {
      head.write(bytes, offset, length);
      if (head.size() >= SniffedContent.HEAD) {
        start();
      }
    }
  }

  @Override
  public void close() throws IOException {
    if (sink != null || head.size() > 0) {
      (sink == null ? start() : sink).end();
    }
  }

  private Sink start() throws IOException {
    byte[] bytes = head.toByteArray();
    SniffedContent sniffed = SniffedContent.of(type, bytes);
    Charset charset = !sniffed.isText() && redactor.isForLog() ? ISO_8859_1 : sniffed.charset();
    Sink chosen =
        type.isMultipart()
            ? new MultipartSink()
            : charset == null ? new BinarySink() : new TextSink(charset, sniffed.first());
    sink = chosen;
    chosen.accept(ByteBuffer.wrap(bytes));
    return chosen;
  }

  private Scrubber chain(char first, Scrubber last) {
    String essence = type.essence();
    boolean forLog = redactor.isForLog();
    if (!forLog && (essence.endsWith("script") || essence.equals("text/css"))) {
      return SecretShapes.tokensOnly(redactor, redactor.known(last));
    }
    boolean page = essence.equals("text/html");
    Scrubber unnamed = redactor.unnamed(last);
    Scrubber values = page ? redactor.settings(SettingFinder.Syntax.PAGE, unnamed) : unnamed;
    XmlScrubber.Syntax markup = page ? XmlScrubber.Syntax.HTML : XmlScrubber.Syntax.XML;
    Scrubber urls =
        page && redactor.readsFreeText() && !forLog
            ? new PairScrubber(redactor, PairScrubber.Syntax.PAGE, values)
            : new PairScrubber(
                redactor,
                PairScrubber.Syntax.EMBEDDED,
                // An INI file starts like a JSON array.
                redactor.settings(
                    first == '[' && !type.isJson()
                        ? SettingFinder.Syntax.LINES
                        : SettingFinder.Syntax.EMBEDDED,
                    values));
    if (first == '{' || first == '[' || type.isJson()) {
      return new JsonScrubber(redactor, 0, urls);
    } else if (first == '<') {
      return new XmlScrubber(
          redactor, markup, 0, forLog ? new JsonScrubber(redactor, 0, urls) : urls);
    } else if (type.isForm()) {
      return new PairScrubber(redactor, PairScrubber.Syntax.FORM, values);
    }
    Scrubber settings =
        redactor.settings(
            essence.matches(".*ya?ml") ? SettingFinder.Syntax.YAML : SettingFinder.Syntax.LINES,
            values);
    Scrubber text =
        new JsonScrubber(
            redactor, 0, new PairScrubber(redactor, PairScrubber.Syntax.TEXT, settings));
    if (type.isEventStream()) {
      return new XmlScrubber(redactor, XmlScrubber.Syntax.EVENTS, 0, text);
    }
    return forLog ? new XmlScrubber(redactor, markup, 0, text) : text;
  }

  private void pass(byte[] bytes) {
    try {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private final class TextSink implements Sink {
    private final StringBuilder clean = new StringBuilder();
    private final CharBuffer chars = CharBuffer.allocate(BLOCK);
    private final ByteBuffer undecoded = ByteBuffer.allocate(BLOCK);
    private final CharsetDecoder decoder;
    private final Scrubber scrubber;
    private final Writer writer;

    TextSink(Charset charset, char first) {
      decoder =
          charset
              .newDecoder()
              .onMalformedInput(CodingErrorAction.REPLACE)
              .onUnmappableCharacter(CodingErrorAction.REPLACE);
      scrubber = chain(first, Scrubber.into(clean));
      writer = new OutputStreamWriter(out, charset);
    }

    @Override
    public void accept(ByteBuffer piece) throws IOException {
      while (piece.hasRemaining()) {
        int count = Math.min(piece.remaining(), undecoded.remaining());
        undecoded.put(piece.slice(piece.position(), count));
        piece.position(piece.position() + count);
        decode(false);
      }
    }

    private void decode(boolean last) throws IOException {
      decoder.decode(undecoded.flip(), chars, last);
      undecoded.compact();
      scrubber.put(chars.flip());
      chars.clear();
      if (last) {
        scrubber.end();
      }
      writer.append(clean);
      clean.setLength(0);
    }

    @Override
    public void end() throws IOException {
      decode(true);
      writer.flush();
    }
  }

  /** Binary data cannot be edited safely, so it is refused if it contains a known secret. */
  private final class BinarySink implements Sink {
    private final List<String> secrets = redactor.values();
    private String tail = "";

    @Override
    public void accept(ByteBuffer piece) throws IOException {
      byte[] bytes = new ByteAccumulator().add(piece).toArray();
      if (!secrets.isEmpty()) {
        String text = tail + new String(bytes, ISO_8859_1);
        if (secrets.stream().anyMatch(text::contains)) {
          throw new UnreadableBodyException("it is binary and holds a secret", null);
        }
        tail = text.substring(Math.max(0, text.length() - secrets.get(0).length()));
      }
      out.write(bytes);
    }

    @Override
    public void end() {}
  }

  private final class MultipartSink implements Sink, MultipartParser.Listener {
    private final MultipartParser parser = new MultipartParser(type, Limits.defaults(), this);
    private final StringBuilder secret = new StringBuilder();

    /** Null within a secret field. */
    private @Nullable ScrubbingStream part;

    @Override
    public void accept(ByteBuffer piece) {
      parser.feed(piece);
    }

    @Override
    public void end() {
      parser.end();
    }

    @Override
    public void framing(byte[] bytes) {
      pass(bytes);
    }

    @Override
    public void partStart(Headers headers) {
      if (depth >= MAX_DEPTH) {
        throw new BodyFormatException("its parts are nested too deeply", null);
      }
      boolean isSecret =
          Part.of(headers, Body.empty()).name().filter(redactor::isField).isPresent();
      part =
          isSecret
              ? null
              : new ScrubbingStream(
                  MediaType.parse(headers.first("Content-Type").orElse("")),
                  redactor,
                  out,
                  depth + 1);
    }

    @Override
    public void partData(byte[] bytes) {
      try {
        if (part != null) {
          part.write(bytes, 0, bytes.length);
        } else if (secret.length() < Scrubber.MAX_HELD) {
          secret.append(new String(bytes, ISO_8859_1));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void partEnd() {
      try {
        if (part != null) {
          part.close();
        } else if (!secret.isEmpty()) {
          pass(redactor.hide(secret).getBytes(US_ASCII));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      secret.setLength(0);
    }
  }
}

package dev.understudy.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.FileSink;
import dev.understudy.http.internal.stream.PublisherInputStream;
import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.http.internal.text.XmlDeclaration;
import dev.understudy.http.internal.text.XmlParser;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;

/**
 * The bytes of a message, with their media type.
 *
 * <p>A body is <em>repeatable</em> (bytes, a file, a resource) or <em>one-shot</em> (a stream).
 * Reading a one-shot body twice fails, and whoever does not read it closes it. A body from the
 * network may be either kind: {@link #buffer()} it to read it more than once.
 *
 * <p>{@link #bytes()}, {@link #text()} and the other methods that return content hold the whole
 * body in memory, up to {@link Limit#BUFFERED_BODY}, and wait for it unless it {@link #isBuffered()
 * is buffered}. Waiting on an I/O thread fails at once.
 */
public final class Body implements AutoCloseable {
  private static final Supplier<Headers> NO_TRAILERS = Headers::empty;
  private static final Body EMPTY = of(new BodySource.Bytes(new byte[0]), null);

  private final BodySource content;
  private final @Nullable String contentType;
  private final Supplier<Headers> trailers;
  private final BodyReadOptions reading;

  private Body(
      BodySource content,
      @Nullable String contentType,
      Supplier<Headers> trailers,
      BodyReadOptions reading) {
    this.content = content;
    this.contentType = contentType;
    this.trailers = trailers;
    this.reading = reading;
  }

  private static Body of(BodySource content, @Nullable String contentType) {
    return new Body(content, contentType, NO_TRAILERS, BodyReadOptions.DEFAULT);
  }

  private Body with(BodyReadOptions other) {
    return other == reading ? this : new Body(content, contentType, trailers, other);
  }

  /** Returns the body without bytes. */
  public static Body empty() {
    return EMPTY;
  }

  /** Creates a body from a copy of these bytes, without a media type. */
  public static Body bytes(byte[] bytes) {
    return wrap(bytes.clone());
  }

  /** Creates a body that shares this array, which must not change afterwards. */
  public static Body wrap(byte[] bytes) {
    return of(new BodySource.Bytes(bytes), null);
  }

  /** Creates a {@code text/plain} body in UTF-8. */
  public static Body text(String text) {
    return text(text, "text/plain; charset=utf-8");
  }

  /** Creates a body of this media type, in the charset that the type declares or else UTF-8. */
  public static Body text(String text, String contentType) {
    return of(
        new BodySource.Bytes(text.getBytes(MediaType.parse(contentType).charset().orElse(UTF_8))),
        contentType);
  }

  /** Creates a {@code text/html} body in UTF-8. The markup is sent as it is. */
  public static Body html(String html) {
    return text(html, "text/html; charset=utf-8");
  }

  /**
   * Writes an object as {@code application/json}. A string becomes a JSON string; for text that is
   * JSON already, use {@link #text(String, String)}.
   */
  public static Body json(@Nullable Object value) {
    return json(value, DefaultJsonCodec.LENIENT);
  }

  /** Writes an object as {@code application/json} with this codec. */
  public static Body json(@Nullable Object value, JsonCodec codec) {
    return of(new BodySource.Bytes(codec.write(value)), "application/json");
  }

  /** Writes a document as {@code application/xml} in UTF-8. */
  public static Body xml(Document document) {
    return of(new BodySource.Bytes(XmlParser.write(document)), "application/xml; charset=utf-8");
  }

  /**
   * Creates an {@code application/xml} body from markup, which is not checked. It is encoded as its
   * XML declaration says, or else in UTF-8.
   *
   * @throws IllegalArgumentException if the declared encoding is unknown, or cannot hold the text
   */
  public static Body xml(String xml) {
    return text(xml, "application/xml; charset=" + XmlDeclaration.encodingFor(xml));
  }

  /** Creates an {@code application/x-www-form-urlencoded} body. */
  public static Body form(Form form) {
    return text(form.encode(), "application/x-www-form-urlencoded");
  }

  /** Creates a multipart body that streams its parts. It is repeatable if they all are. */
  public static Body multipart(Multipart multipart) {
    return MultipartFormat.write(multipart);
  }

  /**
   * Creates a repeatable body that streams a file, with the media type that its name suggests.
   *
   * @throws UncheckedIOException if there is no such file
   */
  public static Body file(Path file) {
    return file(file, 0, Sources.sizeOf(file));
  }

  /** Creates a repeatable body that streams {@code length} bytes of a file from {@code offset}. */
  public static Body file(Path file, long offset, long length) {
    if (offset < 0 || length < 0) {
      throw new IllegalArgumentException("The offset and length must not be negative");
    }
    return of(
        new BodySource.Repeatable(Sources.file(file, offset, length), length),
        MediaType.forFileName(file.toString()));
  }

  /**
   * Creates a repeatable body that streams a resource of the context class loader, with the media
   * type that its name suggests.
   *
   * @throws IllegalArgumentException if there is no such resource
   */
  public static Body resource(String name) {
    URL url = Sources.resource(name);
    return of(
        new BodySource.Repeatable(Sources.blocking(url::openStream), Sources.sizeOf(url)),
        MediaType.forFileName(name));
  }

  /** Creates a one-shot body. A worker thread reads the stream on demand, and closes it. */
  public static Body stream(InputStream in) {
    return stream(in, -1);
  }

  /** Creates a one-shot body that fails unless it has {@code length} bytes; -1 is unknown. */
  public static Body stream(InputStream in, long length) {
    return stream(Sources.blocking(in), length);
  }

  /** Creates a one-shot body. The publisher must not touch a buffer after handing it on. */
  public static Body stream(Flow.Publisher<ByteBuffer> publisher) {
    return stream(publisher, -1);
  }

  /** Creates a one-shot body that fails unless it has {@code length} bytes; -1 is unknown. */
  public static Body stream(Flow.Publisher<ByteBuffer> publisher, long length) {
    return of(new OneShotSource(publisher, length), null);
  }

  /** Creates a body from a publisher that gives each subscriber the same bytes; -1 is unknown. */
  public static Body repeatable(Flow.Publisher<ByteBuffer> publisher, long length) {
    return of(new BodySource.Repeatable(publisher, length), null);
  }

  /** The number of bytes, or -1 if that is not known before reading. */
  public long length() {
    return content.length();
  }

  /** The media type with its parameters. */
  public Optional<String> contentType() {
    return Optional.ofNullable(contentType);
  }

  /** Whether it can be read more than once. */
  public boolean isRepeatable() {
    return !(content instanceof OneShotSource);
  }

  /** Whether all of it is in memory, so that reading never waits. */
  public boolean isBuffered() {
    return content instanceof BodySource.Bytes;
  }

  /** The fields that follow the bytes. Those of a stream are empty until it has been read. */
  public Headers trailers() {
    return trailers.get();
  }

  /** The limits that reading into memory observes: those of the server or client it came from. */
  public Limits limits() {
    return reading.limits;
  }

  /** Returns the same bytes with another media type, or none. */
  public Body withContentType(@Nullable String contentType) {
    return Objects.equals(contentType, this.contentType)
        ? this
        : new Body(content, contentType, trailers, reading);
  }

  /**
   * Returns the same bytes marked as a response's, so a failure to read them is not a client error.
   */
  Body asResponse() {
    return with(reading.asResponse());
  }

  /** Returns the same bytes followed by trailers, which are asked for again after the last byte. */
  public Body withTrailers(Supplier<Headers> trailers) {
    return new Body(content, contentType, trailers, reading);
  }

  /** Returns the same bytes under other limits. */
  public Body withLimits(Limits limits) {
    return with(reading.withLimits(limits));
  }

  /** Returns the same bytes, to be read as JSON by this codec. */
  public Body withJsonCodec(JsonCodec codec) {
    return with(reading.withCodec(codec));
  }

  /**
   * Returns a one-shot body with other bytes and this one's media type, trailers, limits and codec:
   * what a filter needs to change a stream. The length is -1 if unknown.
   */
  public Body withStream(Flow.Publisher<ByteBuffer> publisher, long length) {
    return new Body(new OneShotSource(publisher, length), contentType, trailers, reading);
  }

  /** The bytes with backpressure. A subscriber may keep each buffer, and must not write to it. */
  public Flow.Publisher<ByteBuffer> publisher() {
    return content;
  }

  /**
   * Reads all of it into memory without blocking, and gives a buffered body. Past {@link
   * Limit#BUFFERED_BODY} it fails with a {@link LimitExceededException}, and closes this one.
   */
  public CompletableFuture<Body> buffer() {
    if (isBuffered()) {
      return completedFuture(this);
    }
    return reading
        .collect(content)
        .thenApply(bytes -> new Body(new BodySource.Bytes(bytes), contentType, trailers, reading));
  }

  /** Combines the pieces as they arrive. The step must not block; cancelling stops the stream. */
  public <T> CompletableFuture<T> fold(T initial, BiFunction<T, ByteBuffer, T> step) {
    return Sinks.fold(content, initial, step);
  }

  /** Streams it into a file, which appears or is replaced only once the body is whole. */
  public CompletableFuture<Path> saveTo(Path file) {
    return saveTo(file, written -> {});
  }

  /**
   * Like {@link #saveTo(Path)}; a worker thread tells {@code progress} the bytes written so far.
   */
  public CompletableFuture<Path> saveTo(Path file, LongConsumer progress) {
    return FileSink.save(content, file, progress);
  }

  /** The bytes as a blocking stream, without a size limit. The caller closes it. */
  public InputStream inputStream() {
    return content instanceof BodySource.Bytes bytes
        ? new ByteArrayInputStream(bytes.array)
        : PublisherInputStream.of(content);
  }

  /** A copy of all the bytes. */
  public byte[] bytes() {
    return isBuffered() ? array().clone() : array();
  }

  /** All the bytes as a read-only buffer, which for a buffered body costs no copy. */
  public ByteBuffer byteBuffer() {
    return ByteBuffer.wrap(array()).asReadOnlyBuffer();
  }

  private byte[] array() {
    if (content instanceof BodySource.Bytes bytes) {
      return bytes.array;
    }
    Threads.checkMayBlock("Reading a body that is not buffered");
    return Futures.await(reading.collect(content));
  }

  /** The text, decoded by its byte order mark, else its declared charset, else as UTF-8. */
  public String text() {
    return TextDecoding.decode(array(), MediaType.of(this).charset().orElse(UTF_8));
  }

  /**
   * Reads JSON as a class. {@code Object.class} gives a tree of maps, lists and plain values; the
   * default codec also reads the {@code JsonNode} of Jackson 2 or 3.
   *
   * @throws BodyFormatException if it is not JSON, is {@code null}, or does not fit
   */
  public <T> T json(Class<T> type) {
    return reading.json(text(), type);
  }

  /**
   * Reads JSON as a generic type, as in {@code json(new JsonType<List<Repo>>() {})}.
   *
   * @throws BodyFormatException if it is not JSON, is {@code null}, or does not fit
   */
  public <T> T json(JsonType<T> type) {
    return reading.json(text(), type.type());
  }

  /**
   * Reads XML, with namespaces and without loading any external entity.
   *
   * @throws BodyFormatException if it is not well-formed
   */
  public Document xml() {
    return reading.parse(
        () -> XmlParser.parse(array(), MediaType.of(this).charset().orElse(null), limits()));
  }

  /** Reads URL-encoded fields, up to {@link Limit#FORM_FIELDS}. A stray percent sign stays. */
  public Form form() {
    return reading.parse(
        () -> Form.parse(text(), MediaType.of(this).charset().orElse(UTF_8), limits()));
  }

  /**
   * Reads the parts, each into memory.
   *
   * @throws BodyFormatException if the media type names no boundary, or the parts are malformed
   */
  public Multipart multipart() {
    return reading.parse(() -> MultipartFormat.read(this));
  }

  /** Stops a stream and frees what is behind it. It does nothing to a repeatable body. */
  @Override
  public void close() {
    if (content instanceof OneShotSource stream) {
      stream.close();
    }
  }

  /** Buffered bodies are equal when their bytes are; any other equals only its own copies. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Body that
        && (content == that.content
            || (isBuffered() && that.isBuffered() && Arrays.equals(array(), that.array())));
  }

  @Override
  public int hashCode() {
    return isBuffered() ? Arrays.hashCode(array()) : System.identityHashCode(content);
  }

  /** The size and media type; never the content. */
  @Override
  public String toString() {
    return "("
        + (length() < 0 ? "a stream" : length() + " bytes")
        + (contentType == null ? "" : " of " + contentType)
        + ")";
  }
}

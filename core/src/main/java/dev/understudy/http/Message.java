package dev.understudy.http;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Request} and a {@link Response} share: headers, a body and attributes. Messages are
 * immutable; each {@code with} method returns a copy, which shares the body.
 *
 * @param <M> the kind of message
 */
public abstract class Message<M extends Message<M>> {
  /** A chain of attributes, newest first. */
  record Attributes(Attribute<?> key, Object value, @Nullable Attributes older) {}

  final Headers headers;
  final Body body;
  final @Nullable Attributes attributes;

  Message(Headers headers, Body body, @Nullable Attributes attributes) {
    this.headers = requireNonNull(headers, "headers");
    this.body = body;
    this.attributes = attributes;
  }

  abstract M copy(Headers headers, Body body, @Nullable Attributes attributes);

  /** All header fields. */
  public final Headers headers() {
    return headers;
  }

  /** The first value of a header. */
  public final Optional<String> header(String name) {
    return headers.first(name);
  }

  /** The body, labelled with this message's {@code Content-Type}. */
  public final Body body() {
    return body.withContentType(headers.first("Content-Type").orElse(null));
  }

  /** The value of an attribute. */
  @SuppressWarnings("unchecked") // withAttribute pairs each key with a value of its type.
  public final <T> Optional<T> attribute(Attribute<T> key) {
    for (Attributes at = attributes; at != null; at = at.older()) {
      if (at.key() == key) {
        return Optional.of((T) at.value());
      }
    }
    return Optional.empty();
  }

  /** Returns a copy with exactly these headers. */
  public final M withHeaders(Headers headers) {
    return copy(headers, body, attributes);
  }

  /** Returns a copy with this one value for a header. */
  public final M withHeader(String name, String value) {
    return withHeaders(headers.with(name, value));
  }

  /** Returns a copy with one more header field. */
  public final M withAddedHeader(String name, String value) {
    return withHeaders(headers.withAdded(name, value));
  }

  /** Returns a copy without a header. */
  public final M withoutHeader(String name) {
    return withHeaders(headers.without(name));
  }

  /**
   * Returns a copy with another body; the old one is not closed. The body's media type becomes the
   * {@code Content-Type} unless that was set explicitly, and a {@code Content-Length} is kept true.
   */
  public final M withBody(Body body) {
    Headers next = headers;
    Optional<String> type = body.contentType();
    if (type.isPresent()) {
      Optional<String> current = header("Content-Type");
      if (current.isEmpty() || (!current.equals(type) && current.equals(this.body.contentType()))) {
        next = next.with("Content-Type", type.get());
      }
    }
    long length = body.length();
    if (length < 0) {
      next = next.without("Content-Length");
    } else if (length != this.body.length() && next.contains("Content-Length")) {
      next = next.with("Content-Length", Long.toString(length));
    }
    return copy(next, body, attributes);
  }

  /** Returns a copy with a value for an attribute. */
  public final <T> M withAttribute(Attribute<T> key, T value) {
    return copy(headers, body, new Attributes(key, requireNonNull(value, "value"), attributes));
  }

  /** Reads the body into memory, as {@link Body#buffer()} does, and gives a copy that holds it. */
  public final CompletableFuture<M> buffer() {
    return body.buffer().thenApply(buffered -> copy(headers, buffered, attributes));
  }

  final String describe(String startLine) {
    return startLine
        + (headers.isEmpty() ? "" : "\n" + headers)
        + (body.length() == 0 ? "" : "\n\n" + body());
  }
}

package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Something that an operator looks at: a body, a header's value, the result of an expression, or
 * the absence of one. It caches its parsed forms. Not thread-safe.
 */
public final class MatchInput {
  /** Parses values. It is also the key under which its result is cached. */
  interface Format<T> {
    /** Empty if the value is not in this format. */
    Optional<T> read(MatchInput value);
  }

  private static final Format<DefinitionNode> JSON = MatchInput::readJson;

  private final Limits limits;
  private final boolean absent;
  private final @Nullable Charset charset;
  private @Nullable String text;
  private byte @Nullable [] bytes;
  private @Nullable Map<Format<?>, Object> parsed;

  private MatchInput(
      @Nullable String text, byte @Nullable [] bytes, @Nullable Charset charset, Limits limits) {
    this.text = text;
    this.bytes = bytes;
    this.charset = charset;
    this.limits = limits;
    this.absent = text == null && bytes == null;
  }

  /** Wraps text; null is absent. */
  public static MatchInput of(@Nullable String text, Limits limits) {
    return new MatchInput(text, null, null, limits);
  }

  /** Wraps bytes, which are text in the declared charset or else in UTF-8. */
  public static MatchInput of(byte[] bytes, @Nullable Charset declared, Limits limits) {
    return new MatchInput(null, bytes, declared, limits);
  }

  public boolean isAbsent() {
    return absent;
  }

  /**
   * The text; empty if absent.
   *
   * @throws LimitExceededException if decoding it would take more than {@link Limit#BUFFERED_TOTAL}
   */
  public String text() {
    if (text == null) {
      text = bytes == null ? "" : decode(bytes);
    }
    return text;
  }

  /** Beyond ASCII, the JDK fills two bytes for each one that it is given, and then copies them. */
  private String decode(byte[] encoded) {
    long needed = 4L * encoded.length;
    if (needed > limits.get(Limit.BUFFERED_TOTAL)
        && encoded.length > Sources.PIECE
        && IntStream.range(0, encoded.length).anyMatch(i -> encoded[i] < 0)) {
      limits.check(Limit.BUFFERED_TOTAL, needed, "The memory that the body needs as text");
    }
    return new String(encoded, charset == null ? UTF_8 : charset);
  }

  /** The bytes, not a copy; none if absent. */
  public byte[] bytes() {
    if (bytes == null) {
      bytes = text().getBytes(UTF_8);
    }
    return bytes;
  }

  /** The text as JSON, unless it is malformed. The tree is shared: copy it before changing it. */
  public Optional<DefinitionNode> json() {
    return as(JSON);
  }

  Limits limits() {
    return limits;
  }

  /** Whether these are bytes of an undeclared charset that is not UTF-8. */
  boolean hasUnknownCharset() {
    return charset == null && bytes != null && text().indexOf('\uFFFD') >= 0;
  }

  /** Whether the first character, apart from white space and a byte order mark, opens a tag. */
  boolean looksLikeXml() {
    String all = text();
    for (int i = 0; i < all.length(); i++) {
      char c = all.charAt(i);
      if (c > ' ' && c != '\uFEFF' && c != '\uFFFD') {
        return c == '<';
      }
    }
    return false;
  }

  /**
   * Parses the value, or returns the cached result.
   *
   * @throws LimitExceededException each time, if the value is over a limit
   */
  @SuppressWarnings("unchecked") // Each format is stored with its own result.
  <T> Optional<T> as(Format<T> format) {
    if (absent) {
      return Optional.empty();
    }
    if (parsed == null) {
      parsed = new HashMap<>(4);
    }
    Object result = parsed.get(format);
    if (result == null) {
      try {
        result = format.read(this);
      } catch (LimitExceededException e) {
        result = e;
      }
      parsed.put(format, result);
    }
    if (result instanceof LimitExceededException e) {
      throw e;
    }
    return (Optional<T>) result;
  }

  private Optional<DefinitionNode> readJson() {
    try {
      return looksLikeXml()
          ? Optional.empty()
          : Optional.of(DefinitionNode.of(Json.readData(text(), limits)));
    } catch (DefinitionException e) {
      if (e.getCause() instanceof LimitExceededException over) {
        throw over;
      }
      return Optional.empty();
    }
  }
}

package dev.understudy.http;

import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.Sinks;
import java.lang.reflect.Type;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How a body is read into memory and parsed: under which limits, by which JSON codec, and whether a
 * failure counts as the caller's or an upstream service's.
 */
final class BodyReadOptions {
  static final BodyReadOptions DEFAULT = new BodyReadOptions(Limits.defaults(), null, false);
  private static final BodyReadOptions DEFAULT_OF_RESPONSE =
      new BodyReadOptions(Limits.defaults(), null, true);

  final Limits limits;
  private final @Nullable JsonCodec codec;
  private final boolean ofResponse;

  private BodyReadOptions(Limits limits, @Nullable JsonCodec codec, boolean ofResponse) {
    this.limits = limits;
    this.codec = codec;
    this.ofResponse = ofResponse;
  }

  BodyReadOptions asResponse() {
    if (ofResponse) {
      return this;
    }
    return this == DEFAULT ? DEFAULT_OF_RESPONSE : new BodyReadOptions(limits, codec, true);
  }

  BodyReadOptions withLimits(Limits other) {
    return other == limits ? this : new BodyReadOptions(other, codec, ofResponse);
  }

  BodyReadOptions withCodec(JsonCodec other) {
    return new BodyReadOptions(limits, other, ofResponse);
  }

  CompletableFuture<byte[]> collect(BodySource content) {
    CompletableFuture<byte[]> all =
        Sinks.collect(content, content.length(), limits, Limit.BUFFERED_BODY);
    return ofResponse
        ? all.exceptionally(
            failure -> {
              throw Futures.unchecked(UpstreamFailures.upstream(failure));
            })
        : all;
  }

  <T> T parse(Supplier<T> parser) {
    try {
      return parser.get();
    } catch (HttpException e) {
      throw ofResponse ? UpstreamFailures.upstream(e) : e;
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The callers tie T to the type.
  <T> T json(String text, Type type) {
    return (T) parse(() -> readJson(text, type));
  }

  private Object readJson(String text, Type type) {
    JsonCodec reader = codec == null ? DefaultJsonCodec.LENIENT : codec;
    Object value =
        reader instanceof DefaultJsonCodec own
            ? own.read(text, type, limits)
            : reader.read(text, type);
    if (value == null) {
      throw new BodyFormatException("The body is JSON's null, not a " + type.getTypeName(), null);
    }
    return value;
  }
}

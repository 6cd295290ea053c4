package dev.understudy.http;

import dev.understudy.http.internal.Blame;
import dev.understudy.http.internal.Futures;
import dev.understudy.http.internal.Sinks;
import java.lang.reflect.Type;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How a body is read into memory and parsed: under which limits, by which JSON codec, and who is to
 * blame if that fails.
 */
final class Reading {
  static final Reading DEFAULT = new Reading(Limits.defaults(), null, false);
  private static final Reading DEFAULT_OF_RESPONSE = new Reading(Limits.defaults(), null, true);

  final Limits limits;
  private final @Nullable JsonCodec codec;
  private final boolean ofResponse;

  private Reading(Limits limits, @Nullable JsonCodec codec, boolean ofResponse) {
    this.limits = limits;
    this.codec = codec;
    this.ofResponse = ofResponse;
  }

  Reading asResponse() {
    if (ofResponse) {
      return this;
    }
    return this == DEFAULT ? DEFAULT_OF_RESPONSE : new Reading(limits, codec, true);
  }

  Reading withLimits(Limits other) {
    return other == limits ? this : new Reading(other, codec, ofResponse);
  }

  Reading withCodec(JsonCodec other) {
    return new Reading(limits, other, ofResponse);
  }

  CompletableFuture<byte[]> collect(Content content) {
    CompletableFuture<byte[]> all =
        Sinks.collect(content, content.length(), limits, Limit.BUFFERED_BODY);
    return ofResponse
        ? all.exceptionally(
            failure -> {
              throw Futures.unchecked(Blame.upstream(failure));
            })
        : all;
  }

  <T> T parse(Supplier<T> parser) {
    try {
      return parser.get();
    } catch (HttpException e) {
      throw ofResponse ? Blame.upstream(e) : e;
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The callers tie T to the type.
  <T> T json(String text, Type type) {
    return (T) parse(() -> readJson(text, type));
  }

  private Object readJson(String text, Type type) {
    Object value = (codec == null ? JacksonCodec.of(limits) : codec).read(text, type);
    if (value == null) {
      throw new BodyFormatException("The body is JSON's null, not a " + type.getTypeName(), null);
    }
    return value;
  }
}

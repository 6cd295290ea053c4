package dev.understudy.stubs.internal.conversation;

import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.json.Json;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The part of a gRPC request that chooses its recording, and that the stub's body pattern holds. It
 * is no more than the client had sent when the service began to answer, so replay never waits for a
 * client that is waiting too.
 *
 * @param firstMessage the SHA-256 of the first message with its prefix
 */
public record GrpcOpening(Extent extent, String firstMessage) {
  /** The key under {@code metadata.understudy} that marks a recorded call. */
  public static final String KEY = "grpc";

  /** The most bytes that an opening has. */
  public static final int MOST_BYTES = 1 << 20;

  /** How much of the request it is. */
  public enum Extent {
    NONE,
    FIRST,
    ALL
  }

  /** Reads the notes under a stub's {@code metadata.understudy}; null unless they mark a call. */
  public static @Nullable GrpcOpening in(@Nullable Object metadata) {
    if (metadata instanceof Map<?, ?> all
        && all.get("understudy") instanceof Map<?, ?> notes
        && notes.get(KEY) instanceof Map<?, ?> note) {
      Extent extent =
          "all".equals(note.get("opening"))
              ? Extent.ALL
              : "first".equals(note.get("opening")) ? Extent.FIRST : Extent.NONE;
      return new GrpcOpening(extent, String.valueOf(note.get("firstMessage")));
    }
    return null;
  }

  /** The opening that these bytes are. */
  public static GrpcOpening of(Extent extent, byte[] bytes) {
    return new GrpcOpening(extent, Sha256.of(firstOf(bytes)));
  }

  /** The first message with its prefix, or as much of it as there is. */
  public static byte[] firstOf(byte[] bytes) {
    return Arrays.copyOf(bytes, (int) Math.min(bytes.length, endOfFirst(bytes)));
  }

  /** How many bytes it takes to have the first message, as far as these tell. */
  public static long endOfFirst(byte[] bytes) {
    return GrpcFrames.PREFIX_BYTES
        + (bytes.length < GrpcFrames.PREFIX_BYTES ? 0 : GrpcFrames.lengthIn(bytes));
  }

  public Map<String, Object> toJson() {
    return Json.object(
        "opening",
        extent.name().toLowerCase(Locale.ROOT),
        "firstMessage",
        extent == Extent.NONE ? null : firstMessage);
  }
}

package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What applies to every kind of {@link Reply}: its delays, and the parameters of its templates. */
public record ReplyOptions(
    Map<String, Object> parameters,
    @Nullable Delay fixedDelay,
    @Nullable Delay randomDelay,
    @Nullable Dribble dribble) {
  /** Sends the body in chunks, spread over a time. */
  public record Dribble(int chunks, int totalMillis) {}

  static ReplyOptions of(DefinitionNode response) {
    return new ReplyOptions(
        response.get("transformerParameters").map(),
        Delay.fixed(response.get("fixedDelayMilliseconds")),
        Delay.distribution(response.get("delayDistribution")),
        dribbleOf(response.get("chunkedDribbleDelay")));
  }

  private static @Nullable Dribble dribbleOf(DefinitionNode dribble) {
    dribble.allowOnly("numberOfChunks", "totalDuration");
    return dribble.isPresent()
        ? new Dribble(
            Math.max(1, dribble.get("numberOfChunks").integer()),
            Math.max(0, dribble.get("totalDuration").integer()))
        : null;
  }

  /** How long to hold the answer back. Each kind of delay replaces the global one of its kind. */
  public long delayMillis(GlobalSettings settings) {
    Delay fixed = fixedDelay == null ? settings.fixedDelay() : fixedDelay;
    Delay random = randomDelay == null ? settings.randomDelay() : randomDelay;
    return (fixed == null ? 0 : fixed.millis()) + (random == null ? 0 : random.millis());
  }
}

package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** A time to wait, drawn anew for each call. */
@FunctionalInterface
public interface Delay {
  long millis();

  /** Reads a number of milliseconds; null if it is missing. */
  static @Nullable Delay fixed(DefinitionNode millis) {
    if (!millis.isPresent()) {
      return null;
    }
    long value = Math.max(0, millis.longValue());
    return () -> value;
  }

  /** Reads a distribution; null if it is missing. */
  static @Nullable Delay distribution(DefinitionNode delay) {
    if (!delay.isPresent()) {
      return null;
    }
    return switch (delay.get("type").oneOf("lognormal", "uniform", "fixed")) {
      case "lognormal" -> logNormal(delay.allowOnly("type", "median", "sigma", "maxValue"));
      case "uniform" -> uniform(delay.allowOnly("type", "lower", "upper"));
      default -> fixed(delay.allowOnly("type", "milliseconds").get("milliseconds"));
    };
  }

  private static Delay uniform(DefinitionNode delay) {
    int lower = delay.get("lower").integer(0);
    int upper = delay.get("upper").integer(0);
    if (upper < lower) {
      throw delay.problem("upper must not be less than lower");
    }
    return () -> ThreadLocalRandom.current().nextLong(lower, upper + 1L);
  }

  private static Delay logNormal(DefinitionNode delay) {
    double median = delay.get("median").decimal(0);
    double sigma = delay.get("sigma").decimal(0);
    double most = delay.get("maxValue").decimal(Integer.MAX_VALUE);
    if (most < median) {
      throw delay.problem("maxValue must not be less than median");
    }
    return () -> {
      // Clamping instead of drawing again would pile delays up at the maximum.
      for (int draws = 0; draws < 16; draws++) {
        double millis = median * Math.exp(sigma * ThreadLocalRandom.current().nextGaussian());
        if (millis <= most) {
          return Math.round(millis);
        }
      }
      return (long) most;
    };
  }
}

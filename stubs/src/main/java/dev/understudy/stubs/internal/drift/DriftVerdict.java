package dev.understudy.stubs.internal.drift;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The result of checking one stub. */
public record DriftVerdict(String stub, Path file, Kind kind, List<String> details, Duration took) {
  /** The ways in which a check ends. */
  public enum Kind {
    AGREES,
    DRIFTED,
    FAILED,
    SKIPPED
  }
}

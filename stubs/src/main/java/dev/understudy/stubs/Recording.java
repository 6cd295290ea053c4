package dev.understudy.stubs;

import dev.understudy.stubs.internal.outcome.Advice;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.record.SaveResult;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * How the recording of one exchange ended: it has either a {@link #file()} or a {@link #problem()}.
 */
public final class Recording {
  private final SaveResult result;

  Recording(SaveResult result) {
    this.result = result;
  }

  /** The request's method. */
  public String method() {
    return result.method();
  }

  /**
   * The request's path and query, after its origin when recording per host, with secrets masked.
   */
  public String url() {
    return result.url();
  }

  /** The answer's status. */
  public int status() {
    return result.status();
  }

  /** The stub file that holds the exchange. */
  public Optional<Path> file() {
    return Optional.ofNullable(result.file());
  }

  /** Whether the same call had just had the same answer, so that no new file was needed. */
  public boolean isRepeat() {
    return result.repeat();
  }

  /** Why the exchange was not saved. The caller's answer is not affected by it. */
  public Optional<String> problem() {
    return Optional.ofNullable(result.problem());
  }

  /**
   * What this exchange shows will keep the recording from replaying, as lines that end in {@code
   * try: FLAGS} with the flags of {@code understudy record} that mend it. A recorder gives each
   * piece of advice once.
   */
  public List<String> advice() {
    return result.advice().stream().map(Advice::toString).toList();
  }

  CallOutcome outcome() {
    Path file = result.file();
    if (file != null || isRepeat()) {
      return CallOutcome.recorded(file == null ? "" : file.getFileName().toString());
    }
    return CallOutcome.forwarded("not recorded" + problem().map(cause -> ": " + cause).orElse(""));
  }

  /** One line for a log. */
  @Override
  public String toString() {
    return method()
        + " "
        + url()
        + " "
        + status()
        + file()
            .map(file -> (isRepeat() ? " same as " : " recorded as ") + file.getFileName())
            .orElseGet(() -> " not recorded: " + result.problem());
  }
}

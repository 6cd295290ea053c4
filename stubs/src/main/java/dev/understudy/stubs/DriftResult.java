package dev.understudy.stubs;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.drift.DriftVerdict;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * What came of checking one stub. It agrees with the service if it neither {@link #hasDrift()} nor
 * {@link #isSkipped()}.
 */
public final class DriftResult {
  private final DriftVerdict verdict;

  DriftResult(DriftVerdict verdict) {
    this.verdict = verdict;
  }

  /** The stub's name, or else its method and URL. */
  public String stub() {
    return verdict.stub();
  }

  /** The file that holds the stub. */
  public Path file() {
    return verdict.file();
  }

  /** Whether the stub could not be tried. */
  public boolean isSkipped() {
    return verdict.kind() == DriftVerdict.Kind.SKIPPED;
  }

  /** Whether the service answered differently or not at all, or the stub is malformed. */
  public boolean hasDrift() {
    return verdict.kind() == DriftVerdict.Kind.DRIFTED
        || verdict.kind() == DriftVerdict.Kind.FAILED;
  }

  /** Each difference, or why the stub failed or was skipped, as printable lines. */
  public List<String> details() {
    return verdict.details();
  }

  /** A line with the verdict, the stub and its file, followed by the details, indented. */
  @Override
  public String toString() {
    String word =
        String.format(Locale.ROOT, "%-8s", verdict.kind().name().toLowerCase(Locale.ROOT));
    return word
        + stub()
        + " ("
        + HttpSyntax.printable(String.valueOf(file().getFileName()))
        + ")"
        + details().stream().map(line -> "\n        " + line).collect(Collectors.joining());
  }
}

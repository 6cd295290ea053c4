package dev.understudy.stubs;

import dev.understudy.stubs.internal.drift.DriftVerdict;
import dev.understudy.stubs.internal.drift.JUnitReport;
import dev.understudy.stubs.internal.record.RecordingSession;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The results of a {@link DriftCheck}. */
public final class DriftReport {
  private final List<DriftVerdict> verdicts;

  DriftReport(List<DriftVerdict> verdicts) {
    this.verdicts = List.copyOf(verdicts);
  }

  /** One result for each stub, in the order of their files' paths. */
  public List<DriftResult> results() {
    return verdicts.stream().map(DriftResult::new).toList();
  }

  /** Whether any result {@link DriftResult#hasDrift() has drift}. Skipped stubs do not count. */
  public boolean hasDrift() {
    return results().stream().anyMatch(DriftResult::hasDrift);
  }

  /**
   * Writes a JUnit XML report with a test case for each stub, creating its folder if need be.
   *
   * @throws UncheckedIOException if the file cannot be written
   */
  public void writeJUnitXml(Path file) {
    try {
      Path folder = file.toAbsolutePath().getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.write(file, JUnitReport.of(verdicts));
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot write " + file + ": " + RecordingSession.describe(e), e);
    }
  }

  /** The counts, in one line. */
  @Override
  public String toString() {
    return verdicts.size()
        + (verdicts.size() == 1 ? " stub: " : " stubs: ")
        + count(DriftVerdict.Kind.AGREES)
        + " in agreement, "
        + count(DriftVerdict.Kind.DRIFTED)
        + " drifted, "
        + count(DriftVerdict.Kind.FAILED)
        + " failed, "
        + count(DriftVerdict.Kind.SKIPPED)
        + " skipped";
  }

  private long count(DriftVerdict.Kind kind) {
    return verdicts.stream().filter(verdict -> verdict.kind() == kind).count();
  }
}

package dev.understudy.stubs;

import dev.understudy.stubs.internal.drift.JUnitXml;
import dev.understudy.stubs.internal.drift.Verdict;
import dev.understudy.stubs.internal.record.Session;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The results of a {@link DriftCheck}. */
public final class DriftReport {
  private final List<Verdict> verdicts;

  DriftReport(List<Verdict> verdicts) {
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
      Files.write(file, JUnitXml.of(verdicts));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + file + ": " + Session.describe(e), e);
    }
  }

  /** The counts, in one line. */
  @Override
  public String toString() {
    return verdicts.size()
        + (verdicts.size() == 1 ? " stub: " : " stubs: ")
        + count(Verdict.Kind.AGREES)
        + " in agreement, "
        + count(Verdict.Kind.DRIFTED)
        + " drifted, "
        + count(Verdict.Kind.FAILED)
        + " failed, "
        + count(Verdict.Kind.SKIPPED)
        + " skipped";
  }

  private long count(Verdict.Kind kind) {
    return verdicts.stream().filter(verdict -> verdict.kind() == kind).count();
  }
}

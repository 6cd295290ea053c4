package dev.understudy.stubs;

import dev.understudy.stubs.internal.har.HarImport;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;

/** Makes stubs from an HTTP Archive (HAR), as browsers and API clients export them. */
public final class Har {
  private Har() {}

  /** Imports the entries for every host, as {@link #importInto(Path, Recorder, Predicate)} does. */
  public static Report importInto(Path file, Recorder recorder) {
    return importInto(file, recorder, host -> true);
  }

  /**
   * Saves an archive's entries by the recorder's rules, redaction included. It blocks, sends
   * nothing, and holds one entry in memory at a time.
   *
   * @param hosts chooses entries by their host, which it gets in lower case and without a port
   * @throws IllegalArgumentException if the file is not an archive; then nothing is saved
   * @throws UncheckedIOException if the file cannot be read
   */
  public static Report importInto(Path file, Recorder recorder, Predicate<String> hosts) {
    HarImport done = HarImport.run(file, recorder.session(), hosts);
    return new Report(done.imported(), done.files(), done.skipped(), done.warnings());
  }

  /** What an import did. */
  public static final class Report {
    private final int imported;
    private final List<Path> files;
    private final List<String> skipped;
    private final List<String> warnings;

    private Report(int imported, List<Path> files, List<String> skipped, List<String> warnings) {
      this.imported = imported;
      this.files = files;
      this.skipped = skipped;
      this.warnings = warnings;
    }

    /** How many entries were saved. */
    public int imported() {
      return imported;
    }

    /** The stub files that hold them. Identical entries share one. */
    public List<Path> files() {
      return files;
    }

    /**
     * One printable line for each entry that was not saved: its number, method and URL, and the
     * reason.
     */
    public List<String> skipped() {
      return skipped;
    }

    /** One line for each doubt about what was saved, such as a guess at the file's encoding. */
    public List<String> warnings() {
      return warnings;
    }

    /** The counts, in one line. */
    @Override
    public String toString() {
      return "Imported "
          + imported
          + (imported == 1 ? " entry" : " entries")
          + " into "
          + files.size()
          + (files.size() == 1 ? " stub file" : " stub files")
          + ", skipped "
          + skipped.size();
    }
  }
}

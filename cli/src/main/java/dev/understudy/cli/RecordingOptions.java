package dev.understudy.cli;

import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.Redaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** What goes into a recording, and what stays out. */
final class RecordingOptions {
  @Option(names = "--no-redact", description = "Save secrets as they are.")
  private boolean noRedact;

  @Option(
      names = "--redact",
      paramLabel = "NAME",
      split = ",",
      description = "One more header or field to treat as a secret. Repeatable.")
  private List<String> redacted = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "NAME",
      split = ",",
      description = "A header or field that only looks like a secret. Repeatable.")
  private List<String> kept = new ArrayList<>();

  @Option(
      names = "--match-header",
      paramLabel = "NAME",
      split = ",",
      description = "One more request header that tells calls apart. Repeatable.")
  private List<String> matched = new ArrayList<>();

  Recorder.Builder recorder(Path folder) {
    Redaction redaction =
        (noRedact ? Redaction.none() : Redaction.defaults())
            .with(redacted.toArray(String[]::new))
            .except(kept.toArray(String[]::new));
    Recorder.Builder recorder = Recorder.builder(folder).redaction(redaction);
    matched.forEach(recorder::matchHeader);
    return recorder;
  }
}

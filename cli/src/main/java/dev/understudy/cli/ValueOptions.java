package dev.understudy.cli;

import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.Stubs;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Which values of a recorded request may change. */
final class ValueOptions {
  @Option(
      names = "--varies",
      paramLabel = "NAME",
      description =
          "A field, parameter or header, a JSONPath, an XPath or a path template whose value may be any other on replay. Repeatable.")
  private List<String> varying = new ArrayList<>();

  @Option(names = "--exact", description = "Do not adapt recordings to new IDs, nonces and times.")
  private boolean exact;

  Stubs.Builder configure(Stubs.Builder stubs) {
    return stubs.varies(names()).exact(exact);
  }

  Recorder.Builder configure(Recorder.Builder recorder) {
    return recorder.varies(names()).exact(exact);
  }

  private String[] names() {
    if (exact && !varying.isEmpty()) {
      throw new IllegalArgumentException(
          "--exact turns off what --varies asks for; give only one of them");
    }
    return varying.toArray(String[]::new);
  }
}

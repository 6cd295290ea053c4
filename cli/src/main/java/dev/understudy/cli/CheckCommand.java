package dev.understudy.cli;

import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.DriftCheck;
import dev.understudy.stubs.DriftReport;
import dev.understudy.stubs.DriftResult;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Say which stubs no longer agree with the real service or its contract; exit 1 if any.")
final class CheckCommand implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "The folder that holds mappings/. Default: this one.")
  private Path folder = Path.of(".");

  @Option(names = "--target", paramLabel = "URL", description = "The real service's base URL.")
  private String target = "";

  @Option(
      names = "--contract",
      paramLabel = "FILE",
      description = "Check against this OpenAPI or WSDL document, with no network. Repeatable.")
  private List<Path> contracts = new ArrayList<>();

  @Option(names = "--strict", description = "Compare values too, not only the shape.")
  private boolean strict;

  @Option(
      names = "--all-methods",
      description =
          "Also send POST, PUT, DELETE and the like, which may change the service's data.")
  private boolean allMethods;

  @Option(
      names = {"-H", "--header"},
      paramLabel = "'NAME: VALUE'",
      description = "Send this header with each call, for credentials say. Repeatable.")
  private List<String> headers = new ArrayList<>();

  @Option(
      names = "--query",
      paramLabel = "NAME=VALUE",
      description = "Send this query parameter with each call. Repeatable.")
  private List<String> queries = new ArrayList<>();

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long one call may take. Default: 30s.")
  private Duration timeout = Duration.ofSeconds(30);

  @Option(
      names = "--junit-xml",
      paramLabel = "FILE",
      description = "Also write the results as JUnit XML.")
  private @Nullable Path junitXml;

  @Mixin private final UpstreamOptions reach = new UpstreamOptions();

  @Mixin final HelpOption help = new HelpOption();

  private final Terminal terminal;

  CheckCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (target.isEmpty() && contracts.isEmpty()) {
      throw new IllegalArgumentException(
          "Name the real service with --target URL, or its contract with --contract FILE");
    } else if (target.isEmpty() && junitXml != null) {
      throw new IllegalArgumentException("--junit-xml reports only a check against --target");
    }
    int status =
        contracts.isEmpty()
            ? 0
            : ContractTasks.check(FlagValues.existingFolder(folder), contracts, terminal);
    return target.isEmpty() ? status : Math.max(status, checkDrift());
  }

  private int checkDrift() throws IOException {
    DriftCheck.Builder check =
        DriftCheck.builder(FlagValues.existingFolder(folder), target)
            .strict(strict)
            .allMethods(allMethods)
            .timeout(timeout)
            .progress(
                (result, done, total) -> terminal.report("[" + done + "/" + total + "] " + result));
    headers.stream()
        .map(text -> FlagValues.pair("--header", text, ":", "'NAME: VALUE'"))
        .forEach(header -> check.header(header.getKey(), header.getValue().trim()));
    queries.stream()
        .map(text -> FlagValues.pair("--query", text, "=", "NAME=VALUE"))
        .forEach(query -> check.query(query.getKey(), query.getValue()));
    DriftReport report;
    try (Forwarder forwarder = forwarder()) {
      report = check.forwarder(forwarder).build().run();
    }
    if (report.results().isEmpty()) {
      throw new IllegalArgumentException(
          "There are no stubs to check in " + folder.resolve("mappings"));
    }
    terminal.report(report.toString());
    boolean triedNothing = report.results().stream().allMatch(DriftResult::isSkipped);
    if (triedNothing) {
      terminal.warn("No stub could be tried, so this check shows nothing");
    }
    if (junitXml != null) {
      report.writeJUnitXml(junitXml);
    }
    return report.hasDrift() || triedNothing ? 1 : 0;
  }

  /** The check's own timeout comes first, since it covers the body too. */
  private Forwarder forwarder() {
    return reach.forwarder().timeout(timeout.plusSeconds(1)).build();
  }
}

package dev.understudy.cli;

import dev.understudy.stubs.Har;
import dev.understudy.stubs.Recorder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Make stubs from a browser's HAR export, or from an OpenAPI or WSDL document.")
final class ImportCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "FILE", description = "The export or document.")
  private Path file = Path.of("");

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DIR",
      description = "The folder to write to, made if need be. Default: this one.")
  private Path folder = Path.of(".");

  @Option(
      names = "--host",
      paramLabel = "HOST",
      split = ",",
      description =
          "Import only calls to this host; *.example.com takes its subdomains. Repeatable.")
  private List<String> hosts = new ArrayList<>();

  @Option(
      names = "--per-host",
      description = "Make each stub match its host too, for use behind --forward.")
  private boolean perHost;

  @Mixin private final RecordingOptions recording = new RecordingOptions();

  @Mixin private final ValueOptions values = new ValueOptions();
  @Mixin final HelpOption help = new HelpOption();

  private final Terminal terminal;

  ImportCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (!Files.exists(file) || Files.isDirectory(file)) {
      throw new IllegalArgumentException("There is no file " + file);
    }
    if (ContractTasks.isContract(file)) {
      if (perHost || !hosts.isEmpty()) {
        throw new IllegalArgumentException("--host and --per-host apply only to a HAR export");
      }
      return ContractTasks.importStubs(file, folder, terminal);
    }
    // Refreshing, so that importing a file twice changes nothing.
    try (Recorder recorder =
        values.configure(recording.recorder(folder)).refresh(true).perHost(perHost).build()) {
      Har.Report report =
          Har.importInto(
              file,
              recorder,
              host -> hosts.isEmpty() || hosts.stream().anyMatch(wanted -> isHost(host, wanted)));
      report.warnings().forEach(terminal::warn);
      report.skipped().forEach(terminal::report);
      terminal.report(
          "Imported "
              + report.imported()
              + " of "
              + (report.imported() + report.skipped().size())
              + " entries into "
              + folder);
      if (report.imported() > 0) {
        terminal.report(
            ProxyInstructions.replay(
                folder,
                perHost
                    ? List.of("--forward", "--intercept-tls", "--offline", "--allow", "HOST")
                    : List.of()));
      }
      return report.imported() > 0 ? 0 : 1;
    }
  }

  private static boolean isHost(String host, String pattern) {
    String wanted = pattern.toLowerCase(Locale.ROOT);
    return wanted.startsWith("*.") ? host.endsWith(wanted.substring(1)) : host.equals(wanted);
  }
}

package dev.understudy.cli;

import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Answer from the stubs in DIR. A miss goes to the target, or gets a 404 that shows the nearest stub.")
final class ServeCommand extends ServerCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "The folder that holds mappings/ and __files/. Default: this one.")
  private Path folder = Path.of(".");

  @Mixin private final ValueOptions values = new ValueOptions();
  @Mixin private final StubOptions options = new StubOptions();

  @Mixin private final ContractOptions contracts = new ContractOptions();

  ServeCommand(Terminal terminal) {
    super(terminal);
  }

  @Override
  Path folder() {
    return FlagValues.existingFolder(folder);
  }

  @Override
  void configure(Stubs.Builder stubs, StubServer.Builder server, ProxyChain chain) {
    options.configure(values.configure(stubs.root(folder)), server);
    chain.upstream().ifPresent(stubs::fallback);
    contracts.configure(stubs, chain.upstream().isPresent(), limits(), terminal);
  }

  @Override
  List<String> describe(Stubs stubs, String url) {
    closeAtStop(() -> contracts.summarize(terminal));
    return Stream.concat(contracts.describe().stream(), describeStubs(stubs, url).stream())
        .toList();
  }

  private List<String> describeStubs(Stubs stubs, String url) {
    int count = stubs.size();
    if (count == 0) {
      if (folder.toAbsolutePath().normalize().endsWith("mappings")) {
        terminal.warn(
            "Stubs are read from DIR/mappings, so you may have meant the folder above " + folder);
      }
      return List.of(
          "No stubs yet: files saved in " + folder.resolve("mappings") + " take effect at once");
    }
    List<String> lines =
        new ArrayList<>(
            List.of("Serving " + count + (count == 1 ? " stub" : " stubs") + " from " + folder));
    lines.addAll(SuggestedCalls.in(folder, url));
    return lines;
  }
}

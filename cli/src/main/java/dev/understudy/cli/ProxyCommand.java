package dev.understudy.cli;

import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

@Command(description = "Forward everything to the target, unchanged.")
final class ProxyCommand extends ServerCommand {
  ProxyCommand(Terminal terminal) {
    super(terminal);
  }

  @Override
  @Nullable Path folder() {
    return null;
  }

  @Override
  void configure(Stubs.Builder stubs, StubServer.Builder server, ProxyChain chain) {
    stubs.fallback(upstream(chain));
  }

  @Override
  List<String> describe(Stubs stubs, String url) {
    return List.of();
  }
}

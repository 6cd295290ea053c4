package dev.understudy.cli;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.proxy.Forwarder;
import dev.understudy.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A short run of what a start does, from which the launcher has the JVM make a class-data archive.
 * It serves one stub on a free loopback port, calls it, and exits.
 */
final class ClassDataTraining {
  private ClassDataTraining() {}

  public static void main(String[] arguments) throws IOException {
    LibrarySettings.apply();
    Path folder = Files.createTempDirectory("understudy");
    Path mappings = Files.createDirectory(folder.resolve("mappings"));
    Path stub =
        Files.writeString(
            mappings.resolve("a.json"),
            "{'request': {'method': 'GET', 'url': '/a'}, 'response': {'jsonBody': {'a': [1]}, 'headers': {'A': 'b'}}}");
    try (Terminal terminal = Terminal.silent()) {
      TerminalLog.install(terminal);
      ServeCommand serve = new ServeCommand(terminal);
      // The folder is missing, so this returns once it has read the command line.
      Main.run(List.of("serve", folder.resolve("missing").toString(), "--quiet"), terminal);
      Main.commandLine(Map.of("serve", () -> serve))
          .parseArgs(
              WireMockFlags.translate(
                      List.of("--port", "0", "--redis=", "--root-dir", folder.toString()),
                      terminal::warn)
                  .toArray(String[]::new));
      try (Client client = Client.create();
          Forwarder forwarder = Forwarder.create()) {
        String url = serve.start().url();
        try (Server proxy = Server.start(forwarder.to(url))) {
          client.url(proxy.url() + "/a").get().join();
          client.url(proxy.url() + "/b").post(Body.text("b")).join();
        }
      } finally {
        serve.stop();
      }
    } finally {
      for (Path path : List.of(stub, mappings, folder)) {
        Files.delete(path);
      }
    }
  }
}

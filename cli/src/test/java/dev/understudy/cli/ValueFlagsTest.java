package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ValueFlagsTest {
  @TempDir Path folder;

  private static int status(Cli server, String target) {
    try (Client client = Client.create()) {
      return client.url(server.url() + target).get().join().status();
    }
  }

  @Test
  void theTerminalAdvisesAFlagThatMendsTheMiss() throws Exception {
    try (Server service = Server.start(request -> completedFuture(Response.of(204)));
        Cli record = Cli.server("record", folder, "--target", service.url(), "--varies", "run")) {
      status(record, "/jobs?run=alpha&seq=1");
    }
    try (Cli serve = Cli.server("serve", folder)) {
      assertThat(status(serve, "/jobs?run=beta&seq=2")).isEqualTo(404);
      assertThat(serve.await("try:")).endsWith("try: --varies seq");
    }
    try (Cli serve = Cli.server("serve", folder, "--varies", "seq")) {
      assertThat(status(serve, "/jobs?run=beta&seq=2")).isEqualTo(204);
      assertThat(serve.await("new values")).contains("new values: run, seq");
    }
    try (Cli serve = Cli.server("serve", folder, "--exact")) {
      assertThat(status(serve, "/jobs?run=beta&seq=1")).isEqualTo(404);
    }
  }
}

package dev.understudy.junit;

import static dev.understudy.junit.Subjects.PARALLEL;
import static dev.understudy.junit.Subjects.failures;
import static dev.understudy.junit.Subjects.passes;
import static dev.understudy.junit.Subjects.run;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.junit.Subjects.Subject;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import dev.understudy.server.Server;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WithStubsTest {
  private static final Set<Stubs> SEEN = ConcurrentHashMap.newKeySet();

  @Subject
  abstract static class Four {
    @RepeatedTest(4)
    void startsAfresh(Stubs stubs, StubServer server, Client client) throws IOException {
      SEEN.add(stubs);
      assertThat(stubs.size()).isEqualTo(1);
      assertThat(stubs.exchanges()).isEmpty();
      stubs.on(Match.get("/added")).reply(Response.of(204));
      assertThat(client.url("/added").get().join().status()).isEqualTo(204);
      try (InputStream in = URI.create(server.url() + "/hello").toURL().openStream()) {
        assertThat(in).hasContent("from the folder");
      }
      assertThat(stubs.exchanges()).hasSize(2);
    }
  }

  @WithStubs("src/test/resources/stubs")
  static class PerTest extends Four {}

  @WithStubs(value = "src/test/resources/stubs", scope = Scope.RUN)
  static class PerRun extends Four {}

  static class PerRunToo extends PerRun {}

  @Test
  void eachTestStartsFromTheFolderEvenInParallelOnASharedServer() {
    passes(12, PARALLEL, PerTest.class, PerRun.class, PerRunToo.class);
    assertThat(SEEN).hasSize(5);
  }

  @Subject
  @WithStubs(scope = Scope.CLASS)
  static class Missing {
    @Test
    void strict(Stubs stubs, Client client) {
      stubs.on(Match.get("/users")).reply(Response.of(200));
      client.url("/user").get().join();
    }

    @Test
    @WithStubs(failOnUnmatched = false)
    void lenient(Client client) {
      assertThat(client.url("/other").get().join().status()).isEqualTo(404);
    }

    @Test
    @WithStubs("src/test/resources/none")
    void folder() {}

    @Test
    @WithStubs("src/test/resources/broken-stubs")
    void broken() {}
  }

  @Test
  void anUnmatchedCallOrABadFolderFailsTheTest() {
    List<Throwable> failures = failures(run(Map.of(), Missing.class));
    assertThat(failures).hasSize(3);
    assertThat(failures.toString())
        .contains("/user", "There is no stub folder", "cut.json")
        .doesNotContain("/other");
  }

  static final class Relay implements AppFactory {
    @Override
    public Handler create(AppContext context) {
      return Router.builder()
          .getAsync(
              "/",
              request ->
                  context.client().url(context.config().getString("service.url") + "/name").get())
          .build();
    }
  }

  @Subject
  @WithServer(value = Relay.class, scope = Scope.CLASS)
  @WithStubs(setting = "service.url")
  static class BehindAnApplication {
    @RepeatedTest(2)
    void calls(Stubs stubs, Client client) {
      stubs.on(Match.get("/name")).reply(Response.ok(Body.text("stubbed")));
      assertThat(client.url("/").get().join().body().text()).isEqualTo("stubbed");
    }
  }

  @Test
  void anApplicationFindsTheStubsInASetting() {
    passes(2, Map.of(), BehindAnApplication.class);
  }

  @Subject
  @WithStubs(value = "recorded", target = "${service.url}")
  static class Recorded {
    @Test
    void one(Client client) {
      assertThat(client.url("/one").get().join().body().text()).isEqualTo("real /one");
    }

    @Test
    void two(Client client) {
      assertThat(client.url("/two").get().join().body().text()).isEqualTo("real /two");
    }

    public static void main(String[] arguments) {
      System.out.println(
          "failures: " + failures(run(Map.of("service.url", arguments[0]), Recorded.class)));
    }
  }

  /** In a process of its own, for the sake of its environment and working directory. */
  private static String runRecorded(Path dir, String target, String ci) throws Exception {
    Tools.require("env");
    return Tools.run(
        "sh",
        "-c",
        "cd \"$0\" && exec env \"$@\"",
        dir.toString(),
        "CI=" + ci,
        Tools.java(),
        "-XX:TieredStopAtLevel=1",
        "-cp",
        System.getProperty("java.class.path"),
        Recorded.class.getName(),
        target);
  }

  @Test
  void recordsOnTheFirstRunReplaysAfterwardsAndNeverRecordsInCi(@TempDir Path dir)
      throws Exception {
    AtomicInteger calls = new AtomicInteger();
    try (Server real =
        Server.start(
            request -> {
              calls.incrementAndGet();
              return completedFuture(Response.ok(Body.text("real " + request.url().path())));
            })) {
      assertThat(runRecorded(dir, real.url(), "true")).contains("recording is off");
      assertThat(calls).hasValue(0);
      assertThat(runRecorded(dir, real.url(), "")).contains("failures: []");
      assertThat(runRecorded(dir, real.url(), "")).contains("failures: []");
      try (Stream<Path> files = Files.list(dir.resolve("recorded/mappings"))) {
        Files.delete(
            files
                .filter(file -> file.getFileName().toString().contains("two"))
                .findFirst()
                .orElseThrow());
      }
      assertThat(runRecorded(dir, real.url(), "true"))
          .contains("/two")
          .doesNotContain("real /one", "failures: []");
      assertThat(calls).hasValue(2);
    }
  }
}

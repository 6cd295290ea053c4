package dev.understudy.junit;

import static dev.understudy.testing.Subjects.PARALLEL;
import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import dev.understudy.server.Server;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Subjects.Subject;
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
  }

  static final class Apart {
    public static void main(String[] arguments) throws ClassNotFoundException {
      List<Throwable> failures =
          failures(run(Map.of("service.url", arguments[1]), Class.forName(arguments[0])));
      System.out.println("failures: " + failures);
      failures.forEach(failure -> System.out.println(List.of(failure.getSuppressed())));
    }
  }

  /** In a process of its own, for the sake of its environment and working directory. */
  private static String runRecorded(Path dir, String target, String ci) throws Exception {
    return runApart(Recorded.class, dir, target, ci);
  }

  private static String runApart(Class<?> subject, Path dir, String target, String ci)
      throws Exception {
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
        Apart.class.getName(),
        subject.getName(),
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
          .contains("A call is not recorded, and recording is off", "/two")
          .doesNotContain("real /one", "failures: []");
      assertThat(calls).hasValue(2);
    }
  }

  @Subject
  @WithStubs(value = "recorded", target = "${service.url}", scope = Scope.CLASS)
  static class RecordedTogether {
    @RepeatedTest(2)
    void counts(Client client) {
      System.out.print("<" + client.url("/count").get().join().body().text());
      System.out.print(client.url("/count").get().join().body().text() + ">");
    }
  }

  @Test
  void testsThatShareAServerSeeTheSameWhenTheyRecordAndWhenTheyReplay(@TempDir Path dir)
      throws Exception {
    AtomicInteger calls = new AtomicInteger();
    try (Server real =
        Server.start(
            request -> completedFuture(Response.ok(Body.text("" + calls.incrementAndGet()))))) {
      for (String ci : List.of("", "true")) {
        assertThat(runApart(RecordedTogether.class, dir, real.url(), ci))
            .contains("<12><12>", "failures: []");
      }
    }
  }

  @Subject
  @WithStubs(value = "recorded", target = "${service.url}")
  static class Indifferent {
    @Test
    void calls(Client client) {
      client.url("/any").get().join();
    }
  }

  @Test
  void aCallThatCouldNotBeRecordedFailsTheTest(@TempDir Path dir) throws Exception {
    Response opaque = Response.ok(Body.text("?")).withHeader("Content-Encoding", "zstd");
    try (Server real = Server.start(request -> completedFuture(opaque))) {
      assertThat(runApart(Indifferent.class, dir, real.url(), ""))
          .contains("Some calls were not recorded", "GET /any 200 not recorded");
    }
    assertThat(runApart(Indifferent.class, dir, "http://127.0.0.1:" + RawSocket.freePort(), ""))
        .contains("Some calls were not recorded", "/any got no answer from the target");
  }

  /** Below the ports that systems hand out by themselves. */
  private static final int FIXED_PORT = 28_417;

  @Subject
  @WithStubs(port = FIXED_PORT)
  static class OnAFixedPort {
    @RepeatedTest(6)
    void listens(StubServer server, Client client) {
      assertThat(server.url()).isEqualTo("http://127.0.0.1:" + FIXED_PORT);
      assertThat(server.stubs().size()).isZero();
      server.stubs().on(Match.get("/")).reply(Response.of(204));
      assertThat(client.url("/").get().join().status()).isEqualTo(204);
    }
  }

  @Test
  void parallelTestsTakeTurnsWithAFixedPortAndFailIfItIsTaken() {
    passes(6, PARALLEL, OnAFixedPort.class);
    try (Server other = Server.builder().port(FIXED_PORT).start(Router.builder().build())) {
      assertThat(failures(run(PARALLEL, OnAFixedPort.class)))
          .hasSize(6)
          .allSatisfy(failure -> assertThat(failure).hasMessageContaining("" + other.port()));
    }
  }
}

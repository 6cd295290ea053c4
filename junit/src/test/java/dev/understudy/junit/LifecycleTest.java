package dev.understudy.junit;

import static dev.understudy.junit.CountingApp.EVENTS;
import static dev.understudy.junit.CountingApp.page;
import static dev.understudy.testing.Subjects.PARALLEL;
import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Subjects.Subject;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LifecycleTest {
  @BeforeEach
  void forget() {
    EVENTS.clear();
  }

  /** Five tests: plain, parameterised and nested. */
  @Subject
  abstract static class Five {
    @BeforeEach
    @AfterEach
    void isUp(Client client) {
      assertThat(page(client)).startsWith("hello");
    }

    @Test
    void plain(Client client) {
      isUp(client);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "c"})
    void parameterised(String argument, Client client) {
      isUp(client);
    }

    @Nested
    class Inner {
      @Test
      void nested(Client client) {
        isUp(client);
      }
    }
  }

  @WithApp(CountingApp.class)
  static class AppPerTest extends Five {}

  @WithServer(CountingApp.class)
  static class ServerPerTest extends Five {}

  @WithApp(value = CountingApp.class, scope = Scope.CLASS)
  static class AppPerClass extends Five {}

  @WithServer(value = CountingApp.class, scope = Scope.CLASS)
  static class ServerPerClass extends Five {
    @BeforeAll
    @AfterAll
    static void isUpAroundAll(Client client) {
      assertThat(page(client)).isEqualTo("hello app");
    }
  }

  static class InheritsServerPerClass extends ServerPerClass {}

  @WithServer(value = CountingApp.class, scope = Scope.RUN, config = "name=shared")
  static class RunOne extends Five {}

  @WithServer(value = CountingApp.class, scope = Scope.RUN)
  @Configure("name = shared")
  static class RunTwo extends Five {}

  @WithServer(value = CountingApp.class, scope = Scope.RUN, config = "name=other")
  static class RunOther extends Five {}

  @WithApp(value = CountingApp.class, scope = Scope.RUN, config = "name=shared")
  static class RunInMemory extends Five {}

  @Test
  void testScopeStartsAndStopsAroundEachTest() {
    passes(10, Map.of(), AppPerTest.class, ServerPerTest.class);
    assertThat(String.join("", EVENTS)).isEqualTo("+app-app".repeat(10));
  }

  @Test
  void classScopeStartsOnceForEachClassWithItsNestedOnes() {
    passes(15, Map.of(), AppPerClass.class, ServerPerClass.class, InheritsServerPerClass.class);
    assertThat(String.join("", EVENTS)).isEqualTo("+app-app".repeat(3));
  }

  @Test
  void runScopeStartsOnceForAllThatAskForTheSameAndStopsAtTheEnd() {
    passes(20, Map.of(), RunOne.class, RunOther.class, RunTwo.class, RunInMemory.class);
    assertThat(EVENTS)
        .containsExactly("+shared", "+other", "+shared", "-shared", "-other", "-shared");
  }

  @Test
  void parallelTestsStartNoMoreThanSerialOnes() {
    passes(20, PARALLEL, RunOne.class, RunTwo.class, ServerPerClass.class, ServerPerTest.class);
    assertThat(
            EVENTS.stream().collect(Collectors.groupingBy(event -> event, Collectors.counting())))
        .isEqualTo(Map.of("+shared", 1L, "-shared", 1L, "+app", 6L, "-app", 6L));
  }

  @Subject
  @WithServer(CountingApp.class)
  static class SideBySide {
    // A phaser tells JUnit's fork-join pool that it blocks. Without that, the pool of JDK 17 may
    // leave the other test queued beside an idle worker.
    static final Phaser BOTH = new Phaser(2);
    static final Set<Integer> PORTS = ConcurrentHashMap.newKeySet();

    @RepeatedTest(2)
    void meets(Server server) throws Exception {
      PORTS.add(server.port());
      BOTH.awaitAdvanceInterruptibly(BOTH.arrive(), 30, TimeUnit.SECONDS);
    }
  }

  @Test
  void parallelTestsHaveServersOfTheirOwnAtTheSameTime() {
    passes(2, PARALLEL, SideBySide.class);
    assertThat(SideBySide.PORTS).hasSize(2);
  }

  @Subject
  static class Mixed {
    @Test
    void none() {
      EVENTS.add("none");
    }

    @Test
    @WithApp(value = CountingApp.class, config = "name=memory")
    void app(TestApp app) {
      assertThat(app.hasServer()).isFalse();
    }

    @RepeatedTest(2)
    @WithServer(value = CountingApp.class, scope = Scope.CLASS, config = "name=socket")
    void server(TestApp app) {
      assertThat(app.hasServer()).isTrue();
    }

    @Nested
    @WithApp(value = CountingApp.class, config = "name=unused")
    class Inner {
      @Test
      @WithoutApp
      void optsOut() {}
    }
  }

  @Test
  void oneClassMixesFixturesAndNone() {
    passes(5, Map.of(), Mixed.class);
    assertThat(EVENTS)
        .containsExactlyInAnyOrder("none", "+memory", "-memory", "+socket", "-socket");
  }

  @Subject
  @WithServer(CountingApp.class)
  static class Failing {
    @Test
    void inTheTest() {
      throw new AssertionError("test");
    }

    @Nested
    class SetUp {
      @BeforeEach
      void fails() {
        throw new AssertionError("set-up");
      }

      @Test
      void never() {}
    }
  }

  @Subject
  @WithServer(value = CountingApp.class, scope = Scope.RUN, config = "name=broken")
  static class Broken {
    @Test
    void never() {}
  }

  static class BrokenToo extends Broken {}

  @Test
  void fixturesStopWhenATestOrItsSetUpFails() {
    assertThat(failures(run(Map.of(), Failing.class)))
        .map(Throwable::getMessage)
        .containsExactly("test", "set-up");
    assertThat(EVENTS).containsExactly("+app", "-app", "+app", "-app");
  }

  @Test
  void aFailedStartIsStoppedAndReportedButNotRepeated() {
    assertThat(failures(run(Map.of(), Broken.class, BrokenToo.class)))
        .hasSize(2)
        .allMatch(failure -> failure.getMessage().contains("no disk"));
    assertThat(EVENTS).containsExactly("+broken", "-broken");
  }

  @Subject
  @WithServer(CountingApp.class)
  static class FixedPort {
    @RepeatedTest(2)
    void listens(Server server) {
      EVENTS.add("port " + server.port());
    }
  }

  @Test
  void thePortCanBeFixedAndATakenOneStopsTheApplication() throws IOException {
    int port = RawSocket.freePort();
    passes(2, Map.of("testserver.port", "" + port), FixedPort.class);
    assertThat(EVENTS)
        .filteredOn(event -> event.startsWith("port"))
        .containsExactly("port " + port, "port " + port);
    EVENTS.clear();
    try (RawOrigin taken = new RawOrigin()) {
      assertThat(failures(run(Map.of("testserver.port", "" + taken.port()), FixedPort.class)))
          .hasSize(2)
          .allMatch(failure -> failure.getMessage().contains("Cannot listen"));
    }
    assertThat(EVENTS).containsExactly("+app", "-app", "+app", "-app");
  }

  @Subject
  @WithApp(CountingApp.class)
  static class TooEarly {
    @BeforeAll
    static void asks(Client client) {}

    @Test
    void never() {}
  }

  @Test
  void askingForATestsFixtureBeforeAllTestsIsExplained() {
    assertThat(failures(run(Map.of(), TooEarly.class)))
        .singleElement()
        .asString()
        .contains("use Scope.CLASS");
  }
}

package dev.understudy.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.junit5.WireMockRuntimeInfo;
import com.github.tomakehurst.wiremock.junit5.WireMockTest;
import dev.understudy.http.Body;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import java.io.IOException;
import java.io.PrintWriter;
import org.junit.jupiter.api.Test;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/**
 * Prints how long the test class that is named takes: start a server, add a stub, call it, and
 * stop. An empty test runs first, so that the time is not JUnit's own start.
 */
final class FirstTest {
  private FirstTest() {}

  static final class Empty {
    @Test
    void startsJUnit() {}
  }

  @WithStubs
  static final class WithUnderstudy {
    @Test
    void calls(StubServer server) throws IOException {
      server.stubs().on(Match.get(Probe.PLAIN.path())).reply(200, Body.text(Lab.BODY));
      Probe.PLAIN.check(server.port());
    }
  }

  @WireMockTest
  static final class WithWireMock {
    @Test
    void calls(WireMockRuntimeInfo server) throws IOException {
      WireMock.stubFor(WireMock.get(Probe.PLAIN.path()).willReturn(WireMock.ok(Lab.BODY)));
      Probe.PLAIN.check(server.getHttpPort());
    }
  }

  public static void main(String[] arguments) {
    run(Empty.class.getName());
    long started = System.nanoTime();
    run(arguments[0]);
    System.out.println("RESULT " + (System.nanoTime() - started) / 1e6);
    System.exit(0);
  }

  private static void run(String testClass) {
    SummaryGeneratingListener results = new SummaryGeneratingListener();
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(DiscoverySelectors.selectClass(testClass))
                .build(),
            results);
    if (results.getSummary().getTestsSucceededCount() != 1) {
      results.getSummary().printFailuresTo(new PrintWriter(System.err, true, UTF_8));
      System.exit(1);
    }
  }
}

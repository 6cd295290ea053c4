package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

class DashboardStubsTest extends DashboardBaseTest {
  private static final String URLS = "#stub-list .row > :nth-child(2)";

  @Test
  void stubsAreListedWithTheirHitsAndTheUnusedOnesCanBeSingledOut() throws Exception {
    serve(
        "{'request': {'url': '/used'}, 'response': {}}",
        "{'name': 'spare', 'request': {'url': '/idle'}, 'response': {}}");
    open("stubs");
    expect(URLS, "/idle", "/used");
    call("GET /used");
    call("GET /used");
    expect("#stub-list .number", "never", "2");
    browser.click("#stub-order [value=hits]");
    expect(URLS, "/used", "/idle");
    browser.click("#unused");
    expect(URLS, "/idle");
    browser.click("#unused").type("#stub-search", "spare");
    expect(URLS, "/idle");
  }

  @Test
  void anEditIsCheckedKeptAndSavedAndAStubCanBeDeleted() throws Exception {
    serve("{'request': {'url': '/a'}, 'response': {'jsonBody': 12345678901234567890.10}}");
    open("stubs");
    choose("/a");
    String saved = browser.find("#definition").getDomProperty("value");
    browser
        .type("#definition", "{\n\"request\": {\"urll\": \"/b\"}}")
        .waitForText("#verdict", "line 2");
    browser.click("#save").waitForText("#toast", "Not saved");
    assertThat(call("GET /a")).startsWith("HTTP/1.1 200");

    browser.click("#new-stub").waitForText("#stub h2", "New stub");
    choose("/a");
    browser.waitForText("#verdict", "urll");
    browser.type("#definition", saved.replace("/a", "/b")).waitForText("#verdict", "Valid");
    browser.find("#definition").sendKeys(Keys.chord(Keys.CONTROL, Keys.ENTER));
    expect(URLS, "/b");
    assertThat(call("GET /b")).endsWith("12345678901234567890.10");

    browser
        .click("#delete")
        .click("#confirm [value=yes]")
        .waitForText("#stub-list", "No stubs yet");
    browser.click("#new-stub").click("#save");
    expect(URLS, "/hello");
    assertThat(server.stubs().size()).isEqualTo(1);
  }

  @Test
  void aBrokenFileIsNamed(@TempDir Path root) throws Exception {
    Files.writeString(Files.createDirectory(root.resolve("mappings")).resolve("broken.json"), "{");
    server = StubServer.start(Stubs.builder().root(root).onProblem(problem -> {}).build());
    open("stubs");
    browser.waitForText("#problems", "broken.json");
  }

  @Test
  void tenThousandStubsHaveElementsOnlyForTheRowsInSight() throws Exception {
    serve();
    call(
        "POST /__admin/mappings/import",
        IntStream.range(0, 10_000)
            .mapToObj(n -> "{\"request\": {\"url\": \"/n/" + n + "\"}, \"response\": {}}")
            .collect(Collectors.joining(",", "{\"mappings\": [", "]}"))
            .getBytes(UTF_8));
    open("stubs");
    browser.waitForText("#stub-summary", "10,000 stubs");
    assertThat(all("#stub-list .row")).hasSizeBetween(10, 60);
    browser.type("#stub-search", "/n/7777");
    call("GET /n/7777");
    expect("#stub-list .number", "1");
    assertThat(
            driver()
                .executeScript(
                    "return performance.getEntriesByType('resource').filter(r => r.decodedBodySize > 500000).length"))
        .as("times that the whole list was read")
        .isEqualTo(1L);
  }

  @Test
  void aScenarioShowsItsStateWhichCanBeSetAndReset() throws Exception {
    serve(
        "{'scenarioName': 'a/b c', 'requiredScenarioState': 'Started', 'newScenarioState': 'paid', 'request': {'url': '/pay'}, 'response': {}}");
    String state = "#scenario-list .dot";
    open("scenarios");
    expect(state, "Started");
    call("GET /pay");
    expect(state, "paid");
    choose("a/b c");
    browser.click("#reset");
    expect(state, "Started");
    browser.click("#state-1");
    expect(state, "paid");
    assertThat(call("GET /pay")).startsWith("HTTP/1.1 404");
    browser.click("#reset-all");
    expect(state, "Started");
    assertThat(call("GET /pay")).startsWith("HTTP/1.1 200");
  }

  @Test
  void recordingIsTurnedOnAndOff() throws Exception {
    serve();
    try (Server real =
        Server.start(
            request -> CompletableFuture.completedFuture(Response.ok(Body.text("real"))))) {
      open("traffic");
      browser
          .click("#record")
          .type("#target", real.url())
          .click("#recording .primary")
          .waitForText("#record", "Stop recording");
      call("GET /fact");
      browser
          .waitForText("#calls", "forwarded")
          .click("#record")
          .waitForText("#toast", "Recorded 1 stub.");
    }
    expect(URLS, "/fact");
    assertThat(call("GET /fact")).endsWith("real");
  }

  @Test
  void aStubMadeFromAForwardedCallWinsOverTheStubThatForwardedIt() throws Exception {
    try (Server real =
        Server.start(
            request -> CompletableFuture.completedFuture(Response.ok(Body.text("real"))))) {
      serve("{'priority': 1, 'request': {}, 'response': {'proxyBaseUrl': '" + real.url() + "'}}");
      call("GET /fact", "Authorization: Bearer tok-5678");
    }
    open("traffic");
    chooseCall("/fact");
    browser.click("#make-stub");
    assertThat(browser.find("#definition").getDomProperty("value")).doesNotContain("tok-5678");
    assertThat(call("GET /fact", "Authorization: Bearer other")).endsWith("real");
  }
}

package dev.understudy.browser;

import static dev.understudy.testing.Subjects.PARALLEL;
import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.junit.Fixtures;
import dev.understudy.junit.Scope;
import dev.understudy.junit.WithServer;
import dev.understudy.testing.Subjects.Subject;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.testkit.engine.EngineExecutionResults;
import org.openqa.selenium.WebDriver;

class BrowserTest {
  private static final Map<String, String> NO_FIREFOX =
      Map.of("understudy.browser.firefox.binary", "/none/firefox");
  private static final Set<WebDriver> DRIVERS = ConcurrentHashMap.newKeySet();

  @BeforeEach
  void forget() {
    DRIVERS.clear();
  }

  private static void greet(Browser browser, String name) {
    DRIVERS.add(browser.driver());
    browser.goTo("/page").type("#name", name).click("button").waitForText("#out", "Hello");
    assertThat(browser.text("#out")).isEqualTo("Hello " + name);
  }

  private static void assertAllQuit(int count) {
    assertThat(DRIVERS).hasSize(count).allSatisfy(driver -> assertThatThrownBy(driver::getTitle));
  }

  @Subject
  @WithServer(ButtonApp.class)
  abstract static class Three {
    @ParameterizedTest
    @ValueSource(strings = {"Al", "Bo"})
    void parameterised(String name, Browser browser, WebDriver driver) {
      assertThat(driver).isSameAs(browser.driver());
      greet(browser, name);
    }

    @Nested
    class Inner {
      @Test
      void nested(Browser browser) {
        greet(browser, "Cy");
      }
    }
  }

  @WithBrowser
  static class PerTest extends Three {}

  @WithBrowser(scope = Scope.CLASS)
  static class PerClass extends Three {}

  @Test
  void aBrowserLivesForATestOrAClassAlsoInParallel() {
    passes(6, PARALLEL, PerTest.class, PerClass.class);
    assertAllQuit(4);
  }

  @Subject
  @WithServer(value = ButtonApp.class, https = true)
  static class Everywhere {
    @InBrowsers({Browser.HTML_UNIT, Browser.FIREFOX, Browser.CHROME})
    void clicks(Browser browser) {
      greet(browser, browser.name());
      browser.withTimeout(Duration.ofMillis(50)).waitForText("#out", "Goodbye");
    }
  }

  @Test
  void oneTestRunsInEachInstalledBrowserAndAFailureLeavesEvidence(@TempDir Path dir)
      throws IOException {
    Tools.require("chromedriver");
    Map<String, String> parameters = new HashMap<>(NO_FIREFOX);
    parameters.put("understudy.browser.screenshots", dir.toString());
    EngineExecutionResults results = run(parameters, Everywhere.class);
    assertThat(
            results.testEvents().failed().map(event -> event.getTestDescriptor().getDisplayName()))
        .containsExactly("htmlunit", "chrome");
    assertThat(results.testEvents().skipped().map(event -> event.getRequiredPayload(String.class)))
        .singleElement()
        .asString()
        .contains("firefox is not installed", "/none/firefox");
    assertThat(failures(results).get(0)).hasMessageContaining("it reads \"Hello htmlunit\"");
    assertThat(failures(results).get(1))
        .hasMessageContaining("it reads \"Hello chrome\"")
        .hasStackTraceContaining(".png");
    try (Stream<Path> files = Files.list(dir)) {
      List<Path> saved = files.sorted().toList();
      assertThat(saved).hasSize(3);
      assertThat(saved.get(0)).content().contains("Hello chrome");
      assertThat(Files.readAllBytes(saved.get(1))).startsWith(0x89, 'P', 'N', 'G');
      assertThat(saved.get(2)).content().contains("Hello htmlunit");
    }
    assertAllQuit(2);
    assertThat(ProcessHandle.current().children().filter(ProcessHandle::isAlive)).isEmpty();
  }

  @Subject
  @WithBrowser(Browser.FIREFOX)
  static class OnlyFirefox {
    @Test
    void opens(Browser browser) {}
  }

  @Test
  void aMissingBrowserIsSkippedUnlessItIsRequired() {
    assertThat(run(NO_FIREFOX, OnlyFirefox.class).testEvents().skipped().count()).isEqualTo(1);
    Map<String, String> parameters = new HashMap<>(NO_FIREFOX);
    parameters.put("understudy.browser.required", "chrome, firefox");
    assertThat(failures(run(parameters, OnlyFirefox.class)))
        .singleElement()
        .asString()
        .contains("firefox is not installed");
    assertThatThrownBy(() -> Browser.whyUnavailable("netscape"))
        .hasMessageContaining("choose from");
  }

  @Subject
  @WithBrowser
  static class FailsInSetUp {
    @BeforeEach
    void fails(Browser browser) {
      DRIVERS.add(browser.driver());
      browser.goTo("/page");
    }

    @Test
    void never() {}
  }

  @Test
  void aFailedSetUpStillEndsTheBrowserAndLeavesEvidence(@TempDir Path dir) {
    assertThat(
            failures(
                run(Map.of("understudy.browser.screenshots", dir.toString()), FailsInSetUp.class)))
        .singleElement()
        .asString()
        .contains("add @WithServer");
    assertThat(dir).isDirectoryContaining("glob:**FailsInSetUp.never-htmlunit-*.html");
    assertAllQuit(1);
  }

  @Test
  void worksWithoutAFixture() {
    Fixtures.serving(
        new ButtonApp(),
        app -> {
          try (Browser browser = Browser.start(Browser.HTML_UNIT, app.url() + "/")) {
            assertThat(browser.goTo("page").title()).isEqualTo("Button");
            assertThat(browser.url()).isEqualTo(app.url() + "/page");
            assertThat(browser.find("input").getDomAttribute("value")).isEqualTo("old");
            assertThatThrownBy(() -> browser.withTimeout(Duration.ZERO).find("table"))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("table to appear");
          }
        });
  }

  @Subject
  @WithBrowser(value = Browser.FIREFOX, scope = Scope.CLASS)
  static class LogsInOnce {
    @BeforeAll
    static void logIn(Browser browser) {}

    @Test
    void opens() {}
  }

  @Subject
  @WithBrowser(Browser.FIREFOX)
  static class KeepsItInAField {
    KeepsItInAField(WebDriver driver) {}

    @Test
    void opens() {}
  }

  @Test
  void aClassThatItselfTakesAMissingBrowserIsSkipped() {
    EngineExecutionResults results = run(NO_FIREFOX, LogsInOnce.class, KeepsItInAField.class);
    assertThat(failures(results)).isEmpty();
    assertThat(results.allEvents().skipped().map(event -> event.getRequiredPayload(String.class)))
        .hasSize(2)
        .allMatch(reason -> reason.contains("firefox is not installed"));
  }

  @Test
  void htmlUnitHasNoScreenshot() {
    try (Browser browser = Browser.start(Browser.HTML_UNIT, "http://127.0.0.1")) {
      assertThat(browser.screenshot()).isEmpty();
    }
  }
}

package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

class DashboardPageTest extends DashboardBaseTest {
  @Test
  void thePageAllowsOnlyItsOwnFilesAndNoFrame() throws Exception {
    serve();
    assertThat(call("GET /__admin/ui"))
        .contains(
            "default-src 'none'",
            "script-src 'self';",
            "frame-ancestors 'none'",
            "require-trusted-types-for 'script'");
    assertThat(call("GET /__admin/ui/Assets.class")).startsWith("HTTP/1.1 404");
    assertThat(call("GET /__admin/ui/..%2Fdashboard%2Fapp.js")).startsWith("HTTP/1.1 404");
    browser.goTo(server.url() + "/__admin/ui/").waitForText("#link", "Live");
    assertThat(
            (List<?>)
                driver()
                    .executeScript(
                        "return performance.getEntriesByType('resource').map(r => r.name)"))
        .isNotEmpty()
        .allSatisfy(url -> assertThat(url).asString().startsWith(server.url() + "/__admin/"));
  }

  @Test
  void itWorksBehindTheAdminPassword() throws Exception {
    server = StubServer.builder().adminCredentials("ann", "letmein").start(Stubs.create());
    assertThat(call("GET /__admin/ui")).startsWith("HTTP/1.1 401");
    assertThat(call("GET /__admin/ui/calls")).startsWith("HTTP/1.1 401");
    call("GET /a");
    browser.goTo(server.url().replace("//", "//ann:letmein@") + "/__admin/ui");
    chooseCall("/a");
    browser.click("#make-stub").waitForText("#stub h2", "GET /a");
  }

  @Test
  void aMissBecomesAStubByKeyboardAlone() throws Exception {
    serve();
    call("GET /one");
    call("GET /two");
    open("stubs");
    browser.waitForText("#stub-list", "No stubs yet");
    press("1", "j", Keys.ARROW_DOWN);
    expect("#call header h2", "GET /one");
    assertThat(browser.find("#calls").getDomAttribute("aria-activedescendant"))
        .isEqualTo(browser.find("#calls [aria-selected=true]").getDomAttribute("id"));
    press("/", "two", Keys.ENTER);
    expect("#call header h2", "GET /two");
    press(Keys.ENTER, Keys.TAB, Keys.ENTER);
    browser.waitForText("#stub h2", "GET /two");
    browser.find("#definition");
    press(Keys.ENTER);
    assertThat(driver().switchTo().activeElement().getAccessibleName())
        .isEqualTo("Definition as JSON");
    press(Keys.ESCAPE);
    assertThat(driver().switchTo().activeElement().getAriaRole()).isEqualTo("listbox");
    press("?");
    browser.waitForText("#keys", "Back to the list");
  }

  @Test
  void itFollowsTheLightOrDarkSetting() {
    serve();
    open("traffic");
    assertThat(backgroundWhen("light")).isEqualTo("rgba(255, 255, 255, 1)");
    assertThat(backgroundWhen("dark")).isEqualTo("rgba(21, 23, 28, 1)");
  }

  private static String backgroundWhen(String scheme) {
    driver()
        .executeCdpCommand(
            "Emulation.setEmulatedMedia",
            Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    return browser.find("body").getCssValue("background-color");
  }

  @Test
  void aNarrowWindowShowsTheListOrTheCall() throws Exception {
    serve();
    call("GET /long" + "g".repeat(300));
    driver()
        .executeCdpCommand(
            "Emulation.setDeviceMetricsOverride",
            Map.of("width", 380, "height", 700, "deviceScaleFactor", 1, "mobile", false));
    try {
      open("traffic");
      chooseCall("/long");
      assertThat(browser.find("#calls").isDisplayed()).isFalse();
      assertThat(browser.find("#call").getDomProperty("scrollWidth"))
          .isEqualTo(browser.find("#call").getDomProperty("clientWidth"));
      browser.click("#call .back");
      assertThat(browser.find("#calls").isDisplayed()).isTrue();
      assertThat(browser.find("html").getDomProperty("scrollWidth")).isEqualTo("380");
    } finally {
      driver().executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }
  }
}

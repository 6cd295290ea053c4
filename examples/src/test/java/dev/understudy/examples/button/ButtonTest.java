package dev.understudy.examples.button;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.browser.Browser;
import dev.understudy.browser.InBrowsers;
import dev.understudy.browser.WithBrowser;
import dev.understudy.junit.WithServer;
import dev.understudy.testing.Tools;
import java.util.Optional;
import org.junit.jupiter.api.Test;

// docs:start example-button-test
@WithServer(ButtonApp.class)
class ButtonTest {
  @Test
  @WithBrowser
  void startsWithoutClicks(Browser browser) {
    assertThat(browser.goTo("/").text("#count")).isEqualTo("No clicks yet");
  }

  @InBrowsers({Browser.HTML_UNIT, Browser.CHROME})
  void countsAClick(Browser browser) {
    browser.goTo("/").click("button").waitForText("#count", "Clicks: 1");
  }

  // docs:end example-button-test

  /** A missing browser only skips its test, which this project's CI must not accept. */
  @Test
  void chromiumIsInstalled() {
    Tools.require("chromedriver");
    Optional<String> problem = Browser.whyUnavailable(Browser.CHROME);
    Tools.assume(problem.isEmpty(), problem.orElse(""));
  }
}

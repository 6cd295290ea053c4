package dev.understudy.browser;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.openqa.selenium.By;
import org.openqa.selenium.ElementNotInteractableException;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.TakesScreenshot;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.support.ui.FluentWait;

/**
 * A Selenium driver with a base URL, whose methods wait for the page. Browsers and their drivers
 * are found on the {@code PATH} or by a setting, and nothing is ever downloaded. For one thread at
 * a time.
 */
public final class Browser implements AutoCloseable {
  /** The browser written in Java, which needs no installation and draws nothing. */
  public static final String HTML_UNIT = "htmlunit";

  /** Chrome or Chromium, with {@code chromedriver}. */
  public static final String CHROME = "chrome";

  /** Firefox, with {@code geckodriver}. */
  public static final String FIREFOX = "firefox";

  /** Edge, with {@code msedgedriver}. */
  public static final String EDGE = "edge";

  /** Safari, once {@code safaridriver --enable} has been run. */
  public static final String SAFARI = "safari";

  static final List<String> ALL = List.of(HTML_UNIT, CHROME, FIREFOX, EDGE, SAFARI);

  private final String name;
  private final WebDriver driver;
  private final Supplier<Optional<String>> baseUrl;
  private final Duration timeout;

  Browser(String name, WebDriver driver, Supplier<Optional<String>> baseUrl, Duration timeout) {
    this.name = name;
    this.driver = driver;
    this.baseUrl = baseUrl;
    this.timeout = timeout;
  }

  /**
   * Starts a browser, with its settings from the system properties. The caller closes it.
   *
   * @throws IllegalStateException if it is not installed
   */
  public static Browser start(String name, String baseUrl) {
    BrowserSettings settings = BrowserSettings.ofSystem();
    Duration timeout = settings.timeout();
    return new Browser(
        name, DriverLauncher.start(name, settings), () -> Optional.of(baseUrl), timeout);
  }

  /** What keeps a browser from starting; empty if it is installed. */
  public static Optional<String> whyUnavailable(String name) {
    return BrowserInstallation.find(name, BrowserSettings.ofSystem()).problem();
  }

  /** Which browser this is: one of the constants. */
  public String name() {
    return name;
  }

  /** The driver, for all that this class does not do. */
  public WebDriver driver() {
    return driver;
  }

  /** Returns a view of the same browser that waits this long, instead of 10 seconds. */
  public Browser withTimeout(Duration timeout) {
    return new Browser(name, driver, baseUrl, timeout);
  }

  /** Loads a page. A relative URL is appended to the base URL. */
  public Browser goTo(String url) {
    driver.get(
        url.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*")
            ? url
            : baseUrl
                    .get()
                    .orElseThrow(
                        () ->
                            new IllegalStateException(
                                "There is no server for "
                                    + url
                                    + " to be on; add @WithServer, or give a whole URL"))
                    .replaceFirst("/$", "")
                + (url.startsWith("/") ? "" : "/")
                + url);
    return this;
  }

  /** The page's title. */
  public String title() {
    return Objects.requireNonNullElse(driver.getTitle(), "");
  }

  /** The page's URL. */
  public String url() {
    return Objects.requireNonNullElse(driver.getCurrentUrl(), "");
  }

  /** Waits for the first element that a CSS selector matches. */
  public WebElement find(String selector) {
    return waitUntil(selector + " to appear", page -> page.findElement(By.cssSelector(selector)));
  }

  /** Waits for an element, and gives its visible text. */
  public String text(String selector) {
    return waitUntil(
        selector + " to appear", page -> page.findElement(By.cssSelector(selector)).getText());
  }

  /** Waits until an element can be clicked, and clicks it. */
  public Browser click(String selector) {
    return use(selector, WebElement::click);
  }

  /** Waits until a field can be typed in, and replaces its text. */
  public Browser type(String selector, String text) {
    return use(
        selector,
        field -> {
          field.clear();
          field.sendKeys(text);
        });
  }

  private Browser use(String selector, Consumer<WebElement> action) {
    waitUntil(
        selector + " to be visible and enabled",
        page -> {
          WebElement element = page.findElement(By.cssSelector(selector));
          boolean ready = element.isDisplayed() && element.isEnabled();
          if (ready) {
            action.accept(element);
          }
          return ready;
        });
    return this;
  }

  /** Waits until an element's visible text contains this. */
  public Browser waitForText(String selector, String text) {
    AtomicReference<String> seen = new AtomicReference<>("there is no such element");
    await(
        () -> selector + " to contain \"" + text + "\", but " + seen.get(),
        page -> {
          String found = page.findElement(By.cssSelector(selector)).getText();
          seen.set("it reads \"" + found + "\"");
          return found.contains(text);
        });
    return this;
  }

  /**
   * Asks until the condition gives neither null nor false, and returns what it gave. An element
   * that is missing, stale or covered counts as "not yet". Selenium's {@code ExpectedConditions}
   * fit.
   *
   * @param what completes "Waited for ..."
   * @throws AssertionError once the timeout has passed
   */
  public <T> T waitUntil(
      String what, Function<? super WebDriver, ? extends @Nullable T> condition) {
    return await(() -> what, condition);
  }

  private <T> T await(
      Supplier<String> what, Function<? super WebDriver, ? extends @Nullable T> condition) {
    try {
      return requireNonNull(
          new FluentWait<>(driver)
              .withTimeout(timeout)
              .pollingEvery(Duration.ofMillis(25))
              .ignoreAll(
                  List.of(
                      NoSuchElementException.class,
                      StaleElementReferenceException.class,
                      ElementNotInteractableException.class))
              .until(condition));
    } catch (org.openqa.selenium.TimeoutException e) {
      throw new AssertionError(
          "Waited "
              + HttpSyntax.describe(timeout)
              + " in "
              + name
              + " at "
              + Secrets.maskUrl(url())
              + " for "
              + what.get(),
          e.getCause());
    }
  }

  /** A PNG of the window; empty for HtmlUnit, which draws nothing. */
  public Optional<byte[]> screenshot() {
    return driver instanceof TakesScreenshot camera
        ? Optional.of(camera.getScreenshotAs(OutputType.BYTES))
        : Optional.empty();
  }

  /** Ends the browser and its driver. */
  @Override
  public void close() {
    driver.quit();
  }
}

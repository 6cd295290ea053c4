package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.browser.Browser;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** One Chromium for a class and one server for a test, which fails if a script does. */
abstract class DashboardBaseTest {
  static Browser browser;
  StubServer server;

  @BeforeAll
  static void startBrowser() {
    Optional<String> problem = Browser.whyUnavailable(Browser.CHROME);
    Tools.assume(problem.isEmpty(), problem.orElse(""));
    browser = Browser.start(Browser.CHROME, "http://127.0.0.1").withTimeout(Duration.ofSeconds(30));
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
      browser = null;
    }
  }

  @AfterEach
  void leaveWithoutScriptErrors() {
    try {
      browser.goTo("about:blank");
      assertThat(driver().manage().logs().get(LogType.BROWSER).getAll())
          .extracting(LogEntry::getMessage)
          .filteredOn(message -> !message.contains("Failed to load resource"))
          .isEmpty();
    } finally {
      if (server != null) {
        server.close();
      }
    }
  }

  static ChromeDriver driver() {
    return (ChromeDriver) browser.driver();
  }

  /** Starts a server with these stubs, in which an apostrophe stands for a quotation mark. */
  void serve(String... stubs) {
    server = StubServer.start(Stubs.create());
    for (String stub : stubs) {
      server.stubs().add(stub.replace('\'', '"'));
    }
  }

  void open(String view) {
    browser.goTo(server.url() + "/__admin/ui#" + view).waitForText("#link", "Live");
  }

  String call(String line, String... headers) throws IOException {
    return call(line, new byte[0], headers);
  }

  /** Sends a request such as "GET /a", and gives the answer. */
  String call(String line, byte[] body, String... headers) throws IOException {
    StringBuilder head =
        new StringBuilder(line + " HTTP/1.1\r\nHost: 127.0.0.1:" + server.port() + "\r\n");
    for (String header : headers) {
      head.append(header).append("\r\n");
    }
    head.append(body.length == 0 ? "" : "Content-Length: " + body.length + "\r\n")
        .append("Connection: close\r\n\r\n");
    try (RawSocket socket = RawSocket.connect(server.port())) {
      return socket.send(head.toString().getBytes(UTF_8)).send(body).readToEnd();
    }
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    }
    return out.toByteArray();
  }

  static List<WebElement> all(String selector) {
    return driver().findElements(By.cssSelector(selector));
  }

  static List<String> texts(String selector) {
    return ((List<?>)
            driver()
                .executeScript(
                    "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)",
                    selector))
        .stream().map(String::valueOf).toList();
  }

  static void expect(String selector, String... texts) {
    browser.waitUntil(
        selector + " to be " + List.of(texts), page -> texts(selector).equals(List.of(texts)));
  }

  static void expectCalls(String... targets) {
    expect("#calls .row > :nth-child(3)", targets);
  }

  /** Clicks the row in sight that has this text. */
  static void choose(String text) {
    browser.waitUntil(
        "a row with " + text,
        page -> {
          Optional<WebElement> row =
              all(".view:not([hidden]) [role=option]").stream()
                  .filter(each -> each.getText().contains(text))
                  .findFirst();
          row.ifPresent(WebElement::click);
          return row.isPresent();
        });
  }

  static void chooseCall(String text) {
    choose(text);
    browser.waitForText("#call header h2", text);
  }

  static void press(CharSequence... keys) {
    new Actions(driver()).sendKeys(keys).perform();
  }
}

package dev.understudy.browser;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.htmlunit.BrowserVersion;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.chromium.ChromiumOptions;
import org.openqa.selenium.edge.EdgeDriver;
import org.openqa.selenium.edge.EdgeDriverService;
import org.openqa.selenium.edge.EdgeOptions;
import org.openqa.selenium.firefox.FirefoxDriver;
import org.openqa.selenium.firefox.FirefoxOptions;
import org.openqa.selenium.firefox.GeckoDriverService;
import org.openqa.selenium.htmlunit.HtmlUnitDriver;
import org.openqa.selenium.remote.service.DriverService;
import org.openqa.selenium.safari.SafariDriver;
import org.openqa.selenium.safari.SafariDriverService;
import org.openqa.selenium.safari.SafariOptions;

/**
 * Starts drivers. Selenium runs its manager, which downloads programs and sends statistics, only
 * for a service without an executable, so each is given one. All accept any certificate, since a
 * test server's is self-signed.
 */
final class DriverLauncher {
  /** Without these, Chromium calls Google's servers as it starts. */
  private static final List<String> QUIET_CHROMIUM =
      List.of(
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-quic",
          "--disable-sync",
          "--no-first-run");

  private DriverLauncher() {}

  static WebDriver start(String name, BrowserSettings settings) {
    BrowserInstallation found = BrowserInstallation.find(name, settings);
    if (found.problem().isPresent()) {
      throw new IllegalStateException(found.problem().get());
    }
    boolean headless = settings.isOn("headless", true);
    List<String> arguments =
        settings
            .get(name + ".arguments")
            .map(text -> List.of(text.strip().split("\\s+(?=-)", -1)))
            .orElse(List.of());
    return switch (name) {
      case Browser.CHROME ->
          run(
              new ChromeDriverService.Builder(),
              found,
              service ->
                  new ChromeDriver(
                      service, chromium(new ChromeOptions(), found, headless, arguments)));
      case Browser.EDGE ->
          run(
              new EdgeDriverService.Builder(),
              found,
              service ->
                  new EdgeDriver(service, chromium(new EdgeOptions(), found, headless, arguments)));
      case Browser.FIREFOX ->
          run(
              new GeckoDriverService.Builder(),
              found,
              service -> new FirefoxDriver(service, firefox(found, headless, arguments)));
      case Browser.SAFARI ->
          run(
              new SafariDriverService.Builder(),
              found,
              service ->
                  new SafariDriver(service, new SafariOptions().setAcceptInsecureCerts(true)));
      default -> htmlUnit();
    };
  }

  private static <S extends DriverService> WebDriver run(
      DriverService.Builder<S, ?> builder,
      BrowserInstallation found,
      Function<S, WebDriver> connect) {
    builder.usingDriverExecutable(found.driver().orElseThrow().toFile());
    builder.usingAnyFreePort();
    S service = builder.build();
    try {
      return connect.apply(service);
    } catch (RuntimeException | Error e) {
      try (service) {
        throw e;
      }
    }
  }

  private static WebDriver htmlUnit() {
    // The driver has no module name, and a name derived from its file must not be required.
    try {
      Class<?> library = Class.forName("org.openqa.selenium.htmlunit.HtmlUnitDriver");
      DriverLauncher.class.getModule().addReads(library.getModule());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("HtmlUnit needs htmlunit3-driver on the class path", e);
    }
    HtmlUnitDriver driver = new HtmlUnitDriver(BrowserVersion.BEST_SUPPORTED, true);
    driver.setAcceptInsecureCerts(true);
    return driver;
  }

  private static <T extends ChromiumOptions<T>> T chromium(
      T options, BrowserInstallation found, boolean headless, List<String> arguments) {
    options.setBinary(found.binary().orElseThrow().toFile());
    options.setAcceptInsecureCerts(true);
    options.addArguments(QUIET_CHROMIUM);
    if (headless) {
      // A container's /dev/shm is often too small for a page.
      options.addArguments(
          "--headless", "--disable-gpu", "--disable-dev-shm-usage", "--window-size=1280,900");
    }
    if (isRoot()) {
      // Chromium refuses to start its sandbox as root; everyone else keeps the protection.
      options.addArguments("--no-sandbox");
    }
    return options.addArguments(arguments);
  }

  private static boolean isRoot() {
    if (!System.getProperty("os.name", "").equals("Linux")) {
      return false;
    }
    try {
      return Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(0);
    } catch (IOException noProc) {
      return "root".equals(System.getProperty("user.name"));
    }
  }

  private static FirefoxOptions firefox(
      BrowserInstallation found, boolean headless, List<String> arguments) {
    FirefoxOptions options =
        new FirefoxOptions().setBinary(found.binary().orElseThrow()).setAcceptInsecureCerts(true);
    return (headless ? options.addArguments("-headless") : options).addArguments(arguments);
  }
}

package dev.understudy.browser;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where a browser and its driver are, or else what is missing. HtmlUnit has neither, and Safari
 * only a driver.
 */
record BrowserInstallation(Optional<Path> binary, Optional<Path> driver, Optional<String> problem) {
  private record Programs(String driver, List<String> binaries) {}

  /** Commands on the PATH, and then the places that macOS and Windows install to. */
  private static final Map<String, Programs> PROGRAMS =
      Map.of(
          Browser.CHROME,
              new Programs(
                  "chromedriver",
                  List.of(
                      "google-chrome",
                      "google-chrome-stable",
                      "chromium",
                      "chromium-browser",
                      "chrome",
                      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
                      "/Applications/Chromium.app/Contents/MacOS/Chromium",
                      "C:/Program Files/Google/Chrome/Application/chrome.exe")),
          Browser.FIREFOX,
              new Programs(
                  "geckodriver",
                  List.of(
                      "firefox",
                      "firefox-esr",
                      "/Applications/Firefox.app/Contents/MacOS/firefox",
                      "C:/Program Files/Mozilla Firefox/firefox.exe")),
          Browser.EDGE,
              new Programs(
                  "msedgedriver",
                  List.of(
                      "microsoft-edge",
                      "microsoft-edge-stable",
                      "msedge",
                      "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
                      "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe")),
          Browser.SAFARI, new Programs("safaridriver", List.of()));

  static BrowserInstallation find(String name, BrowserSettings settings) {
    if (name.equals(Browser.HTML_UNIT)) {
      return new BrowserInstallation(Optional.empty(), Optional.empty(), Optional.empty());
    }
    Programs programs = PROGRAMS.get(name);
    if (programs == null) {
      throw new IllegalArgumentException(
          "There is no browser \"" + name + "\"; choose from " + Browser.ALL);
    }
    Optional<Path> binary = locate(settings, name + ".binary", programs.binaries());
    Optional<Path> driver = locate(settings, name + ".driver", List.of(programs.driver()));
    String problem =
        binary.isEmpty() && !programs.binaries().isEmpty()
            ? missing(settings, name + ".binary", programs.binaries().get(0))
            : driver.isEmpty() ? missing(settings, name + ".driver", programs.driver()) : null;
    return new BrowserInstallation(
        binary,
        driver,
        Optional.ofNullable(problem).map(why -> name + " is not installed: " + why));
  }

  private static String missing(BrowserSettings settings, String key, String program) {
    return settings
        .get(key)
        .map(given -> BrowserSettings.PREFIX + key + " is " + given + ", which is not a program")
        .orElse("put " + program + " on the PATH, or set " + BrowserSettings.PREFIX + key);
  }

  private static Optional<Path> locate(BrowserSettings settings, String key, List<String> usual) {
    return settings.get(key).map(List::of).orElse(usual).stream()
        .flatMap(BrowserInstallation::candidates)
        .flatMap(file -> executable(file).stream())
        .findFirst();
  }

  private static Stream<String> candidates(String program) {
    return program.contains("/") || program.contains(File.separator)
        ? Stream.of(program)
        : Arrays.stream(
                Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1))
            .filter(folder -> !folder.isEmpty())
            .map(folder -> folder + File.separator + program)
            .flatMap(file -> Stream.of(file, file + ".exe"));
  }

  private static Optional<Path> executable(String file) {
    try {
      return Optional.of(Path.of(file).toAbsolutePath())
          .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path));
    } catch (InvalidPathException strayEntryOnThePath) {
      return Optional.empty();
    }
  }
}

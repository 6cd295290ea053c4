package dev.understudy.browser;

import com.typesafe.config.ConfigFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The settings under {@code understudy.browser}, from JUnit's configuration or the system
 * properties.
 */
record BrowserSettings(Function<String, Optional<String>> source) {
  static final String PREFIX = "understudy.browser.";

  static BrowserSettings ofSystem() {
    return new BrowserSettings(key -> Optional.ofNullable(System.getProperty(key)));
  }

  Optional<String> get(String key) {
    return source.apply(PREFIX + key).filter(value -> !value.isBlank());
  }

  boolean isOn(String key, boolean byDefault) {
    return get(key).map(Boolean::parseBoolean).orElse(byDefault);
  }

  Duration timeout() {
    return ConfigFactory.parseMap(Map.of(PREFIX + "timeout", get("timeout").orElse("10s")))
        .getDuration(PREFIX + "timeout");
  }

  Path screenshots() {
    boolean gradle = Files.isDirectory(Path.of("build")) && !Files.isDirectory(Path.of("target"));
    return Path.of(get("screenshots").orElse(gradle ? "build/screenshots" : "target/screenshots"))
        .toAbsolutePath();
  }
}

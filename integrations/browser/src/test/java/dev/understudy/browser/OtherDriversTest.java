package dev.understudy.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.server.Router;
import dev.understudy.server.Server;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.WebDriver;

/**
 * Firefox, Edge and Safari against a stand-in for their drivers, since few machines have all three.
 */
class OtherDriversTest {
  /**
   * Speaks enough WebDriver to open a session, and gives the capabilities that it was asked for as
   * the title.
   */
  static final class FakeDriver {
    public static void main(String[] arguments) {
      Matcher port =
          Pattern.compile("(?:^| )--port[= ](\\d+)").matcher(String.join(" ", arguments));
      if (!port.find()) {
        throw new IllegalArgumentException("no port");
      }
      AtomicReference<String> asked = new AtomicReference<>("");
      Function<Object, Response> value =
          content -> Response.ok(Body.json(Map.of("value", content)));
      Server.builder()
          .port(Integer.parseInt(port.group(1)))
          .start(
              Router.builder()
                  .post(
                      "/session",
                      request -> {
                        asked.set(Body.json(request.body().json(Object.class)).text());
                        return value.apply(Map.of("sessionId", "1", "capabilities", Map.of()));
                      })
                  .get("/session/1/title", request -> value.apply(asked.get()))
                  .get(
                      "/shutdown",
                      request -> {
                        System.exit(0);
                        return value.apply("");
                      })
                  .any("/**", request -> value.apply(Map.of("ready", true)))
                  .build());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "firefox, -headless",
    "edge, --disable-background-networking",
    "safari, acceptInsecureCerts"
  })
  void theConfiguredDriverIsStartedAskedAndEnded(String name, String expected, @TempDir Path dir)
      throws IOException {
    Path script =
        Files.writeString(
            dir.resolve("driver"),
            "#!"
                + Tools.require("sh")
                + "\nexec '"
                + Tools.java()
                + "' -XX:TieredStopAtLevel=1 -cp '"
                + System.getProperty("java.class.path")
                + "' '"
                + FakeDriver.class.getName()
                + "' \"$@\"\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();
    WebDriver driver =
        DriverLauncher.start(
            name,
            new BrowserSettings(
                key ->
                    Optional.of(script.toString())
                        .filter(path -> key.endsWith(".driver") || key.endsWith(".binary"))));
    try {
      assertThat(driver.getTitle()).containsIgnoringCase(name).contains(expected);
    } finally {
      driver.quit();
    }
    assertThat(ProcessHandle.current().children().filter(ProcessHandle::isAlive)).isEmpty();
  }
}

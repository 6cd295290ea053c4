package dev.understudy.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.testing.Tools;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StubsFixtureTest {
  @Test
  void recordsThenReplaysAndReportsWhatIsNotRecorded(@TempDir Path folder) {
    StubsFixture.Builder settings = StubsFixture.builder().folder(folder).target("${shop}");
    try (StubServer real = StubServer.start()) {
      real.stubs().on(Match.get("/tea")).reply(200, Body.text("green"));
      settings.variables(Map.of("shop", real.url(), "understudy.stubs.record", "true")::get);
      try (StubsFixture shop = settings.start()) {
        shop.client().url("/tea").get().join();
        shop.verify();
      }
    }
    try (StubsFixture shop =
        settings.variables(Map.of("understudy.stubs.record", "false")::get).start()) {
      assertThat(shop.client().url("/tea").get().join().body().text()).isEqualTo("green");
      shop.verify();
      shop.client().url("/coffee").get().join();
      assertThatThrownBy(shop::verify).hasMessageContainingAll("recording is off", "/coffee");
      shop.reset();
      shop.verify();
    }
  }

  static final class WithoutJUnit {
    public static void main(String[] arguments) {
      try (StubsFixture shop = StubsFixture.builder().start()) {
        shop.client().url("/coffee").get().join();
        shop.verify();
      } catch (AssertionError miss) {
        System.out.println("Reported: " + miss.getMessage());
      }
    }
  }

  @Test
  void needsNoJUnitOnTheClassPath() throws Exception {
    String classPath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !new File(entry).getName().matches("(junit|opentest4j)-.*\\.jar"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(
            Tools.run(
                Tools.java(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                WithoutJUnit.class.getName()))
        .containsSubsequence("Reported: ", "/coffee");
  }
}

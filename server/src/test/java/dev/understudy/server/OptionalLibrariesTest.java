package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Form;
import dev.understudy.http.Response;
import dev.understudy.testing.Tools;
import java.io.File;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class OptionalLibrariesTest {
  static final class Program {
    record Search(String text) {}

    public static void main(String[] arguments) {
      AppFactory factory = context -> request -> completedFuture(Response.of(200));
      Application.start(factory).close();
      System.out.println("bound " + Binding.of(Form.of("text", "a"), Search.class).value());
      try {
        Application.builder(factory).config("understudy.database.in-memory", true).start().close();
      } catch (IllegalStateException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  @Test
  void applicationsAndBindingWorkWithoutValidationOrH2() throws Exception {
    String classPath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !entry.matches(".*(jakarta|hibernate|h2database|expressly).*"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(
            Tools.run(
                Tools.java(), "-XX:TieredStopAtLevel=1", "-cp", classPath, Program.class.getName()))
        .contains("bound Search[text=a]", "add com.h2database:h2");
  }
}

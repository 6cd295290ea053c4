package dev.understudy.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Tools;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the programs in {@code named-modules}, with every library as a module. */
class ModulePathTest {
  @TempDir Path classes;

  @Test
  void anApplicationBindsValidatesAndServesOverHttps() throws Exception {
    Files.writeString(
        Files.createDirectory(classes.resolve("assets")).resolve("hello.txt"), "hello");
    assertThat(run("shop")).contains("HTTP/2 Order[count=2]", "count: is too few", "hello");
  }

  @Test
  void theFixturesAndStubsWork() throws Exception {
    assertThat(run("kit")).contains("5 passed");
  }

  @Test
  void htmlUnitRunsAScript() throws Exception {
    assertThat(run("page").lines()).contains("42");
  }

  private String run(String module) throws Exception {
    String libraries =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(
                entry ->
                    entry.endsWith(".jar") || Files.exists(Path.of(entry, "module-info.class")))
            .filter(entry -> !entry.contains("test-support"))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> arguments =
        new ArrayList<>(
            List.of("-nowarn", "-proc:none", "-p", libraries, "-d", classes.toString()));
    Path sources = Path.of(getClass().getResource("/named-modules/" + module).toURI());
    arguments.add(sources.resolve("module-info.java").toString());
    arguments.add(sources.resolve(module).resolve("Main.java").toString());
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
    return Tools.run(
        Tools.java(),
        "-XX:TieredStopAtLevel=1",
        "-p",
        libraries + File.pathSeparator + classes,
        "-m",
        module + "/" + module + ".Main");
  }
}

package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static dev.understudy.stubs.RecordingStudio.files;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.testing.Tools;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 10, unit = TimeUnit.MINUTES)
class RecorderSurvivalTest {
  @TempDir Path folder;
  private volatile Process process;

  @AfterEach
  void stop() {
    if (process != null) {
      process.destroyForcibly();
    }
  }

  private List<String> run(List<String> prefix, String... arguments) throws Exception {
    process = RecorderProcess.start(prefix, arguments);
    List<String> lines = process.inputReader(UTF_8).lines().toList();
    assertThat(process.waitFor()).as("%s", lines).isZero();
    return lines;
  }

  private void assertReplays(List<String> names) {
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).journal(false).build()) {
      assertThat(stubs.problems()).isEmpty();
      for (String name : names) {
        assertThat(call(stubs, RecorderProcess.requestFor(name)).body())
            .as(name)
            .isEqualTo(Body.wrap(RecorderProcess.bodyFor(name, "REDACTED")));
      }
    }
  }

  @Test
  @Tag("slow")
  void fiftyKillsLoseNoFinishedExchange() throws Exception {
    Random random = new Random(9);
    List<String> all = new ArrayList<>();
    for (int round = 0; round < 50; round++) {
      process =
          RecorderProcess.start(List.of(), "busy", folder.toString(), Integer.toString(round));
      BufferedReader out = process.inputReader(UTF_8);
      List<String> lines = new ArrayList<>();
      for (int wanted = 1 + random.nextInt(25); lines.size() < wanted; ) {
        lines.add(out.readLine());
      }
      LockSupport.parkNanos(random.nextInt(20_000_000));
      // Unlike the process's own method, the handle's leaves its output to be read.
      process.toHandle().destroyForcibly();
      process.waitFor();
      out.lines().forEach(lines::add);

      assertThat(lines).allMatch(line -> line.startsWith("seen "));
      List<String> seen =
          lines.stream()
              .filter(line -> line.endsWith("."))
              .map(line -> line.substring(5, line.length() - 1))
              .toList();
      assertReplays(seen);
      all.addAll(seen);
      for (String file : files(folder)) {
        if (file.endsWith(".tmp")) {
          assertThat(Files.readString(folder.resolve(file), ISO_8859_1)).doesNotContain("hunter2");
        }
      }
    }
    Recorder.into(folder).close();
    assertReplays(all);
    List<String> files = files(folder);
    String stubs = everything(folder.resolve("mappings"));
    assertThat(files)
        .noneMatch(file -> file.endsWith(".tmp"))
        .filteredOn(file -> file.startsWith("__files/"))
        .allMatch(file -> stubs.contains(file.substring("__files/".length())));
  }

  /**
   * A limit on the size of files makes writes fail part of the way through, as a full disk does.
   */
  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  @DisabledOnOs(OS.WINDOWS)
  void aFullDiskLosesNothingAlreadySavedAndSpoilsNoAnswer(int blocks) throws Exception {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      Stream.of("job-1-0", "item-0-1")
          .forEach(
              name ->
                  studio.record(
                      RecorderProcess.requestFor(name),
                      Response.ok(Body.wrap(RecorderProcess.bodyFor(name, "")))));
    }
    String before = everything(folder);
    List<String> names =
        blocks == 0 ? List.of("job-1-1", "item-1-0", "item-1-1") : List.of("item-1-1", "item-1-2");

    List<String> lines =
        run(
            List.of(
                Tools.require("sh").toString(),
                "-c",
                "ulimit -f " + blocks + "; exec \"$@\"",
                "sh"),
            Stream.concat(Stream.of("some", folder.toString()), names.stream())
                .toArray(String[]::new));

    assertThat(lines).filteredOn(line -> line.startsWith("seen ")).hasSameSizeAs(names);
    assertThat(lines).filteredOn(line -> line.startsWith("cannot write to ")).hasSameSizeAs(names);
    assertThat(everything(folder).equals(before)).as("%s is unchanged", files(folder)).isTrue();
    assertReplays(List.of("job-1-0", "job-1-0", "item-0-1"));
  }

  @Test
  @Tag("slow")
  void aGibibyteEachWayIsRecordedAndReplayedOnASmallHeap() throws Exception {
    assertThat(run(List.of(), "huge", folder.toString()))
        .containsExactly("1073741824 up, 1073741824 down", "1073741824 up, 1073741824 down");
  }
}

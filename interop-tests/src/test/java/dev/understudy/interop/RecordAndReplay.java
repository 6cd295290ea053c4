package dev.understudy.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Handler;
import dev.understudy.proxy.Forwarder;
import dev.understudy.proxy.UrlRewriter;
import dev.understudy.server.Server;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.Stubs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Records a program's calls to a service, and runs it again with the service gone. */
abstract class RecordAndReplay {
  /** A client's work, with its own assertions. */
  interface Program {
    void run(String url) throws Exception;
  }

  /** A running service. Closing it stops it. */
  record Service(String url, AutoCloseable server) {}

  /** What the recorder does about its own address being another than the service's. */
  enum Addresses {
    UNCHANGED,
    PRESERVE_HOST,
    REWRITE_URLS
  }

  @TempDir Path folder;
  @TempDir Path scratch;
  private int recordedPort;

  /** Runs the program through a recorder, and stops the service. */
  void record(Service service, Addresses addresses, Program program) throws Exception {
    List<String> complaints = new CopyOnWriteArrayList<>();
    try (AutoCloseable running = service.server();
        Forwarder forwarder =
            Forwarder.builder().preserveHost(addresses == Addresses.PRESERVE_HOST).build();
        Recorder recorder =
            Recorder.builder(folder)
                .listener(
                    saved -> saved.problem().ifPresent(any -> complaints.add(saved.toString())))
                .build()) {
      Handler target = forwarder.to(service.url());
      if (addresses == Addresses.REWRITE_URLS) {
        target = target.with(UrlRewriter.forTarget(service.url()));
      }
      try (Server proxy = Server.start(target.with(recorder))) {
        recordedPort = proxy.port();
        program.run(proxy.url().toString());
      }
    }
    assertThat(complaints).isEmpty();
  }

  /** Runs a program against the recordings on another port. All its calls must be answered. */
  void replay(Program program) throws Exception {
    assertThat(missesOf(program)).isEmpty();
  }

  /** Runs a program against the recordings on another port, and describes the calls that missed. */
  List<String> missesOf(Program program) throws Exception {
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).build();
        Server server = Server.start(stubs)) {
      if (server.port() == recordedPort) {
        return missesOf(program);
      }
      try {
        program.run(server.url().toString());
      } catch (Exception | AssertionError failure) {
        try {
          stubs.verifyNoMisses();
        } catch (AssertionError misses) {
          failure.addSuppressed(misses);
        }
        throw failure;
      }
      return stubs.misses().stream().map(Object::toString).toList();
    }
  }

  void assertNotOnDisk(List<String> secrets) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      List<Path> files = all.filter(Files::isRegularFile).toList();
      assertThat(files).isNotEmpty();
      for (Path file : files) {
        assertThat(file + Files.readString(file, ISO_8859_1)).doesNotContain(secrets);
      }
    }
  }
}

package dev.understudy.stubs;

import static dev.understudy.stubs.Served.stub;
import static dev.understudy.stubs.Served.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.proxy.Forwarder;
import dev.understudy.server.Server;
import dev.understudy.testing.Tools;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a stub server costs, seen from a JVM of its own. */
class FootprintTest {
  private static final long GIB = 1L << 30;

  @TempDir Path root;

  /** Serves a folder, with a second server behind it that counts uploads and answers with zeros. */
  static final class Child {
    public static void main(String[] arguments) throws Exception {
      Handler real =
          request ->
              request
                  .body()
                  .fold(0L, (count, piece) -> count + piece.remaining())
                  .thenApply(count -> Response.ok(zeros(count)));
      try (Server service = Server.start(real);
          Forwarder forwarder = Forwarder.create();
          StubServer server =
              StubServer.start(
                  Stubs.builder()
                      .root(Path.of(arguments[0]))
                      .globalTemplating(true)
                      .fallback(forwarder.to(service.url()))
                      .build())) {
        System.out.println(server.port());
        System.in.readAllBytes();
      }
    }
  }

  private static Body zeros(long count) {
    return Body.stream(
        new InputStream() {
          private long left = count;

          @Override
          public int read() {
            return read(new byte[1], 0, 1) < 0 ? -1 : 0;
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            int given = (int) Math.min(left, length);
            left -= given;
            return given == 0 && length > 0 ? -1 : given;
          }
        });
  }

  private void withChild(String option, Consumer<String> test) throws Exception {
    Process child =
        new ProcessBuilder(
                Tools.java(),
                option,
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName(),
                root.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      test.accept("http://127.0.0.1:" + child.inputReader(UTF_8).readLine());
      child.getOutputStream().close();
      assertThat(child.waitFor()).isZero();
    } finally {
      child.destroyForcibly();
    }
  }

  @Test
  void plainStubsLoadNoHeavyLibrary() throws Exception {
    write(
        root,
        "mappings/a.json",
        "{'request': {'urlPathTemplate': '/a/{id}', 'headers': {'X': {'absent': true}}}, 'response': {'jsonBody': {'a': {'b': 1}}}}");
    Path log = root.resolve("classes.log");
    try (Client client = Client.create()) {
      withChild(
          "-Xlog:class+load:file=\"" + log + "\"",
          url ->
              assertThat(client.url(url + "/a/1").get().join().body().text())
                  .isEqualTo("{\"a\":{\"b\":1}}"));
    }
    List<String> loaded = Files.readAllLines(log);
    assertThat(loaded).anyMatch(line -> line.contains("StubIndex"));
    assertThat(
            loaded.stream()
                .filter(
                    Pattern.compile(
                            "] (tools\\.jackson\\.databind|com\\.github\\.jknack|com\\.jayway|org\\.xmlunit|org\\.snakeyaml|javax\\.xml|com\\.sun\\.org\\.apache)")
                        .asPredicate()))
        .isEmpty();
  }

  @Test
  @Tag("slow")
  void aGibibytePassesEachWayThroughA64MebibyteHeapWithTheJournalOn() throws Exception {
    write(root, "mappings/a.json", stub("/stubbed", "taken"));
    write(
        root,
        "mappings/b.json",
        "{'request': {'url': '/real', 'bodyPatterns': [{'equalTo': 'small'}]}}");
    try (Client client = Client.create()) {
      withChild(
          "-Xmx64m",
          url -> {
            assertThat(client.url(url + "/stubbed").post(zeros(GIB)).join().body().text())
                .isEqualTo("taken");
            Response echo =
                client.handle(Request.post(url + "/real", zeros(GIB))).toCompletableFuture().join();
            assertThat(echo.body().fold(0L, (count, piece) -> count + piece.remaining()).join())
                .isEqualTo(GIB);
            IntStream.range(0, 100)
                .forEach(i -> client.url(url + "/more").post(zeros(1 << 20)).join());
            assertThat(
                    client.url(url + "/__admin/requests").stream()
                        .join()
                        .body()
                        .fold(0L, (count, piece) -> count + piece.remaining())
                        .join())
                .isGreaterThan(1 << 20);
          });
    }
  }
}

package dev.understudy.junit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A test that makes new values in each run is recorded once. */
class ChangingValuesFixtureTest {
  @TempDir Path folder;
  private final AtomicInteger served = new AtomicInteger();

  /** Holds the annotations that the tests start from. */
  interface Asked {
    @WithStubs(varies = "run")
    void varying();

    @WithStubs(exact = true)
    void exact();
  }

  /** Runs one test several times, and gives the number of files after each run. */
  private List<Long> runs(String annotated) throws IOException, NoSuchMethodException {
    Handler shop =
        request ->
            request
                .body()
                .buffer()
                .thenApply(
                    body ->
                        Response.ok(
                            Body.text(
                                served.incrementAndGet()
                                    + " "
                                    + request.url().path()
                                    + body.text())));
    List<Long> counts = new ArrayList<>();
    try (Server service = Server.start(shop)) {
      for (String run : List.of("first", "second", "third")) {
        try (StubsFixture fixture =
            StubsFixture.builder(Asked.class.getMethod(annotated).getAnnotation(WithStubs.class))
                .folder(folder)
                .target(service.url())
                .variables(Map.of(StubsFixture.RECORD, "true")::get)
                .start()) {
          String id = UUID.nameUUIDFromBytes(run.getBytes(UTF_8)).toString();
          Client client = fixture.client();
          assertThat(
                  client
                      .url("/orders?run=" + run)
                      .post(Body.json(Map.of("id", id)))
                      .join()
                      .body()
                      .text())
              .contains(id);
          assertThat(client.url("/orders/" + id).get().join().body().text()).contains(id);
          fixture.verify();
        }
        try (Stream<Path> files = Files.list(folder.resolve("mappings"))) {
          counts.add(files.count());
        }
      }
    }
    return counts;
  }

  @Test
  void theFolderStopsGrowing() throws Exception {
    assertThat(runs("varying")).containsExactly(2L, 2L, 2L);
    assertThat(served).hasValue(2);
  }

  @Test
  void exactRecordsEachRun() throws Exception {
    assertThat(runs("exact")).containsExactly(2L, 4L, 6L);
  }
}

package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Tools;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UploadsTest {
  private final byte[] large = new byte[3_000_000];
  private final Set<Path> before = spilled();

  private static Set<Path> spilled() {
    try (Stream<Path> files = Files.list(Path.of(System.getProperty("java.io.tmpdir")))) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("understudy-upload-"))
          .collect(Collectors.toSet());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Body upload() {
    new Random(1).nextBytes(large);
    return Body.multipart(
        Multipart.of(
            Part.field("title", "é"),
            Part.file("file", "big.bin", Body.stream(new ByteArrayInputStream(large))),
            Part.field("after", "x")));
  }

  /** Closing the server waits for its workers, which do the deleting. */
  private Response post(Action action, Body body) {
    try (Server server = Server.start(action.toHandler());
        Client client = Client.create()) {
      return client.url(server.url()).post(body).join();
    }
  }

  @Test
  void aLargePartIsOnDiskUntilTheAnswerThatStreamsItHasEnded() {
    Response echoed =
        post(
            request -> {
              Multipart parts = Uploads.read(request);
              assertThat(Uploads.read(request)).isSameAs(parts);
              assertThat(parts.parts())
                  .map(part -> part.body().isBuffered())
                  .containsExactly(true, false, true);
              assertThat(parts.part("title").orElseThrow().body().text()).isEqualTo("é");
              assertThat(spilled()).hasSize(before.size() + 1);
              return Response.ok(parts.part("file").orElseThrow().body());
            },
            upload());
    assertThat(echoed.status()).isEqualTo(200);
    assertThat(Arrays.equals(echoed.body().bytes(), large)).isTrue();
    assertThat(spilled()).isEqualTo(before);
  }

  @Test
  void filesGoWhenTheRouteFailsOrTheUploadIsTooLarge() {
    assertThat(
            post(
                    request -> {
                      Uploads.read(request);
                      throw new StatusException(409, "no");
                    },
                    upload())
                .status())
        .isEqualTo(409);
    Action bounded = request -> Response.ok(Body.text(Uploads.read(request, 2_000_000).toString()));
    assertThat(
            Client.of(bounded.toHandler()).url("http://localhost/").post(upload()).join().status())
        .isEqualTo(413);
    assertThat(spilled()).isEqualTo(before);
  }

  @Test
  void filesGoWhenTheCallerHangsUpHalfWay() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    Action reading =
        request -> {
          AtomicLong seen = new AtomicLong();
          Uploads.read(
              request.withBody(
                  BodyStreams.observe(
                      request.body(),
                      new BodyStreams.Observer() {
                        @Override
                        public void piece(ByteBuffer piece) {
                          if (seen.addAndGet(piece.remaining()) > 2_000_000
                              && !spilled().equals(before)) {
                            started.countDown();
                          }
                        }

                        @Override
                        public void end(Throwable failure) {}
                      })));
          return Response.of(200);
        };
    try (Server server = Server.start(reading.toHandler());
        RawSocket socket = RawSocket.connect(server.port())) {
      socket
          .send(
              "POST / HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 9000000\r\n\r\n--b\r\n\r\n")
          .send(large);
      started.await();
      socket.reset();
    }
    assertThat(spilled()).isEqualTo(before);
  }

  @Test
  void otherAndMalformedBodiesAreTheCallersFault() {
    Action reading = request -> Response.ok(Body.text(Uploads.read(request).toString()));
    assertThat(post(reading, Body.text("x")).status()).isEqualTo(415);
    assertThat(
            post(reading, Body.text("--b\r\n\r\ncut", "multipart/form-data; boundary=b")).status())
        .isEqualTo(400);
    assertThat(post(reading, Body.text("x", "multipart/form-data")).status()).isEqualTo(400);
  }

  @Test
  void anAsynchronousRouteReadsWhatCurlSends(@TempDir Path dir) throws Exception {
    Path file = Files.write(dir.resolve("a.bin"), large);
    Router routes =
        Router.builder()
            .postAsync(
                "/",
                request ->
                    Uploads.readAsync(request, Long.MAX_VALUE)
                        .thenApply(parts -> parts.part("f").orElseThrow())
                        .thenApply(
                            part ->
                                Response.ok(
                                    Body.text(
                                        part.fileName().orElseThrow()
                                            + " "
                                            + part.body().length()))))
            .build();
    try (Server server = Server.start(routes)) {
      assertThat(
              Tools.run(
                  Tools.require("curl").toString(),
                  "-s",
                  "--noproxy",
                  "*",
                  "-F",
                  "f=@" + file,
                  server.url()))
          .isEqualTo("a.bin 3000000");
    }
    assertThat(spilled()).isEqualTo(before);
  }
}

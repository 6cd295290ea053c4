package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.proxy.Forwarder;
import dev.understudy.server.Server;
import dev.understudy.testing.Tools;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A recorder in a JVM of its own, for tests that kill it or limit it. It prints a line for each
 * answer that it has seen end.
 */
final class RecorderProcess {
  private static final long GIB = 1L << 30;

  private RecorderProcess() {}

  /** Starts {@link #main} after {@code prefix}, which may be a wrapper for the command. */
  static Process start(List<String> prefix, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(prefix);
    command.addAll(
        List.of(
            Tools.java(),
            "-Xmx64m",
            "-XX:MaxDirectMemorySize=64m",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-cp",
            System.getProperty("java.class.path"),
            RecorderProcess.class.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectErrorStream(true).start();
  }

  /**
   * What the service says to the call with this name: short text, binary, or long text with a
   * secret.
   */
  static byte[] bodyFor(String name, String secret) {
    int number = Integer.parseInt(name.substring(name.lastIndexOf('-') + 1));
    return name.startsWith("job") || number % 3 == 0
        ? name.getBytes(UTF_8)
        : number % 3 == 1
            ? noise(300_000, number)
            : ("{\"password\":\"" + secret + "\",\"a\":\"" + name + "x".repeat(300_000) + "\"}")
                .getBytes(UTF_8);
  }

  /** All calls named job-ROUND-N go to one URL, and so make a sequence. */
  static Request requestFor(String name) {
    return Request.get(
        "/" + (name.startsWith("job") ? name.substring(0, name.lastIndexOf('-')) : name));
  }

  public static void main(String[] arguments) throws Exception {
    try (Recorder recorder =
        Recorder.builder(Path.of(arguments[1]))
            .listener(recording -> recording.problem().ifPresent(System.out::println))
            .build()) {
      switch (arguments[0]) {
        case "busy" -> {
          new Thread(
                  () ->
                      IntStream.range(0, 2000)
                          .forEach(i -> exchange(recorder, "job-" + arguments[2] + "-" + i)))
              .start();
          IntStream.range(0, 500)
              .forEach(i -> exchange(recorder, "item-" + arguments[2] + "-" + i));
        }
        case "huge" -> huge(recorder, Path.of(arguments[1]));
        default -> Stream.of(arguments).skip(2).forEach(name -> exchange(recorder, name));
      }
    }
  }

  private static void exchange(Recorder recorder, String name) {
    byte[] body = bodyFor(name, "hunter2");
    Handler service =
        request ->
            completedFuture(
                Response.ok(
                    Body.stream(
                        Body.wrap(body).publisher(), name.hashCode() % 2 == 0 ? -1 : body.length)));
    try (InputStream in =
        recorder
            .apply(requestFor(name), service)
            .toCompletableFuture()
            .join()
            .body()
            .inputStream()) {
      // Like a client, it does not wait for more than a declared length.
      byte[] got = name.hashCode() % 2 == 0 ? in.readAllBytes() : readExactly(in, body.length);
      System.out.println((Arrays.equals(got, body) ? "seen " : "wrong ") + name + ".");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] readExactly(InputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    new DataInputStream(in).readFully(bytes);
    return bytes;
  }

  private static void huge(Recorder recorder, Path folder) {
    Handler service =
        request ->
            count(request.body())
                .thenApply(sent -> Response.ok(gibibyte()).withHeader("Sent", sent.toString()));
    upAndDown(service.with(recorder));
    try (Stubs stubs = Stubs.load(folder)) {
      upAndDown(stubs);
    }
  }

  private static void upAndDown(Handler handler) {
    try (Server server = Server.start(handler);
        Forwarder caller = Forwarder.create()) {
      Response response =
          caller
              .to(server.url())
              .handle(Request.post("http://a.test/huge", gibibyte()))
              .toCompletableFuture()
              .join();
      System.out.println(
          response.header("Sent").orElse("nothing")
              + " up, "
              + count(response.body()).join()
              + " down");
    }
  }

  private static CompletableFuture<Long> count(Body body) {
    return body.fold(0L, (sum, piece) -> sum + piece.remaining());
  }

  private static Body gibibyte() {
    Body mebibyte = Body.repeatable(Body.wrap(noise(1 << 20, 1)).publisher(), 1 << 20);
    return Body.stream(BodyStreams.concat(Collections.nCopies(1024, mebibyte)).publisher(), GIB);
  }
}

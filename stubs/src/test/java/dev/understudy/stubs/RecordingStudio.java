package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.Forwarder;
import dev.understudy.server.Server;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** A recorder between a real server socket and a service that the test plays. */
final class RecordingStudio implements AutoCloseable {
  final List<Recording> recordings = new CopyOnWriteArrayList<>();
  private final Recorder recorder;
  private final Server server;
  private final Forwarder caller = Forwarder.create();
  private volatile Response answer = Response.of(204);

  RecordingStudio(Path folder) {
    this(Recorder.builder(folder));
  }

  RecordingStudio(Recorder.Builder builder) {
    recorder = builder.listener(recordings::add).build();
    Handler service =
        request -> request.body().fold(0, (none, piece) -> none).thenApply(read -> answer);
    server = Server.start(service.with(recorder));
  }

  String url() {
    return server.url();
  }

  /** Makes the call, which the service answers so, and gives what the caller got. */
  Response record(Request request, Response answer) {
    this.answer = answer;
    return call(caller.to(server.url()), request);
  }

  Response record(Request request, String answer) {
    return record(request, Response.ok(Body.text(answer)));
  }

  Recording last() {
    return recordings.get(recordings.size() - 1);
  }

  static Response call(Handler handler, Request request) {
    Request absolute =
        request.url().isAbsolute()
            ? request
            : request.withUrl(Url.of("http://service.test" + request.url().text()));
    return Futures.await(
        handler
            .handle(absolute)
            .thenCompose(Response::buffer)
            .toCompletableFuture()
            .orTimeout(30, TimeUnit.SECONDS));
  }

  static Request post(String url, String type, String body) {
    return Request.post(url, Body.text(body, type));
  }

  static Response answer(String type, byte[] body) {
    return Response.ok(Body.wrap(body).withContentType(type));
  }

  static Response json(String body) {
    return Response.ok(Body.text(body, "application/json"));
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream coded = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(coded)) {
      out.write(bytes);
    }
    return coded.toByteArray();
  }

  static byte[] noise(int size, long seed) {
    byte[] bytes = new byte[size];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  /** The files below a folder, by relative path. */
  static List<String> files(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile)
          .map(file -> folder.relativize(file).toString().replace('\\', '/'))
          .sorted()
          .toList();
    }
  }

  /** Every name and byte below a folder. Zero bytes are left out, so that UTF-16 hides nothing. */
  static String everything(Path folder) throws IOException {
    StringBuilder all = new StringBuilder();
    for (String file : files(folder)) {
      all.append(file).append('\n').append(Files.readString(folder.resolve(file), ISO_8859_1));
    }
    return all.toString().replace("\0", "");
  }

  @Override
  public void close() {
    caller.close();
    server.close();
    recorder.close();
  }
}

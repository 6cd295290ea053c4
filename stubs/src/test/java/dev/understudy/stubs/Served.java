package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A stub server on a socket with a client, and what it has reported. */
final class Served implements AutoCloseable {
  final BlockingQueue<String> problems = new LinkedBlockingQueue<>();
  final BlockingQueue<String> reloads = new LinkedBlockingQueue<>();
  final BlockingQueue<Exchange> finished = new LinkedBlockingQueue<>();
  final Client client = Client.create();
  final Stubs stubs;
  final StubServer server;

  Served() {
    this(Stubs.builder());
  }

  Served(Stubs.Builder builder) {
    this(builder, StubServer.builder());
  }

  Served(Stubs.Builder builder, StubServer.Builder socket) {
    stubs =
        builder.onProblem(problems::add).onReload(reloads::add).onExchange(finished::add).build();
    server = socket.start(stubs);
  }

  Response get(String target, String... headers) {
    return call("GET", target, "", headers);
  }

  Response post(String target, String body, String... headers) {
    return call("POST", target, body, headers);
  }

  Response call(String method, String target, String body, String... headers) {
    return send(method, target, body, headers).join();
  }

  CompletableFuture<Response> send(String method, String target, String body, String... headers) {
    var call = client.url(server.url() + target).body(Body.wrap(body.getBytes(UTF_8)));
    for (int i = 0; i < headers.length; i += 2) {
      call = call.addHeader(headers[i], headers[i + 1]);
    }
    return call.execute(method);
  }

  String text(String target, String... headers) {
    return get(target, headers).body().text();
  }

  DefinitionNode json(String target) {
    return DefinitionNode.of(Json.read(text(target), Limits.defaults()));
  }

  /** Sends bytes on a connection of their own, and gives all that comes back. */
  String raw(String startLine, String... headers) throws IOException {
    try (RawSocket socket = RawSocket.connect(server.port())) {
      String host =
          Stream.of(headers).anyMatch(header -> header.startsWith("Host:"))
              ? ""
              : "Host: 127.0.0.1:" + server.port() + "\r\n";
      return socket
          .send(
              startLine
                  + " HTTP/1.1\r\n"
                  + host
                  + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining())
                  + "Connection: close\r\n\r\n")
          .readToEnd();
    }
  }

  static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    return requireNonNull(queue.poll(20, TimeUnit.SECONDS), "nothing came in time");
  }

  static String stub(String path, String body) {
    return "{\"request\": {\"urlPath\": \""
        + path
        + "\"}, \"response\": {\"body\": \""
        + body
        + "\"}}";
  }

  static Path write(Path root, String name, String text) throws IOException {
    return write(root, name, text.getBytes(UTF_8));
  }

  static Path write(Path root, String name, byte[] bytes) throws IOException {
    Path file = root.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.move(
        Files.write(file.resolveSibling(".next"), bytes), file, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() {
    client.close();
    server.close();
  }
}

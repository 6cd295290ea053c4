package dev.understudy.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The servers and sockets of one test, which are closed after it. */
final class Rig implements AfterEachCallback {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();

  <T extends AutoCloseable> T own(T resource) {
    open.push(resource);
    return resource;
  }

  Forwarder forwarder() {
    return own(Forwarder.create());
  }

  Server serve(Handler handler) {
    return own(Server.builder().stopTimeout(Duration.ZERO).start(handler));
  }

  Server serveTls(Handler handler) {
    return own(
        Server.builder()
            .stopTimeout(Duration.ZERO)
            .tls(TestTls.localhost().context())
            .start(handler));
  }

  RawOrigin origin() throws IOException {
    return own(new RawOrigin());
  }

  RawSocket connect(Server server) throws IOException {
    return own(RawSocket.connect(server.port()));
  }

  /** Sends a request line without its version, and these headers, and gives the whole answer. */
  String ask(Server server, String line, String... headers) throws IOException {
    return connect(server).send(head(line + " HTTP/1.1", headers)).readMessage();
  }

  static String head(String line, String... headers) {
    return line
        + "\r\n"
        + Arrays.stream(headers).map(header -> header + "\r\n").collect(Collectors.joining())
        + "\r\n";
  }

  /** Answers with its name and the request's target. */
  static Handler named(String name) {
    return request -> completedFuture(Response.ok(Body.text(name + " " + request.url().target())));
  }

  static Response call(Handler handler, Request request) {
    return handler
        .handle(request)
        .thenCompose(Response::buffer)
        .toCompletableFuture()
        .orTimeout(20, TimeUnit.SECONDS)
        .join();
  }

  /**
   * A stream of unknown length with these bytes, in pieces of the sizes that the supplier gives.
   */
  static Body inPieces(byte[] bytes, IntSupplier sizes) {
    List<ByteBuffer> pieces = new ArrayList<>();
    for (int at = 0; at < bytes.length; ) {
      int size = Math.min(sizes.getAsInt(), bytes.length - at);
      pieces.add(ByteBuffer.wrap(bytes, at, size));
      at += size;
    }
    Iterator<ByteBuffer> rest = pieces.iterator();
    return Body.stream(
        subscriber ->
            new SerialSubscription<ByteBuffer>(subscriber) {
              @Override
              protected ByteBuffer poll() {
                return rest.hasNext() ? rest.next() : null;
              }

              @Override
              protected boolean isExhausted() {
                return !rest.hasNext();
              }

              @Override
              protected void release(Throwable failure) {}
            }.open());
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    }
    return out.toByteArray();
  }

  static byte[] gunzip(byte[] bytes) throws IOException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
      return in.readAllBytes();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    while (!open.isEmpty()) {
      open.pop().close();
    }
  }
}

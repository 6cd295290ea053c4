package dev.understudy.junit;

import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.Forwarder;
import dev.understudy.proxy.UrlRewriter;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;

/** A running stub server, with what it needs for recording, and a client for it. */
final class StubsFixture {
  private final Deque<Runnable> stops = new ArrayDeque<>();
  private final Queue<String> unsaved = new ConcurrentLinkedQueue<>();
  private final StubServer server;
  private final Client client;

  StubsFixture(Optional<Path> folder, Optional<String> target, int port) {
    try {
      Stubs.Builder builder = Stubs.builder().watch(false);
      folder.ifPresent(builder::root);
      // A reset reads what earlier tests have recorded, so each test sees what its replay will.
      target.ifPresent(url -> builder.fallback(recording(url, folder.orElseThrow())));
      server =
          StubServer.builder()
              .port(port)
              .server(settings -> settings.stopTimeout(Duration.ZERO))
              .start(builder.build());
      stops.addFirst(server::close);
      if (!server.stubs().problems().isEmpty()) {
        throw new ExtensionConfigurationException(
            "Some stub files are broken:\n" + String.join("\n", server.stubs().problems()));
      }
      client =
          Client.builder()
              .baseUrl(server.url())
              .useProxyProperties(false)
              .closeTimeout(Duration.ZERO)
              .build();
      stops.addFirst(client::close);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private Handler recording(String target, Path folder) {
    Forwarder forwarder = Forwarder.create();
    stops.addFirst(forwarder::close);
    Handler upstream = forwarder.to(target).with(UrlRewriter.forTarget(target));
    Recorder recorder =
        Recorder.builder(folder)
            .listener(
                recording ->
                    recording.problem().ifPresent(problem -> unsaved.add(recording.toString())))
            .build();
    stops.addFirst(recorder::close);
    return upstream.with(recorder).with(this::noteUnanswered);
  }

  private CompletionStage<Response> noteUnanswered(Request request, Handler next) {
    return next.handle(request)
        .thenApply(
            response -> {
              response
                  .attribute(Forwarder.FAILURE)
                  .ifPresent(
                      failure ->
                          unsaved.add(
                              request.method()
                                  + " "
                                  + request.url()
                                  + " got no answer from the target: "
                                  + Futures.describe(failure)));
              return response;
            });
  }

  StubServer server() {
    return server;
  }

  Stubs stubs() {
    return server.stubs();
  }

  String url() {
    return server.url();
  }

  Client client() {
    return client;
  }

  void reset() {
    unsaved.clear();
    stubs().reset();
  }

  /** Fails a test that could not be replayed. */
  void verify() {
    if (!unsaved.isEmpty()) {
      throw new AssertionError(
          "Some calls were not recorded, so this test would fail when it is replayed:\n"
              + String.join("\n", unsaved));
    }
  }

  void close() {
    Runnable next = stops.pollFirst();
    if (next != null) {
      try {
        next.run();
      } finally {
        close();
      }
    }
  }
}

package dev.understudy.cli;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How stubs answer. */
final class StubOptions {
  @Option(
      names = "--global-response-templating",
      description = "Treat every stub's answer as a template.")
  private boolean templating;

  @Option(names = "--disable-response-templating", description = "Treat no answer as a template.")
  private boolean noTemplates;

  @Option(
      names = "--permitted-system-keys",
      paramLabel = "REGEX",
      split = ",",
      description = "The properties and variables that templates may read.")
  private List<String> systemKeys = new ArrayList<>();

  @Option(
      names = "--timed-events",
      description = "Replay recorded events and messages with their pauses.")
  private boolean timedEvents;

  @Option(
      names = "--websocket-idle-timeout",
      paramLabel = "MILLIS",
      description = "Close a WebSocket without traffic. Default: never.")
  private long idleMillis;

  @Option(
      names = "--websocket-max-text-message-size",
      paramLabel = "BYTES",
      description = "The biggest text message. Default: the buffered-body limit.")
  private @Nullable Integer textBytes;

  @Option(
      names = "--websocket-max-binary-message-size",
      paramLabel = "BYTES",
      description = "The biggest binary message. Default: the buffered-body limit.")
  private @Nullable Integer binaryBytes;

  @Option(
      names = "--use-chunked-encoding",
      paramLabel = "always|never",
      description = "Whether a stub's answer goes out without its length. Default: never.")
  private String chunked = "never";

  @Option(
      names = "--redis",
      paramLabel = "URL",
      defaultValue = "${env:UNDERSTUDY_REDIS}",
      description =
          "Share stubs, scenarios and the journal with other replicas. Default: UNDERSTUDY_REDIS.")
  private @Nullable String redis;

  void configure(Stubs.Builder stubs, StubServer.Builder server) {
    stubs.globalTemplating(templating).timedEvents(timedEvents).permittedSystemKeys(systemKeys);
    stubs.webSocketIdleTimeout(Duration.ofMillis(idleMillis));
    if (textBytes != null) {
      stubs.webSocketTextBytes(textBytes);
    }
    if (binaryBytes != null) {
      stubs.webSocketBinaryBytes(binaryBytes);
    }
    if (noTemplates) {
      stubs.disableTemplates();
    }
    if (redis != null && !redis.isEmpty()) {
      stubs.redis(redis);
    }
    if (chunked.equalsIgnoreCase("always")) {
      server.filter((request, next) -> next.handle(request).thenApply(StubOptions::withoutLength));
    } else if (!chunked.equalsIgnoreCase("never")) {
      throw new IllegalArgumentException(
          "--use-chunked-encoding can be always or never, but not " + chunked);
    }
  }

  /** A stub that states its own length keeps it. */
  private static Response withoutLength(Response response) {
    Body body = response.body();
    return body.length() <= 0 || response.header("Content-Length").isPresent()
        ? response
        : response.withBody(body.withStream(body.publisher(), -1));
  }
}

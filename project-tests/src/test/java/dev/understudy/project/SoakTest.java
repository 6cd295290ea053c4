package dev.understudy.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.Forwarder;
import dev.understudy.server.Server;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Logs;
import dev.understudy.testing.RawSocket;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.client.ClientTransport;
import java.io.ByteArrayInputStream;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * A million mixed calls through stubs and proxy, over both protocols, to a target that resets,
 * stalls and restarts, from callers that hang up. The leak check looks for buffers and threads.
 */
@Tag("slow")
class SoakTest {
  private static final int CALLS = Integer.getInteger("soak.calls", 1_000_000);
  private static final int LAPS = 10;
  private static final int AT_ONCE = 64;
  private static final byte[] BIG = new byte[300_000];

  private final Map<String, LongAdder> outcomes = new ConcurrentHashMap<>();
  private final AtomicInteger stalled = new AtomicInteger();

  private CompletionStage<Response> target(Request request) {
    return switch (request.url().path()) {
      case "/reset" ->
          completedFuture(Response.of(200).withAttribute(WireFault.KEY, WireFault.RESET));
      case "/cut" ->
          completedFuture(Response.ok(Body.stream(new ByteArrayInputStream(BIG), BIG.length + 1L)));
      case "/big" -> completedFuture(Response.ok(Body.wrap(BIG)));
      case "/stall" -> {
        stalled.incrementAndGet();
        CompletableFuture<Response> never = new CompletableFuture<>();
        never.whenComplete((response, failure) -> stalled.decrementAndGet());
        yield never;
      }
      default -> request.buffer().thenApply(whole -> Response.ok(whole.body()));
    };
  }

  /** Makes one call, and names how it ended. */
  private static CompletableFuture<String> call(Handler client, String base, int number, int kind) {
    byte[] mine = ("call " + number).getBytes(UTF_8);
    Function<Request, CompletableFuture<Response>> send =
        request -> client.handle(request).toCompletableFuture();
    if (kind < 2) {
      return outcome("reset", send.apply(Request.get(base + "/reset")), null);
    } else if (kind < 4) {
      return outcome("cut", send.apply(Request.get(base + "/cut")), null);
    } else if (kind < 5) {
      return outcome("stall", send.apply(Request.get(base + "/stall")), null);
    } else if (kind < 10) {
      return outcome(
          "hang-up",
          send.apply(Request.get(base + "/stall")).orTimeout(number % 20, TimeUnit.MILLISECONDS),
          null);
    } else if (kind < 15) {
      return send.apply(Request.get(base + "/big"))
          .thenAccept(Response::close)
          .handle((none, failure) -> "left unread");
    } else if (kind < 20) {
      return outcome("big", send.apply(Request.get(base + "/big")), BIG);
    } else if (kind < 60) {
      return outcome(
          "streamed",
          send.apply(Request.post(base + "/echo", Body.stream(Body.wrap(mine).publisher()))),
          mine);
    } else if (kind < 400) {
      return outcome("forwarded", send.apply(Request.post(base + "/echo", Body.wrap(mine))), mine);
    }
    return outcome(
        "stubbed", send.apply(Request.get(base + "/stub/" + number)), "stub".getBytes(UTF_8));
  }

  private static CompletableFuture<String> outcome(
      String kind, CompletableFuture<Response> call, byte[] expected) {
    return call.thenCompose(Response::buffer)
        .handle(
            (response, failure) ->
                kind
                    + " "
                    + (failure != null
                        ? Futures.unwrap(failure).getClass().getSimpleName()
                        : response.status() == 200
                                && !Arrays.equals(response.body().bytes(), expected)
                            ? "WRONG"
                            : response.status()));
  }

  /** The serial collector compacts fully only every fourth time. */
  private static long usedHeap() {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 4; i++) {
      System.gc();
      least = Math.min(least, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }
    return least;
  }

  private static long openFiles() {
    return ManagementFactory.getOperatingSystemMXBean()
            instanceof com.sun.management.UnixOperatingSystemMXBean unix
        ? unix.getOpenFileDescriptorCount()
        : 0;
  }

  @Test
  @Timeout(value = 20, unit = TimeUnit.MINUTES)
  void endsWithLevelMemoryAndNothingLeaked() throws Exception {
    ClientSettings http2 = new ClientSettings();
    http2.http2PriorKnowledge = true;
    List<ClientTransport> clients =
        List.of(new ClientTransport(new ClientSettings()), new ClientTransport(http2));
    Server.Builder targets = Server.builder().port(RawSocket.freePort()).stopTimeout(Duration.ZERO);
    Server target = targets.start(this::target);
    long[] heap = new long[LAPS];
    long[] files = new long[LAPS];
    try (Logs unused = Logs.capture("dev.understudy.transport.server");
        Forwarder forwarder = Forwarder.builder().timeout(Duration.ofSeconds(1)).build();
        StubServer server =
            StubServer.start(Stubs.builder().fallback(forwarder.to(target.url())).build())) {
      server
          .stubs()
          .add(
              "{'request': {'method': 'GET', 'urlPathTemplate': '/stub/{id}'}, 'response': {'body': 'stub'}}");
      Random random = new Random(1);
      Semaphore room = new Semaphore(AT_ONCE);
      for (int lap = 0, number = 0; lap < LAPS; lap++) {
        for (int i = 0; i < CALLS / LAPS; i++, number++) {
          assertThat(room.tryAcquire(1, TimeUnit.MINUTES)).as("some call ends").isTrue();
          call(clients.get(number % 2), server.url(), number, random.nextInt(1000))
              .whenComplete(
                  (outcome, failure) -> {
                    outcomes
                        .computeIfAbsent(
                            failure == null ? outcome : "WRONG " + failure, key -> new LongAdder())
                        .increment();
                    room.release();
                  });
          if (i == CALLS / LAPS / 2) {
            target.close();
            target = targets.start(this::target);
          }
        }
        assertThat(room.tryAcquire(AT_ONCE, 1, TimeUnit.MINUTES)).as("every call ends").isTrue();
        room.release(AT_ONCE);
        heap[lap] = usedHeap();
        files[lap] = openFiles();
      }
    } finally {
      clients.forEach(client -> client.close(Duration.ofSeconds(10)));
      target.close();
    }
    System.out.println(
        "Soak: "
            + new TreeMap<>(outcomes)
            + ", heap "
            + Arrays.toString(heap)
            + ", open files "
            + Arrays.toString(files));
    assertThat(outcomes.keySet())
        .noneMatch(
            outcome ->
                outcome.contains("WRONG")
                    || (outcome.startsWith("stubbed") && !outcome.endsWith("200"))
                    || outcome.endsWith("500"))
        .contains(
            "reset 502",
            "stall 504",
            "cut ConnectionLostException",
            "hang-up TimeoutException",
            "big 200",
            "streamed 200");
    assertThat(outcomes.get("forwarded 200").sum()).isGreaterThan(CALLS * 33L / 100);
    assertThat(stalled).hasValue(0);
    assertThat(heap[LAPS - 1]).isLessThan(heap[1] + (8 << 20));
    // The pools hold at most a connection for each call in flight, on each hop and event loop.
    assertThat(files[LAPS - 1]).isLessThan(files[0] + 4L * AT_ONCE);
  }
}

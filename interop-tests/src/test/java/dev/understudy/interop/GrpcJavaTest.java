package dev.understudy.interop;

import static dev.understudy.interop.GrpcCall.note;
import static io.grpc.MethodDescriptor.MethodType.BIDI_STREAMING;
import static io.grpc.MethodDescriptor.MethodType.CLIENT_STREAMING;
import static io.grpc.MethodDescriptor.MethodType.SERVER_STREAMING;
import static io.grpc.MethodDescriptor.MethodType.UNARY;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.proxy.AllowList;
import dev.understudy.proxy.CertificateAuthority;
import dev.understudy.proxy.ForwardProxy;
import dev.understudy.proxy.Forwarder;
import dev.understudy.server.Server;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.TestTls;
import io.grpc.CallOptions;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.HttpConnectProxiedSocketAddress;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Records grpc-java's client against its server, and replays to it, on each route. */
@ParameterizedClass
@EnumSource(GrpcJavaTest.Route.class)
class GrpcJavaTest {
  /** How the client reaches us. Unless that is in cleartext, the service uses TLS. */
  enum Route {
    CLEARTEXT,
    TLS,
    OPENED_TUNNEL
  }

  /** Only named to the proxy, and never looked up. */
  private static final String TUNNEL_HOST = "shop.test";

  private static final String OK = "OK + trailer";
  private static final String NOT_FOUND = "NOT_FOUND: d\u00e9j\u00e0 sold: 100% + trailer";

  /** A client's work, with its own assertions. */
  private interface Program {
    void run() throws Exception;
  }

  /** Work with a recorder, and with the service as a handler that it records. */
  private interface RecorderUse {
    void with(Recorder recorder, Handler target) throws Exception;
  }

  private final GrpcShop shop = new GrpcShop();
  private final Route route;
  private Limits serverLimits = Limits.defaults();
  @TempDir Path folder;
  private Path certificate;
  private CertificateAuthority authority;
  private ManagedChannel channel;

  GrpcJavaTest(Route route) {
    this.route = route;
  }

  @BeforeEach
  void writeCertificates(@TempDir Path scratch) throws Exception {
    byte[] encoded = TestTls.localhost().keyStore().getCertificate("test").getEncoded();
    certificate = Files.writeString(scratch.resolve("ca.pem"), TestTls.pem("CERTIFICATE", encoded));
    authority = CertificateAuthority.in(scratch.resolve("authority"));
  }

  @Test
  void eachKindOfCallReplays() throws Exception {
    recordAndReplay(
        () -> {
          call(UNARY).send("pot").end().expect("head", "re pot", OK);
          call(UNARY).send("").end().expect("head", "re ", OK);
          call(SERVER_STREAMING).send("a b").end().expect("head", "re a", "re b", OK);
          call(CLIENT_STREAMING).send("a", "b").end().expect("head", "re a+b", OK);
          call(CLIENT_STREAMING).send("a", "c").end().expect("head", "re a+c", OK);
          call(CLIENT_STREAMING).end().expect("head", "re ", OK);
          call(BIDI_STREAMING)
              .send("a")
              .expect("head", "re a")
              .send("b")
              .expect("re b")
              .end()
              .expect(OK);
        });
  }

  @Test
  void aServiceMaySpeakFirstAndEndFirst() throws Exception {
    recordAndReplay(
        () ->
            greeted()
                .expect("head", "welcome")
                .send("a")
                .expect("re a")
                .send("fail")
                .expect(NOT_FOUND));
  }

  @Test
  void aFailureKeepsItsStatusAndTrailers() throws Exception {
    recordAndReplay(
        () -> {
          call(UNARY).send("fail").end().expect(NOT_FOUND);
          call(BIDI_STREAMING).send("fail").expect(NOT_FOUND);
          call(SERVER_STREAMING).send("a fail").end().expect("head", "re a", NOT_FOUND);
        });
  }

  @Test
  void largeManyAndCompressedMessagesReplay() throws Exception {
    String large = "x".repeat(1_500_000);
    recordAndReplay(
        () -> {
          call(UNARY).send(large).end().expect("head", "re " + large, OK);
          call(UNARY, CallOptions.DEFAULT.withCompression("gzip"))
              .send("packed")
              .end()
              .expect("head", "re packed", OK);
          GrpcCall many = call(BIDI_STREAMING);
          for (int i = 0; i < 3000; i++) {
            many.send("n" + i);
          }
          many.end().expect("head");
          for (int i = 0; i < 3000; i++) {
            many.expect("re n" + i);
          }
          many.expect(OK);
        });
  }

  @Test
  void callsAreFoundByTheirMessagesAndRepeatsComeInOrder() throws Exception {
    record(
        () -> {
          call(UNARY).send("count").end().expect("head", "number 1", OK);
          call(UNARY).send("count").end().expect("head", "number 2", OK);
          call(UNARY).send("pot").end().expect("head", "re pot", OK);
        });
    replay(
        () -> {
          call(UNARY).send("pot").end().expect("head", "re pot", OK);
          for (int number : List.of(1, 2, 2)) {
            call(UNARY).send("count").end().expect("head", "number " + number, OK);
          }
        });
  }

  @Test
  void callsThatOverlapReplay() throws Exception {
    recordAndReplay(
        () -> {
          List<GrpcCall> calls = new ArrayList<>();
          for (int i = 0; i < 40; i++) {
            calls.add(call(i % 2 == 0 ? UNARY : BIDI_STREAMING).send("n" + i).end());
          }
          for (int i = 0; i < 40; i++) {
            calls.get(i).expect("head", "re n" + i, OK);
          }
        });
  }

  @Test
  void aCancelledCallStaysOpenAfterItsAnswers() throws Exception {
    recordAndReplay(
        () ->
            call(BIDI_STREAMING)
                .send("a")
                .expect("head", "re a")
                .cancel()
                .expect("CANCELLED: enough"));
    replay(() -> assertRunsOutOfTime(call(BIDI_STREAMING, within(500)).send("a")));
  }

  @Test
  void aCallThatWaitedInVainRunsIntoItsDeadlineAgain() throws Exception {
    record(
        () -> {
          GrpcCall waiting =
              call(UNARY, CallOptions.DEFAULT.withDeadlineAfter(1, HOURS)).send("ignore").end();
          assertThat(shop.ignored.tryAcquire(20, SECONDS)).isTrue();
          waiting.cancel();
        });
    replay(() -> assertRunsOutOfTime(call(UNARY, within(500)).send("ignore").end()));
  }

  @Test
  void aCallThatStillWaitsIsSavedWhenTheRecorderCloses() throws Exception {
    withRecorder(
        (recorder, target) ->
            run(
                target,
                () -> {
                  call(UNARY, CallOptions.DEFAULT.withDeadlineAfter(1, HOURS)).send("ignore").end();
                  assertThat(shop.ignored.tryAcquire(20, SECONDS)).isTrue();
                  recorder.close();
                }));
    replay(() -> assertRunsOutOfTime(call(UNARY, within(500)).send("ignore").end()));
  }

  @Test
  void aMissIsAStatusWithTheReason() throws Exception {
    record(
        () -> {
          call(UNARY).send("pot").end().expect("head", "re pot", OK);
          call(BIDI_STREAMING).send("a").expect("head", "re a").send("b").end().expect("re b", OK);
        });
    Program strays =
        () -> {
          assertThat(call(UNARY).send("pan").end().next())
              .startsWith("UNIMPLEMENTED: No stub")
              .contains("/shop/UNARY");
          assertThat(call(CLIENT_STREAMING).send("a").next()).startsWith("UNIMPLEMENTED: No stub");
          assertThat(call(BIDI_STREAMING).send("a").expect("head", "re a").send("other").next())
              .startsWith("UNIMPLEMENTED: Missed a message on /shop/BIDI_STREAMING: got 5 bytes");
        };
    try (Stubs stubs = load()) {
      run(stubs, strays);
      assertThat(stubs.misses()).hasSize(3);
    }
  }

  @Test
  void credentialsInMetadataStayOffTheDisk() throws Exception {
    recordAndReplay(
        () -> {
          Metadata metadata = new Metadata();
          metadata.put(
              Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
              "Bearer Invented7Secret");
          new GrpcCall(channel, UNARY, CallOptions.DEFAULT, metadata)
              .send("pot")
              .end()
              .expect("head", "re pot", OK);
        });
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        assertThat(file).content().doesNotContain("Invented7Secret");
      }
    }
  }

  @Test
  void stubsByHandAnswerAndMiss() throws Exception {
    Files.createDirectories(folder.resolve("mappings"));
    Files.writeString(
        folder.resolve("mappings/shop.yaml"),
        """
        - request:
            url: /shop/UNARY
            bodyPatterns: [{ binaryEqualTo: AAAAAANwb3Q= }]
          response:
            headers: { Content-Type: application/grpc }
            base64Body: AAAAAANsaWQ=
          metadata:
            understudy:
              trailers: { grpc-status: 0, note: trailer }
        - request: { url: /shop/CLIENT_STREAMING }
          response:
            headers: { Content-Type: application/grpc, grpc-status: 5, grpc-message: gone }
        """);
    try (Stubs stubs = load()) {
      stubs
          .on(Match.post("/shop/SERVER_STREAMING"))
          .reply(
              200,
              Body.wrap(new byte[] {0, 0, 0, 0, 1, 'a', 0, 0, 0, 0, 1, 'b'})
                  .withContentType("application/grpc")
                  .withTrailers(() -> Headers.of("grpc-status", "0")));
      run(
          stubs,
          () -> {
            call(UNARY).send("pot").end().expect("lid", OK);
            call(CLIENT_STREAMING).send("a").end().expect("NOT_FOUND: gone");
            call(SERVER_STREAMING).send("any").end().expect("a", "b", "OK");
            assertThat(call(UNARY).send("pan").end().next()).startsWith("UNIMPLEMENTED: No stub");
          });
      assertThat(stubs.misses()).hasSize(1);
    }
  }

  @Test
  void onlyAConversationMayPauseForLongerThanTheSlowPeerLimit() throws Exception {
    serverLimits = Limits.defaults().with(Limit.SLOW_PEER, 1000);
    Program pause =
        () -> {
          GrpcCall paused = call(BIDI_STREAMING).send("a").expect("head", "re a");
          // A stub by hand waits for the whole request, so this call lasts for the limit.
          assertThat(call(CLIENT_STREAMING).send("a").next()).contains("slow-peer");
          paused.send("b").end().expect("re b", OK);
        };
    Match byHand = Match.post("/shop/CLIENT_STREAMING");
    withRecorder(
        (recorder, target) -> {
          try (Stubs stubs = Stubs.builder().fallback(target).build()) {
            stubs.on(byHand).reply(200);
            run(stubs, pause);
          }
        });
    try (Stubs stubs = load()) {
      stubs.on(byHand).reply(200);
      run(stubs, pause);
    }
  }

  private static CallOptions within(int millis) {
    return CallOptions.DEFAULT.withDeadlineAfter(millis, MILLISECONDS);
  }

  private static void assertRunsOutOfTime(GrpcCall call) throws InterruptedException {
    String event = call.next();
    while (event.equals("head") || event.startsWith("re ")) {
      event = call.next();
    }
    assertThat(event).startsWith("DEADLINE_EXCEEDED");
  }

  private GrpcCall call(MethodType type) {
    return call(type, CallOptions.DEFAULT);
  }

  private GrpcCall call(MethodType type, CallOptions options) {
    return new GrpcCall(channel, type, options, new Metadata());
  }

  private GrpcCall greeted() {
    return new GrpcCall(channel, BIDI_STREAMING, CallOptions.DEFAULT, note("greet"));
  }

  private void recordAndReplay(Program program) throws Exception {
    record(program);
    replay(program);
  }

  private void record(Program program) throws Exception {
    withRecorder((recorder, target) -> run(target, program));
  }

  /** Starts the service with a recorder before it, and stops both afterwards. */
  private void withRecorder(RecorderUse use) throws Exception {
    boolean usesTls = route != Route.CLEARTEXT;
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(TestTls.localhost().keyStore(), TestTls.PASSWORD.toCharArray());
    io.grpc.Server service =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                usesTls
                    ? TlsServerCredentials.newBuilder().keyManager(keys.getKeyManagers()).build()
                    : InsecureServerCredentials.create())
            .addService(shop.definition())
            .build()
            .start();
    List<String> problems = new CopyOnWriteArrayList<>();
    try (Forwarder forwarder = Forwarder.builder().trust(certificate).build();
        Recorder recorder =
            Recorder.builder(folder)
                .listener(saved -> saved.problem().ifPresent(problems::add))
                .build()) {
      String target = (usesTls ? "https" : "http") + "://127.0.0.1:" + service.getPort();
      use.with(recorder, forwarder.to(target).with(recorder));
    } finally {
      service.shutdownNow().awaitTermination(20, SECONDS);
    }
    assertThat(problems).isEmpty();
  }

  private Stubs load() {
    return Stubs.builder().root(folder).watch(false).build();
  }

  private void replay(Program program) throws Exception {
    try (Stubs stubs = load()) {
      run(stubs, program);
      stubs.verifyNoMisses();
    }
  }

  private void run(Handler handler, Program program) throws Exception {
    Server.Builder builder = Server.builder().stopTimeout(Duration.ZERO).limits(serverLimits);
    try (Server server =
        switch (route) {
          case CLEARTEXT -> builder.start(handler);
          case TLS -> builder.tls(TestTls.localhost().context()).start(handler);
          case OPENED_TUNNEL ->
              builder.start(
                  handler.with(ForwardProxy.intercepting(AllowList.of(TUNNEL_HOST), authority)));
        }) {
      channel = connect(server.port()).build();
      try {
        program.run();
      } finally {
        channel.shutdownNow().awaitTermination(20, SECONDS);
      }
    }
  }

  private ManagedChannelBuilder<?> connect(int port) throws IOException {
    if (route == Route.OPENED_TUNNEL) {
      return Grpc.newChannelBuilderForAddress(
              TUNNEL_HOST, 443, trusting(authority.certificateFile()))
          .proxyDetector(
              target ->
                  HttpConnectProxiedSocketAddress.newBuilder()
                      .setTargetAddress((InetSocketAddress) target)
                      .setProxyAddress(
                          new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                      .build());
    }
    return Grpc.newChannelBuilderForAddress(
            "127.0.0.1",
            port,
            route == Route.TLS ? trusting(certificate) : InsecureChannelCredentials.create())
        .proxyDetector(address -> null);
  }

  private static ChannelCredentials trusting(Path certificate) throws IOException {
    return TlsChannelCredentials.newBuilder().trustManager(certificate.toFile()).build();
  }
}

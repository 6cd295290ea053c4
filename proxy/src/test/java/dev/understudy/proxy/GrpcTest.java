package dev.understudy.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Handler;
import dev.understudy.testing.TestTls;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManagerFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** grpc-java's client and server with the proxy between them. Each test plays both ends. */
@ParameterizedClass
@CsvSource({"false, false", "true, true", "false, true"})
class GrpcTest {
  private static final Metadata.Key<String> NOTE =
      Metadata.Key.of("note", Metadata.ASCII_STRING_MARSHALLER);

  private static final MethodDescriptor.Marshaller<String> TEXT =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(String text) {
          return new ByteArrayInputStream(text.getBytes(UTF_8));
        }

        @Override
        public String parse(InputStream bytes) {
          try {
            return new String(bytes.readAllBytes(), UTF_8);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  @RegisterExtension final Rig rig = new Rig();
  private final BlockingQueue<ServerCall<String, String>> calls = new LinkedBlockingQueue<>();
  private final BlockingQueue<String> atService = new LinkedBlockingQueue<>();
  private final BlockingQueue<String> atCaller = new LinkedBlockingQueue<>();
  private final boolean callerUsesTls;
  private final boolean serviceUsesTls;
  private io.grpc.Server service;
  private ManagedChannel channel;

  GrpcTest(boolean callerUsesTls, boolean serviceUsesTls) {
    this.callerUsesTls = callerUsesTls;
    this.serviceUsesTls = serviceUsesTls;
  }

  private static MethodDescriptor<String, String> method(MethodType type) {
    return MethodDescriptor.newBuilder(TEXT, TEXT)
        .setType(type)
        .setFullMethodName("shop/" + type)
        .build();
  }

  @BeforeEach
  void start(@TempDir Path folder) throws Exception {
    TestTls tls = TestTls.localhost();
    Path certificate =
        Files.writeString(
            folder.resolve("ca.pem"),
            TestTls.pem("CERTIFICATE", tls.keyStore().getCertificate("test").getEncoded()));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(tls.keyStore(), TestTls.PASSWORD.toCharArray());
    ServerServiceDefinition.Builder methods = ServerServiceDefinition.builder("shop");
    for (MethodType type : MethodType.values()) {
      methods.addMethod(method(type), this::serve);
    }
    service =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                serviceUsesTls
                    ? TlsServerCredentials.newBuilder().keyManager(keys.getKeyManagers()).build()
                    : InsecureServerCredentials.create())
            .addService(methods.build())
            .build()
            .start();
    rig.own(() -> service.shutdownNow().awaitTermination());
    Handler proxy =
        rig.own(Forwarder.builder().trust(certificate).build())
            .to((serviceUsesTls ? "https" : "http") + "://127.0.0.1:" + service.getPort());
    channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1",
                (callerUsesTls ? rig.serveTls(proxy) : rig.serve(proxy)).port(),
                callerUsesTls
                    ? TlsChannelCredentials.newBuilder().trustManager(certificate.toFile()).build()
                    : InsecureChannelCredentials.create())
            .proxyDetector(address -> null)
            .build();
    rig.own(() -> channel.shutdownNow().awaitTermination(20, TimeUnit.SECONDS));
  }

  private ServerCall.Listener<String> serve(ServerCall<String, String> call, Metadata headers) {
    atService.add(
        headers.get(NOTE) + (Context.current().getDeadline() == null ? "" : " with a deadline"));
    call.request(Integer.MAX_VALUE);
    calls.add(call);
    return new ServerCall.Listener<>() {
      @Override
      public void onMessage(String message) {
        atService.add(message);
      }

      @Override
      public void onHalfClose() {
        atService.add("end");
      }

      @Override
      public void onCancel() {
        atService.add("cancelled");
      }
    };
  }

  private ClientCall<String, String> call(MethodType type, CallOptions options) {
    ClientCall<String, String> call = channel.newCall(method(type), options);
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onHeaders(Metadata headers) {
            atCaller.add(headers.get(NOTE));
          }

          @Override
          public void onMessage(String message) {
            atCaller.add(message);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            atCaller.add(
                status.getCode() + " " + status.getDescription() + " " + trailers.get(NOTE));
          }
        },
        note("asked"));
    call.request(Integer.MAX_VALUE);
    return call;
  }

  private static Metadata note(String text) {
    Metadata metadata = new Metadata();
    metadata.put(NOTE, text);
    return metadata;
  }

  private static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    return queue.poll(30, TimeUnit.SECONDS);
  }

  private static void expect(BlockingQueue<String> queue, String... events)
      throws InterruptedException {
    for (String event : events) {
      assertThat(next(queue)).isEqualTo(event);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"UNARY", "CLIENT_STREAMING", "SERVER_STREAMING"})
  void messagesMetadataAndStatusPass(MethodType type) throws Exception {
    String large = "x".repeat(1_000_000);
    ClientCall<String, String> call = call(type, CallOptions.DEFAULT);
    if (type.clientSendsOneMessage()) {
      call.sendMessage(large);
      call.halfClose();
      expect(atService, "asked", large, "end");
    } else {
      call.sendMessage("first");
      expect(atService, "asked", "first");
      call.sendMessage(large);
      call.halfClose();
      expect(atService, large, "end");
    }
    ServerCall<String, String> served = next(calls);
    served.sendHeaders(note("head"));
    served.sendMessage(large);
    if (!type.serverSendsOneMessage()) {
      expect(atCaller, "head", large);
      served.sendMessage("");
    }
    served.close(Status.OK, note("trailer"));
    expect(
        atCaller, type.serverSendsOneMessage() ? new String[] {"head", large} : new String[] {""});
    expect(atCaller, "OK null trailer");
  }

  @Test
  void bothEndsTalkInTurnAndTheServiceMayEndFirst() throws Exception {
    ClientCall<String, String> call = call(MethodType.BIDI_STREAMING, CallOptions.DEFAULT);
    expect(atService, "asked");
    ServerCall<String, String> served = next(calls);
    served.sendHeaders(note("head"));
    expect(atCaller, "head");
    for (int i = 0; i < 3; i++) {
      served.sendMessage("ping " + i);
      expect(atCaller, "ping " + i);
      call.sendMessage("pong " + i);
      expect(atService, "pong " + i);
    }
    served.close(Status.ABORTED.withDescription("d\u00e9j\u00e0 vu"), note("trailer"));
    expect(atCaller, "ABORTED d\u00e9j\u00e0 vu trailer");
  }

  @Test
  void anAnswerOfTrailersAloneStaysOne() throws Exception {
    call(MethodType.BIDI_STREAMING, CallOptions.DEFAULT);
    next(calls).close(Status.NOT_FOUND.withDescription("no pot"), note("trailer"));
    expect(atCaller, "NOT_FOUND no pot trailer");
  }

  @Test
  void anAnswerWithoutMessagesKeepsItsHeadAndTrailersApart() throws Exception {
    call(MethodType.SERVER_STREAMING, CallOptions.DEFAULT).halfClose();
    ServerCall<String, String> served = next(calls);
    served.sendHeaders(note("head"));
    served.close(Status.OK, note("trailer"));
    expect(atCaller, "head", "OK null trailer");
  }

  @Test
  void aDeadlineAndACancellationReachTheService() throws Exception {
    ClientCall<String, String> call =
        call(MethodType.BIDI_STREAMING, CallOptions.DEFAULT.withDeadlineAfter(1, TimeUnit.HOURS));
    expect(atService, "asked with a deadline");
    call.cancel("enough", null);
    expect(atService, "cancelled");
  }

  @Test
  void aServiceThatIsGoneIsUnavailable() throws Exception {
    service.shutdownNow().awaitTermination();
    call(MethodType.UNARY, CallOptions.DEFAULT).halfClose();
    assertThat(next(atCaller)).startsWith("UNAVAILABLE");
  }
}

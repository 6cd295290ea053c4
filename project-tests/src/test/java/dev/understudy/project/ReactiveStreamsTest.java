package dev.understudy.project;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.client.Client;
import dev.understudy.client.ServerSentEvent;
import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.PacedStream;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.server.Server;
import dev.understudy.transport.server.InMemoryTransport;
import dev.understudy.transport.wire.BodyWriter;
import dev.understudy.transport.wire.InboundBody;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs the Reactive Streams TCK on the publishers and subscribers that carry bodies. */
class ReactiveStreamsTest {
  private static final byte[] EVENT = "data: x\n\n".getBytes(UTF_8);

  private static Flow.Publisher<ByteBuffer> pieces(long count) {
    return subscriber ->
        new SerialSubscription<ByteBuffer>(subscriber) {
          private long left = count;

          @Override
          protected ByteBuffer poll() {
            return left-- > 0 ? ByteBuffer.wrap(EVENT) : null;
          }

          @Override
          protected boolean isExhausted() {
            return true;
          }
        }.open();
  }

  private static Flow.Publisher<ByteBuffer> failed() {
    return Sources.failed(new IOException("broken on purpose"));
  }

  /** The rules for a stage that passes each piece on. */
  private static Stream<DynamicTest> stage(UnaryOperator<Flow.Publisher<ByteBuffer>> stage) {
    return TckRules.publisher(count -> stage.apply(pieces(count)), () -> stage.apply(failed()));
  }

  /** The rules for the subscriber with which this code reads a publisher. */
  private static Stream<DynamicTest> reader(Consumer<Flow.Publisher<ByteBuffer>> read) {
    return TckRules.subscriber(
        () -> {
          CompletableFuture<Flow.Subscriber<? super ByteBuffer>> given = new CompletableFuture<>();
          read.accept(given::complete);
          @SuppressWarnings("unchecked") // It takes any ByteBuffer.
          Flow.Subscriber<ByteBuffer> subscriber = (Flow.Subscriber<ByteBuffer>) given.join();
          return subscriber;
        });
  }

  @TestFactory
  Stream<DynamicTest> serialSubscription() {
    return stage(source -> source);
  }

  @TestFactory
  Stream<DynamicTest> oneShotBody() {
    return stage(source -> Body.stream(source).publisher());
  }

  @TestFactory
  Stream<DynamicTest> concatenatedBodies() {
    return stage(
        source -> BodyStreams.concat(List.of(Body.empty(), Body.stream(source))).publisher());
  }

  @TestFactory
  Stream<DynamicTest> bodyAfterLookahead() {
    return TckRules.publisher(
        count -> BodyStreams.bufferIfWithin(Body.stream(pieces(count)), 0).join().publisher(),
        ReactiveStreamsTest::failed);
  }

  @TestFactory
  Stream<DynamicTest> pacedStream() {
    return stage(
        source ->
            subscriber ->
                new PacedStream(subscriber) {
                  @Override
                  protected long nextPortion(int atHand) {
                    pause(Scheduler.system(), Duration.ZERO);
                    return atHand;
                  }
                }.start(source));
  }

  @TestFactory
  Stream<DynamicTest> inputStream() {
    return TckRules.publisher(
        count -> Sources.blocking(() -> oneBytePerRead(count)),
        () ->
            Sources.blocking(
                () -> {
                  throw new IOException("broken on purpose");
                }));
  }

  private static InputStream oneBytePerRead(long count) {
    return new InputStream() {
      private long left = count;

      @Override
      public int read() {
        return left-- > 0 ? 0 : -1;
      }

      @Override
      public int read(byte[] into, int offset, int length) {
        return read() < 0 ? -1 : 1;
      }
    };
  }

  @TestFactory
  Stream<DynamicTest> inMemoryResponse() {
    return stage(
        source ->
            new InMemoryTransport(
                    request -> completedFuture(Response.ok(Body.stream(source))), Limits.defaults())
                .handle(Request.get("/"))
                .toCompletableFuture()
                .join()
                .body()
                .publisher());
  }

  /** A socket merges pieces, and the TCK counts them, so this stands in for one. */
  private static final class FakeConnection implements InboundBody.FlowControl {
    final InboundBody body = new InboundBody(new EmbeddedChannel().eventLoop(), -1, this);
    private long left;

    FakeConnection(long pieces) {
      left = pieces;
    }

    @Override
    public void demandChanged() {
      for (; left > 0 && !body.isFull(); left--) {
        body.offer(Unpooled.wrappedBuffer(EVENT));
      }
      if (left == 0) {
        body.end(Headers.empty());
      }
    }

    @Override
    public void abandoned() {}
  }

  @TestFactory
  Stream<DynamicTest> inboundBody() {
    return TckRules.publisher(
        count -> new FakeConnection(count).body.toBody(Limits.defaults()).publisher(),
        () -> {
          InboundBody body = new FakeConnection(1).body;
          body.fail(new IOException("broken on purpose"));
          return body.toBody(Limits.defaults()).publisher();
        });
  }

  @TestFactory
  Stream<DynamicTest> eventsOverASocket() {
    Server server =
        Server.builder()
            .port(0)
            .stopTimeout(Duration.ZERO)
            .start(
                request -> {
                  long count = Long.parseLong(request.header("Count").orElseThrow());
                  return completedFuture(Response.ok(Body.stream(pieces(count))));
                });
    Client client = Client.builder().useProxyProperties(false).closeTimeout(Duration.ZERO).build();
    return TckRules.publisher(
            count ->
                subscriber -> {
                  Response response =
                      client.url(server.url()).header("Count", Long.toString(count)).stream()
                          .join();
                  try {
                    ServerSentEvent.read(response.body()).subscribe(subscriber);
                  } catch (NullPointerException noSubscriber) {
                    response.close();
                    throw noSubscriber;
                  }
                },
            () -> ServerSentEvent.read(Body.stream(failed())))
        .onClose(client::close)
        .onClose(server::close);
  }

  @TestFactory
  Stream<DynamicTest> fold() {
    return reader(source -> Sinks.fold(source, 0, (count, piece) -> count + 1));
  }

  /** Its subscriber is the one that every stage above reads with. */
  @TestFactory
  Stream<DynamicTest> bodyWriter() {
    return reader(
        source -> {
          BodyWriter writer =
              new BodyWriter(new EmbeddedChannel(), Body.repeatable(source, -1), new Discard());
          writer.open();
          writer.start();
        });
  }

  private static final class Discard implements BodyWriter.Output {
    @Override
    public boolean isWritable() {
      return true;
    }

    @Override
    public void writeData(ByteBuf bytes) {
      bytes.release();
    }

    @Override
    public void writeEnd(Headers trailers) {}

    @Override
    public void bodyFailed(Throwable cause) {}

    @Override
    public void progressed() {}
  }
}

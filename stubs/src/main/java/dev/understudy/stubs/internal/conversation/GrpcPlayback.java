package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.transport.StreamMessage;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The body of a replayed gRPC call: each recorded answer after the message that drew it. It reads
 * from the client only while the client reads from it.
 */
public final class GrpcPlayback extends SerialSubscription<ByteBuffer> {
  /** Is told why a call did not go as it was recorded. */
  public interface Listener {
    /** The client sent this message or end in place of the recorded one, if there is any. */
    String missed(StreamMessage sent, @Nullable StreamMessage recorded);

    void failed(String cause);
  }

  private final PullSubscriber input = new PullSubscriber(this::signal);
  private final GrpcFrames frames;
  private final TranscriptPlayer player;
  private final Listener listener;
  private final Headers recordedTrailers;
  private final Consumer<Headers> onEnd;
  private ByteBuffer piece = ByteBuffer.allocate(0);
  private boolean clientEnded;
  private boolean ended;

  private GrpcPlayback(
      Flow.Subscriber<? super ByteBuffer> reader,
      Transcript transcript,
      Limits limits,
      @Nullable Scheduler pace,
      Listener listener,
      Consumer<Headers> onEnd) {
    super(reader);
    this.frames = new GrpcFrames(limits);
    this.player = new TranscriptPlayer(transcript, limits, pace, this::signal);
    this.listener = listener;
    this.recordedTrailers = transcript.lines().trailers();
    this.onEnd = onEnd;
  }

  /**
   * The answer to a request's body, which it closes at its end.
   *
   * @param pace keeps the recorded pauses; without it there are none
   */
  public static Body of(
      Transcript transcript,
      Body request,
      Limits limits,
      @Nullable Scheduler pace,
      Listener listener) {
    AtomicReference<Headers> trailers = new AtomicReference<>(Headers.empty());
    return Body.stream(
            reader -> {
              GrpcPlayback playback =
                  new GrpcPlayback(reader, transcript, limits, pace, listener, trailers::set);
              request.publisher().subscribe(playback.input);
              playback.open();
            })
        .withTrailers(trailers::get);
  }

  /** A long recording would hold up an I/O thread. */
  @Override
  protected void dispatch(Runnable loop) {
    Threads.workers().execute(loop);
  }

  @Override
  protected @Nullable ByteBuffer poll() {
    try {
      while (!ended) {
        StreamMessage due = nextAnswer();
        if (due != null && !due.isClose()) {
          return ByteBuffer.wrap(GrpcFrames.encode(due));
        } else if (due != null) {
          Headers.Builder all = Headers.builder();
          Grpc.status(due.code(), due.asText()).forEach(all::add);
          recordedTrailers.forEach(all::add);
          end(all.build());
        } else if (!player.knowsNextTurn() || !takeRequest()) {
          break;
        }
      }
    } catch (LimitExceededException e) {
      fail(Grpc.RESOURCE_EXHAUSTED, Futures.describe(e));
    } catch (IllegalArgumentException e) {
      fail(Grpc.INTERNAL, Futures.describe(e));
    }
    return null;
  }

  private @Nullable StreamMessage nextAnswer() {
    try {
      return player.next();
    } catch (IllegalArgumentException | UncheckedIOException e) {
      throw new IllegalArgumentException("Its recording is broken: " + Futures.describe(e), e);
    }
  }

  /** Returns whether the client had sent something. */
  private boolean takeRequest() {
    StreamMessage sent = read();
    if (sent == null) {
      return false;
    }
    StreamMessage recorded = player.nextExpected();
    // A recording that has no more of the client may end before the client does, or stay open.
    if (!player.answerInOrder(sent)
        && (recorded != null || !(sent.isClose() || player.hasAnswersLeft()))) {
      end(Grpc.status(Grpc.UNIMPLEMENTED, listener.missed(sent, recorded)));
    }
    return true;
  }

  private @Nullable StreamMessage read() {
    while (!clientEnded) {
      StreamMessage message = frames.read(piece);
      ByteBuffer next = message == null ? input.poll() : null;
      if (next != null) {
        piece = next.slice();
      } else if (message != null || !input.isExhausted()) {
        return message;
      } else if (frames.isWithinMessage()) {
        throw new IllegalArgumentException("The request ends within a gRPC message");
      } else {
        clientEnded = true;
        return StreamMessage.close(0, "");
      }
    }
    return null;
  }

  private void fail(int code, String cause) {
    listener.failed(cause);
    end(Grpc.status(code, cause));
  }

  private void end(Headers trailers) {
    onEnd.accept(trailers);
    ended = true;
  }

  @Override
  protected boolean isExhausted() {
    return ended;
  }

  @Override
  protected void release(@Nullable Throwable failure) {
    input.cancel();
    frames.close();
    player.close();
  }
}

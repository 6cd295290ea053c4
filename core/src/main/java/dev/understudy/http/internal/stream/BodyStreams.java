package dev.understudy.http.internal.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.Scheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Ways to join, watch and look into bodies while they keep streaming. */
public final class BodyStreams {
  /** Is told of each piece of a body. Its methods never overlap, and must not block. */
  public interface Observer {
    default void piece(ByteBuffer piece) {}

    /** Called once; the failure is null after a whole body, and set if it was closed or cut. */
    void end(@Nullable Throwable failure);
  }

  private BodyStreams() {}

  /** The bodies one after the other; repeatable if they all are. */
  public static Body concat(List<Body> bodies) {
    if (bodies.stream().allMatch(Body::isBuffered)) {
      ByteAccumulator bytes = new ByteAccumulator();
      bodies.forEach(body -> bytes.add(body.byteBuffer()));
      return Body.wrap(bytes.toArray());
    }
    long length =
        bodies.stream().anyMatch(body -> body.length() < 0)
            ? -1
            : bodies.stream().mapToLong(Body::length).sum();
    Flow.Publisher<ByteBuffer> all = subscriber -> new Sequence(subscriber, bodies).open();
    return bodies.stream().allMatch(Body::isRepeatable)
        ? Body.repeatable(all, length)
        : Body.stream(all, length);
  }

  /**
   * The same body, whose pieces an observer sees. A buffered body is shown at once, and stays so.
   */
  public static Body observe(Body body, Observer observer) {
    if (body.isBuffered()) {
      observer.piece(body.byteBuffer());
      observer.end(null);
      return body;
    }
    return body.withStream(
        StreamTransform.apply(
            body.publisher(),
            () ->
                new StreamTransform.Queued<ByteBuffer>() {
                  @Override
                  public void feed(ByteBuffer piece) {
                    observer.piece(piece.asReadOnlyBuffer());
                    emit(piece);
                  }

                  @Override
                  public void end() {}

                  @Override
                  public void release(@Nullable Throwable failure) {
                    observer.end(failure);
                  }
                }),
        body.length());
  }

  /**
   * Gives a body with the same bytes, which is buffered if they are at most {@code most}. A longer
   * one stays a stream and loses nothing.
   */
  public static CompletableFuture<Body> bufferIfWithin(Body body, long most) {
    if (body.isBuffered() || body.length() > most) {
      return completedFuture(body);
    }
    return BodyLookahead.read(body, most);
  }

  /**
   * Waits this long at most for a body's first piece or its end. Gives a body with the same bytes
   * or the same failure, which is buffered if it has turned out to be empty.
   */
  public static CompletableFuture<Body> peek(Body body, Duration patience, Scheduler scheduler) {
    return BodyLookahead.peek(body, patience, scheduler);
  }

  private static final class Sequence extends SerialSubscription<ByteBuffer> {
    private final Iterator<Body> rest;
    private @Nullable PullSubscriber current;

    Sequence(Flow.Subscriber<? super ByteBuffer> subscriber, List<Body> bodies) {
      super(subscriber);
      this.rest = bodies.iterator();
    }

    @Override
    protected @Nullable ByteBuffer poll() {
      while (current != null || rest.hasNext()) {
        if (current == null) {
          current = new PullSubscriber(this::signal);
          rest.next().publisher().subscribe(current);
        }
        ByteBuffer piece = current.poll();
        if (piece != null || !current.isExhausted()) {
          return piece;
        }
        current = null;
      }
      return null;
    }

    @Override
    protected boolean isExhausted() {
      return current == null;
    }

    @Override
    protected void release(@Nullable Throwable failure) {
      if (current != null) {
        current.cancel();
      }
      rest.forEachRemaining(Body::close);
    }
  }
}

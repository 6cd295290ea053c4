package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Request;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.Sources;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Lets an action read a small request body more than once, without holding a large one. */
final class RepeatableBodies {
  private static final int MOST = 1024 * 1024;

  private RepeatableBodies() {}

  /**
   * A body that is announced as small arrives before the action takes a thread. One of unknown
   * size, or one that the caller has not yet been asked for, is remembered as the action reads it.
   */
  static CompletableFuture<Request> rereadable(Request request) {
    Body body = request.body();
    long most = Math.min(MOST, body.limits().get(Limit.BUFFERED_BODY));
    if (body.isRepeatable() || body.length() > most) {
      return completedFuture(request);
    } else if (body.length() >= 0 && !request.headers().contains("Expect")) {
      return request.buffer();
    }
    return completedFuture(
        request.withBody(
            Body.repeatable(new CachingPublisher(body, most), body.length())
                .withLimits(body.limits())
                .withTrailers(body::trailers)));
  }

  private static final class CachingPublisher
      implements Flow.Publisher<ByteBuffer>, BodyStreams.Observer {
    private final Body source;
    private final long most;
    private final AtomicBoolean started = new AtomicBoolean();
    private @Nullable ByteAccumulator seen = new ByteAccumulator();
    private volatile @Nullable Body whole;

    CachingPublisher(Body source, long most) {
      this.source = source;
      this.most = most;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
      Body known = whole;
      if (started.compareAndSet(false, true)) {
        BodyStreams.observe(source, this).publisher().subscribe(subscriber);
      } else if (known != null) {
        known.publisher().subscribe(subscriber);
      } else {
        Sources.<ByteBuffer>failed(
                new IllegalStateException(
                    "The request body can be read again only if it has at most "
                        + most
                        + " bytes and was read to its end; keep what you read"))
            .subscribe(subscriber);
      }
    }

    @Override
    public void piece(ByteBuffer piece) {
      if (seen != null && seen.size() + piece.remaining() <= most) {
        seen.add(piece);
      } else {
        seen = null;
      }
    }

    @Override
    public void end(@Nullable Throwable failure) {
      if (failure == null && seen != null) {
        whole = Body.wrap(seen.toArray());
      }
      seen = null;
    }
  }
}

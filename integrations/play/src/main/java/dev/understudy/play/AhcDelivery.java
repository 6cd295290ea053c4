package dev.understudy.play;

import dev.understudy.client.Call;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Response;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.FlowAdapters;
import play.shaded.ahc.io.netty.buffer.Unpooled;
import play.shaded.ahc.io.netty.handler.codec.http.DefaultHttpResponse;
import play.shaded.ahc.io.netty.handler.codec.http.HttpResponse;
import play.shaded.ahc.io.netty.handler.codec.http.HttpResponseStatus;
import play.shaded.ahc.io.netty.handler.codec.http.HttpVersion;
import play.shaded.ahc.org.asynchttpclient.AsyncHandler;
import play.shaded.ahc.org.asynchttpclient.AsyncHandler.State;
import play.shaded.ahc.org.asynchttpclient.HttpResponseBodyPart;
import play.shaded.ahc.org.asynchttpclient.ListenableFuture;
import play.shaded.ahc.org.asynchttpclient.handler.StreamedAsyncHandler;
import play.shaded.ahc.org.asynchttpclient.netty.EagerResponseBodyPart;
import play.shaded.ahc.org.asynchttpclient.netty.NettyResponseStatus;
import play.shaded.ahc.org.asynchttpclient.uri.Uri;

/**
 * One call in flight, whose answer is handed to Play's callbacks as AsyncHttpClient would do it.
 */
final class AhcDelivery<T> extends CompletableFuture<T> implements ListenableFuture<T> {
  private final AtomicBoolean ended = new AtomicBoolean();
  private final Uri uri;
  private final AsyncHandler<T> handler;

  AhcDelivery(Uri uri, AsyncHandler<T> handler) {
    this.uri = uri;
    this.handler = handler;
  }

  void send(Call call) {
    CompletableFuture<Response> answer =
        handler instanceof StreamedAsyncHandler ? call.stream() : call.execute();
    whenComplete(
        (result, failure) -> {
          if (failure != null) {
            answer.cancel(false);
          }
        });
    answer.whenComplete(
        (response, failure) -> {
          if (failure != null) {
            abort(failure);
            return;
          }
          try {
            deliver(response);
          } catch (Exception e) {
            response.close();
            abort(e);
          }
        });
  }

  private void deliver(Response response) throws Exception {
    HttpResponse head =
        new DefaultHttpResponse(
            HttpVersion.HTTP_1_1, new HttpResponseStatus(response.status(), response.statusText()));
    response.headers().forEach(head.headers()::add);
    Uri last = response.url().isAbsolute() ? Uri.create(response.url().text()) : uri;
    boolean wantsBody =
        handler.onStatusReceived(new NettyResponseStatus(last, head, null)) == State.CONTINUE
            && handler.onHeadersReceived(head.headers()) == State.CONTINUE;
    if (wantsBody && handler instanceof StreamedAsyncHandler<T> streamed) {
      MappedPublisher<ByteBuffer, HttpResponseBodyPart> parts =
          new MappedPublisher<>(
              response.body().publisher(),
              chunk -> part(chunk, false),
              failure -> failure.ifPresentOrElse(this::abort, this::done));
      if (streamed.onStream(FlowAdapters.toPublisher(parts)) == State.CONTINUE) {
        return;
      }
    } else if (wantsBody && response.body().length() != 0) {
      handler.onBodyPartReceived(part(response.body().byteBuffer(), true));
    }
    response.close();
    done();
  }

  private static HttpResponseBodyPart part(ByteBuffer chunk, boolean last) {
    byte[] bytes = new byte[chunk.remaining()];
    chunk.get(bytes);
    return new EagerResponseBodyPart(Unpooled.wrappedBuffer(bytes), last);
  }

  @Override
  public void done() {
    if (!ended.getAndSet(true)) {
      try {
        complete(handler.onCompleted());
      } catch (Exception e) {
        fail(e);
      }
    }
  }

  @Override
  public void abort(Throwable failure) {
    if (!ended.getAndSet(true)) {
      fail(asPlayThrows(failure));
    }
  }

  private void fail(Throwable failure) {
    try {
      handler.onThrowable(failure);
    } finally {
      completeExceptionally(failure);
    }
  }

  /** Code written for Play recovers from these types. */
  private static Throwable asPlayThrows(Throwable failure) {
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return asPlayThrows(failure.getCause());
    } else if (failure instanceof CallTimeoutException) {
      return new TimeoutException(failure.getMessage()).initCause(failure);
    } else if (failure instanceof ConnectFailedException) {
      return new ConnectException(failure.getMessage()).initCause(failure);
    }
    return failure instanceof ConnectionLostException
        ? new IOException(failure.getMessage(), failure)
        : failure;
  }

  /** The call's own timeouts need no sign of life. */
  @Override
  public void touch() {}

  @Override
  public ListenableFuture<T> addListener(Runnable listener, @Nullable Executor executor) {
    whenCompleteAsync(
        (result, failure) -> listener.run(), executor == null ? Runnable::run : executor);
    return this;
  }
}

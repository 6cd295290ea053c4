package dev.understudy.server;

import dev.understudy.http.Attribute;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.BodyStreams;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a route holds until its answer has been sent, or its call has failed. */
final class CallScope {
  static final Attribute<CallScope> KEY = Attribute.named("call scope");

  private @Nullable MultipartUpload upload;
  private boolean ended;

  private CallScope() {}

  /** Gives each call a scope, and answers a {@link StatusException}. */
  static Handler around(Handler route) {
    return request -> {
      CallScope scope = new CallScope();
      return ResponseStages.finish(
          Futures.call(route, request.withAttribute(KEY, scope)), scope::finish);
    };
  }

  /** This call's multipart upload, created on first use. */
  synchronized MultipartUpload upload(Supplier<MultipartUpload> create) {
    if (ended) {
      throw new CancellationException("The call has ended, so its body is gone");
    }
    if (upload == null) {
      upload = create.get();
    }
    return upload;
  }

  private synchronized boolean holdsFiles() {
    return upload != null;
  }

  private void end() {
    MultipartUpload held;
    synchronized (this) {
      ended = true;
      held = upload;
    }
    if (held != null) {
      held.discard();
    }
  }

  private Response finish(@Nullable Response response, @Nullable Throwable failure) {
    if (response == null) {
      end();
      return ResponseStages.orRefusal(null, failure);
    } else if (!holdsFiles()) {
      return response;
    }
    // The answer may stream one of the uploaded files.
    return response.withBody(BodyStreams.observe(response.body(), cause -> end()));
  }
}

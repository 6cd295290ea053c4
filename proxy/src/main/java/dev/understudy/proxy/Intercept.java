package dev.understudy.proxy;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.stream.BodyStreams;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the requests that an interceptor answers, while all others pass through untouched.
 * Predicates run on an I/O thread and must not block. Immutable.
 */
public final class Intercept {
  private final Predicate<Request> head;
  private final @Nullable Predicate<Body> body;

  private Intercept(Predicate<Request> head, @Nullable Predicate<Body> body) {
    this.head = head;
    this.body = body;
  }

  /** Chooses by method, URL and headers. The predicate sees the request without its body. */
  public static Intercept when(Predicate<Request> head) {
    return new Intercept(head, null);
  }

  /** Chooses by the body alone; see {@link #andBody}. */
  public static Intercept whenBody(Predicate<Body> body) {
    return new Intercept(request -> true, body);
  }

  /**
   * Also asks the body of a request whose head was chosen. The predicate gets it in memory, without
   * any gzip or deflate coding, and whoever answers still gets every byte as it was sent.
   *
   * <p>A request passes through if its body is over {@link Limit#BUFFERED_BODY} or {@link
   * Limit#DECOMPRESSED_BODY}, or is not what the predicate reads it as.
   */
  public Intercept andBody(Predicate<Body> body) {
    return new Intercept(head, this.body == null ? body : this.body.and(body));
  }

  /** Returns a filter that gives the chosen requests to this handler. */
  public Filter answer(Handler interceptor) {
    return through((request, next) -> interceptor.handle(request));
  }

  /**
   * Returns a filter that sends the chosen requests through this one, which may still call the
   * target.
   */
  public Filter through(Filter interceptor) {
    Predicate<Body> test = body;
    return (request, next) -> {
      if (!head.test(request.withBody(Body.empty()).withHeaders(request.headers()))) {
        return next.handle(request);
      } else if (test == null) {
        return interceptor.apply(request, next);
      }
      return BodyStreams.bufferIfWithin(
              request.body(), request.body().limits().get(Limit.BUFFERED_BODY))
          .thenCompose(
              kept -> {
                Request whole = request.withBody(kept).withHeaders(request.headers());
                return kept.isBuffered() && passes(whole, test)
                    ? interceptor.apply(whole, next)
                    : next.handle(whole);
              });
    };
  }

  private static boolean passes(Request request, Predicate<Body> test) {
    Body body = request.body();
    List<String> codings = ContentCodings.of(request.headers());
    try {
      return ContentCodings.areSupported(codings)
          && test.test(
              codings.isEmpty()
                  ? body
                  : Body.wrap(ContentCodings.decode(body.bytes(), codings, body.limits()))
                      .withContentType(body.contentType().orElse(null))
                      .withLimits(body.limits()));
    } catch (BodyFormatException | LimitExceededException unreadable) {
      return false;
    }
  }
}

package dev.understudy.stubs.internal.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call on its way through the stubs. Not thread-safe; used sequentially. */
final class RequestContext {
  final JournalEntry entry;
  private Request request;
  private RequestView view;
  private boolean bodyTried;

  /** Whether the body has been hashed, for recorded stubs that know it only by its digest. */
  boolean digested;

  /** Whether a hand-written stub that fits the request's head had to look at its body. */
  boolean bodyWasWanted;

  RequestContext(JournalEntry entry, Request request, Limits limits) {
    this.entry = entry;
    this.request = request;
    this.view = RequestView.of(request, limits);
    this.bodyTried = request.body().isBuffered();
  }

  Request request() {
    return request;
  }

  RequestView view() {
    return view;
  }

  /** Whether the body is in memory, or known to be too big for that. */
  boolean bodyTried() {
    return bodyTried;
  }

  boolean hasBody() {
    return request.body().isBuffered();
  }

  /** Reads the body into memory if it fits. One that does not stays a stream, and loses nothing. */
  CompletableFuture<RequestContext> readBody() {
    if (bodyTried) {
      return completedFuture(this);
    }
    bodyTried = true;
    return BodyStreams.bufferIfWithin(request.body(), view.limits().get(Limit.BUFFERED_BODY))
        .thenApply(this::continueWith);
  }

  /** Lets the rest of the body pass, so that the journal sees it before the caller is answered. */
  CompletableFuture<RequestContext> skipBody() {
    return hasBody() ? completedFuture(this) : request.body().fold(this, (call, piece) -> call);
  }

  /** Lets no stub wait for a body that is not in memory yet. */
  void leaveBodyUnread() {
    bodyTried = true;
  }

  RequestContext continueWith(Body body) {
    return continueWith(request.withBody(body).withHeaders(request.headers()));
  }

  /** Goes on with the request that a filter passed on, which may differ in any way. */
  RequestContext restartWith(Request passed) {
    request = passed;
    view = RequestView.of(passed, view.limits());
    bodyTried = passed.body().isBuffered();
    digested = false;
    bodyWasWanted = false;
    return this;
  }

  RequestContext continueWith(Request sameHead) {
    request = sameHead;
    view = view.withRequest(sameHead);
    return this;
  }

  /**
   * Frees the parsed body, which is many times the size of its text. Called before any wait, since
   * many calls may be waiting at once.
   */
  void dropParsedBody() {
    if (request.body().length() != 0) {
      view = view.withRequest(request);
    }
  }

  LimitExceededException bodyTooBig() {
    return new LimitExceededException(
        Limit.BUFFERED_BODY, view.limits(), "The request body, which a stub needs to look at,");
  }

  /** The data for a stub's response templates, made when one asks. */
  Supplier<TemplateModel> model(Mapping stub) {
    return new Supplier<>() {
      private @Nullable TemplateModel model;

      @Override
      public TemplateModel get() {
        if (model == null) {
          model =
              TemplateModel.forResponse(
                  view, stub.pattern(), entry.id(), stub.options().parameters());
        }
        return model;
      }
    };
  }
}

package dev.understudy.stubs.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.Outcome;
import dev.understudy.stubs.internal.files.BodyFile;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.model.TemplatedText;
import dev.understudy.stubs.internal.model.Webhook;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.TemplateException;
import dev.understudy.stubs.internal.template.TemplateModel;
import dev.understudy.stubs.internal.template.Templates;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Makes the answer of the stub that matched. */
public final class StubResponder {
  private final StubCatalog catalog;
  private final BodyFiles files;
  private final Templates templates;
  private final OutboundCalls outbound;
  private final Scheduler scheduler;
  private final boolean timedEvents;

  public StubResponder(
      StubCatalog catalog,
      BodyFiles files,
      Templates templates,
      OutboundCalls outbound,
      Scheduler scheduler,
      boolean timedEvents) {
    this.catalog = catalog;
    this.files = files;
    this.templates = templates;
    this.outbound = outbound;
    this.scheduler = scheduler;
    this.timedEvents = timedEvents;
  }

  CompletableFuture<Response> answer(RequestContext turn, Mapping stub) {
    Reply reply = stub.reply();
    Response prebuilt = reply.prebuilt();
    CompletableFuture<Response> answer =
        prebuilt != null && turn.hasBody() ? completedFuture(prebuilt) : make(turn, stub);
    ReplayRules replay = stub.replay();
    if (replay != null) {
      answer =
          answer.thenCompose(
              response ->
                  hasFailed(response)
                      ? completedFuture(response)
                      : replay.answer(turn.request(), response, timedEvents, scheduler));
    }
    Reply.Dribble dribble = reply.dribble();
    if (dribble != null) {
      answer = answer.thenApply(response -> ResponseDelays.dribble(response, dribble, scheduler));
    }
    long delay = reply.delayMillis(catalog.settings());
    if (delay > 0) {
      turn.entry.delayMillis(delay);
      answer =
          answer.thenCompose(
              response ->
                  ResponseDelays.delay(response, delay, turn.request().cancellation(), scheduler));
    }
    return answer;
  }

  private static boolean hasFailed(Response response) {
    return response
        .attribute(Outcome.KEY)
        .filter(outcome -> outcome.kind().equals("failed"))
        .isPresent();
  }

  private CompletableFuture<Response> make(RequestContext turn, Mapping stub) {
    Reply reply = stub.reply();
    Handler code = reply.code();
    boolean needsBody = reply.needsBody() || stub.webhooks().stream().anyMatch(Webhook::needsBody);
    if (code != null) {
      return withBody(turn, true)
          .thenCompose(
              ready ->
                  Futures.call(
                      code, turn.request().withPathParameters(decodedPathParameters(turn, stub))))
          .thenApply(response -> response.withAttribute(Outcome.KEY, reply.outcome()));
    }
    Supplier<TemplateModel> model = turn.model(stub);
    return withBody(turn, needsBody)
        .thenCompose(
            ready -> {
              Reply.Proxy proxy = reply.proxy();
              TemplatedText fileName = reply.fileName();
              if (proxy != null) {
                CompletableFuture<Response> sent =
                    outbound.proxy(turn.request(), reply, proxy, model);
                turn.dropParsedBody();
                return sent;
              } else if (fileName != null) {
                return files
                    .open(fileName.render(model), reply.fileIsTemplate() ? templates : null)
                    .thenCompose(file -> fromFile(turn, reply, file, model));
              }
              Response prebuilt = reply.prebuilt();
              return turn.skipBody()
                  .thenApply(skipped -> prebuilt == null ? reply.render(model) : prebuilt);
            })
        .whenComplete((response, failure) -> turn.dropParsedBody())
        .exceptionallyCompose(failure -> explain(stub, failure));
  }

  private static Map<String, String> decodedPathParameters(RequestContext turn, Mapping stub) {
    Map<String, String> parameters =
        new LinkedHashMap<>(stub.pattern().pathParameters(turn.view()));
    parameters.replaceAll((name, value) -> PercentEncoding.decode(value, UTF_8));
    return parameters;
  }

  private static CompletableFuture<RequestContext> withBody(RequestContext turn, boolean needed) {
    return !needed
        ? completedFuture(turn)
        : turn.readBody()
            .thenCompose(
                ready -> turn.hasBody() ? completedFuture(turn) : failedFuture(turn.bodyTooBig()));
  }

  private CompletableFuture<Response> fromFile(
      RequestContext turn, Reply reply, BodyFile file, Supplier<TemplateModel> model) {
    Template template = reply.fileIsTemplate() ? file.template(templates) : null;
    if (template == null) {
      return turn.skipBody().thenApply(skipped -> reply.render(model, file.body()));
    }
    return withBody(turn, template.needsBody())
        .thenCompose(RequestContext::skipBody)
        .thenApply(skipped -> reply.render(model, file.render(templates, model)));
  }

  /** A mistake in the stub is its author's to see; any other failure is the server's to handle. */
  private static CompletableFuture<Response> explain(Mapping stub, Throwable failure) {
    Throwable cause = Futures.unwrap(failure);
    boolean mistake =
        cause instanceof TemplateException
            || cause instanceof IllegalArgumentException
            || cause instanceof UncheckedIOException
            || (cause instanceof IllegalStateException
                && !(cause instanceof CancellationException));
    if (!mistake) {
      return failedFuture(cause);
    }
    String message = "The stub '" + stub.label() + "' cannot answer: " + Futures.describe(cause);
    return completedFuture(MissResponder.text(500, message + "\n", Outcome.failed(message)));
  }

  /** Starts the webhooks of a call whose answer has been handed over. */
  void afterAnswer(RequestContext turn) {
    Mapping stub = turn.entry.stub();
    if (stub != null) {
      for (Webhook hook : stub.webhooks()) {
        outbound.call(
            stub,
            hook,
            () ->
                TemplateModel.forWebhook(
                    turn.view(), stub.pattern(), turn.entry.id(), hook.parameters()));
      }
    }
  }
}

package dev.understudy.stubs.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.files.BodyFile;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.model.ReplyOptions;
import dev.understudy.stubs.internal.model.Webhook;
import dev.understudy.stubs.internal.outcome.CallOutcome;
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
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** Makes the answer of the stub that matched. */
public record StubResponder(
    StubCatalog catalog,
    BodyFiles files,
    Templates templates,
    OutboundCalls outbound,
    Scheduler scheduler,
    boolean timedEvents) {

  CompletableFuture<Response> answer(RequestContext call, Mapping stub) {
    CompletableFuture<Response> answer =
        stub.reply() instanceof Reply.Fixed fixed && call.hasBody()
            ? completedFuture(fixed.response())
            : make(call, stub);
    ReplayRules replay = stub.replay();
    if (replay != null) {
      answer =
          answer.thenCompose(
              response ->
                  hasFailed(response)
                      ? completedFuture(response)
                      : replay
                          .answer(call.request(), response, timedEvents, scheduler)
                          .thenCompose(
                              made -> replay.renew(call.request(), made, templates.signer())));
    }
    ReplyOptions.Dribble dribble = stub.options().dribble();
    if (dribble != null) {
      answer = answer.thenApply(response -> ResponseDelays.dribble(response, dribble, scheduler));
    }
    long delay = stub.options().delayMillis(catalog.settings());
    if (delay > 0 || dribble != null) {
      call.request().attribute(CallerConnection.KEY).ifPresent(CallerConnection::cancelOnHalfClose);
    }
    if (delay > 0) {
      call.entry.delayMillis(delay);
      answer =
          answer.thenCompose(
              response ->
                  ResponseDelays.delay(response, delay, call.request().cancellation(), scheduler));
    }
    return answer;
  }

  private static boolean hasFailed(Response response) {
    return response.attribute(CallOutcome.KEY).filter(CallOutcome::isFailure).isPresent();
  }

  private CompletableFuture<Response> make(RequestContext call, Mapping stub) {
    Reply reply = stub.reply();
    boolean needsBody = reply.needsBody() || stub.webhooks().stream().anyMatch(Webhook::needsBody);
    CompletableFuture<Response> response =
        withBody(call, needsBody).thenCompose(ready -> byKind(call, stub));
    return stub.answersFromCode()
        ? response
        : response
            .whenComplete((made, failure) -> call.dropParsedBody())
            .exceptionallyCompose(failure -> explain(stub, failure));
  }

  private CompletionStage<Response> byKind(RequestContext call, Mapping stub) {
    Reply reply = stub.reply();
    Supplier<TemplateModel> model = call.model(stub);
    if (reply instanceof Reply.Fixed fixed) {
      return call.skipBody().thenApply(skipped -> fixed.response());
    } else if (reply instanceof Reply.Templated templated) {
      return call.skipBody()
          .thenApply(skipped -> templated.head().render(model, templated.body().apply(model)));
    } else if (reply instanceof Reply.Events events) {
      call.request().attribute(CallerConnection.KEY).ifPresent(CallerConnection::cancelOnHalfClose);
      return call.skipBody()
          .thenApply(skipped -> ScriptedEventStream.answer(events, model, scheduler));
    } else if (reply instanceof Reply.FromFile source) {
      return files
          .open(source.name().render(model), source.isTemplate() ? templates : null)
          .thenCompose(file -> fromFile(call, source, file, model));
    } else if (reply instanceof Reply.Proxied proxied) {
      CompletableFuture<Response> sent = outbound.proxy(call.request(), proxied, model);
      call.dropParsedBody();
      return sent;
    } else if (reply instanceof Reply.FromCode code) {
      // The code may pass on the answer of other stubs, which has an outcome of its own.
      return Futures.call(
              code.handler(), call.request().withPathParameters(decodedPathParameters(call, stub)))
          .thenApply(response -> response.withAttribute(CallOutcome.KEY, stub.outcome()));
    }
    throw new AssertionError(reply);
  }

  private static Map<String, String> decodedPathParameters(RequestContext call, Mapping stub) {
    Map<String, String> parameters =
        new LinkedHashMap<>(stub.pattern().pathParameters(call.view()));
    parameters.replaceAll((name, value) -> PercentEncoding.decode(value, UTF_8));
    return parameters;
  }

  private static CompletableFuture<RequestContext> withBody(RequestContext call, boolean needed) {
    return !needed
        ? completedFuture(call)
        : call.readBody()
            .thenCompose(
                ready -> call.hasBody() ? completedFuture(call) : failedFuture(call.bodyTooBig()));
  }

  private CompletableFuture<Response> fromFile(
      RequestContext call, Reply.FromFile reply, BodyFile file, Supplier<TemplateModel> model) {
    Template template = reply.isTemplate() ? file.template(templates) : null;
    if (template == null) {
      return call.skipBody().thenApply(skipped -> reply.head().render(model, file.body()));
    }
    return withBody(call, template.needsBody())
        .thenCompose(RequestContext::skipBody)
        .thenApply(skipped -> reply.head().render(model, file.render(templates, model)));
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
    return completedFuture(MissResponder.text(500, message + "\n", CallOutcome.failed(message)));
  }

  /** Starts the webhooks of a call whose answer has been handed over. */
  void afterAnswer(RequestContext call) {
    Mapping stub = call.entry.stub();
    if (stub != null) {
      for (Webhook hook : stub.webhooks()) {
        outbound.call(
            stub,
            hook,
            () ->
                TemplateModel.forWebhook(
                    call.view(), stub.pattern(), call.entry.id(), hook.parameters()));
      }
    }
  }
}

package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Cancellation;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.model.Webhook;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The calls that stubs make to other services: proxying and webhooks. */
public final class OutboundCalls implements AutoCloseable {
  private final Limits limits;
  private final Scheduler scheduler;
  private final Consumer<String> onProblem;
  private final boolean ownsForwarder;
  private final Set<Cancellation> webhooks = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Forwarder forwarder;
  private boolean closed;

  public OutboundCalls(
      @Nullable Forwarder forwarder,
      Limits limits,
      Scheduler scheduler,
      Consumer<String> onProblem) {
    this.forwarder = forwarder;
    this.ownsForwarder = forwarder == null;
    this.limits = limits;
    this.scheduler = scheduler;
    this.onProblem = onProblem;
  }

  private Forwarder forwarder() {
    Forwarder made = forwarder;
    return made == null ? makeForwarder() : made;
  }

  private synchronized Forwarder makeForwarder() {
    if (closed) {
      throw new IllegalStateException("The stubs have been closed");
    }
    Forwarder made =
        Objects.requireNonNullElseGet(forwarder, () -> Forwarder.builder().limits(limits).build());
    forwarder = made;
    return made;
  }

  CompletableFuture<Response> proxy(
      Request request, Reply.Proxied proxy, Supplier<TemplateModel> model) {
    Headers added = proxy.addedToRequest().render(model);
    Headers extra = proxy.addedToResponse().render(model);
    Headers kept =
        request
            .headers()
            .without(
                name ->
                    added.contains(name)
                        || proxy.removedFromRequest().stream().anyMatch(name::equalsIgnoreCase));
    Request sent = request.withHeaders(joined(kept, added));
    String target = request.url().target();
    if (!proxy.prefixToRemove().isEmpty() && target.startsWith(proxy.prefixToRemove())) {
      String rest = target.substring(proxy.prefixToRemove().length());
      sent = sent.withUrl(request.url().withTarget(rest.startsWith("/") ? rest : "/" + rest));
    }
    return forwarder()
        .to(Webhook.httpUrl(proxy.baseUrl().render(model)))
        .handle(sent)
        .toCompletableFuture()
        .thenApply(response -> response.withHeaders(joined(response.headers(), extra)));
  }

  private static Headers joined(Headers first, Headers second) {
    if (second.isEmpty()) {
      return first;
    }
    Headers.Builder all = Headers.builder();
    first.forEach(all::add);
    second.forEach(all::add);
    return all.build();
  }

  /** Sends a webhook after its delay. Nobody waits for it, so a failure is only reported. */
  void call(Mapping stub, Webhook hook, Supplier<TemplateModel> model) {
    Cancellation cancellation = Cancellation.create();
    CompletableFuture<Response> due = new CompletableFuture<>();
    due.whenComplete(
        (response, failure) -> {
          webhooks.remove(cancellation);
          Throwable cause =
              failure != null ? failure : response.attribute(Forwarder.FAILURE).orElse(null);
          if (response != null) {
            response.close();
          }
          if (!cancellation.isCancelled() && (cause != null || response.status() >= 400)) {
            onProblem.accept(
                "The webhook of stub '"
                    + stub.label()
                    + "' "
                    + (cause == null
                        ? "was answered with " + response.status()
                        : "failed: " + Futures.describe(cause)));
          }
        });
    try {
      limits.check(Limit.PENDING_CALLS, webhooks.size() + 1L, "The number of waiting webhooks");
      Request request = hook.render(model).withCancellation(cancellation);
      Handler target = forwarder().to(request.url().origin());
      webhooks.add(cancellation);
      Runnable stopTimer =
          scheduler.schedule(
              Duration.ofMillis(hook.delayMillis()),
              () ->
                  Futures.call(target, request)
                      .whenComplete(
                          (response, failure) -> {
                            if (failure == null) {
                              due.complete(response);
                            } else {
                              due.completeExceptionally(failure);
                            }
                          }));
      cancellation.onCancel(
          cause -> {
            stopTimer.run();
            webhooks.remove(cancellation);
          });
    } catch (RuntimeException e) {
      due.completeExceptionally(e);
    }
  }

  /** Gives up the webhooks that are waiting or under way. */
  public void cancelWebhooks() {
    webhooks.forEach(
        cancellation ->
            cancellation.cancel(new CancellationException("The stubs were reset or closed")));
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    cancelWebhooks();
    Forwarder made = forwarder;
    if (ownsForwarder && made != null) {
      made.close();
    }
  }
}

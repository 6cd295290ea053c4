package dev.understudy.stubs.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.files.BodyFile;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Answers an unmatched call with a file of that name, or a 404 with the nearest stub. */
public final class MissResponder implements AutoCloseable {
  private static final List<String> INDEX_FILES =
      List.of("index.json", "index.html", "index.xml", "index.txt");

  private final StubCatalog catalog;
  private final Scenarios scenarios;
  private final BodyFiles files;
  private final Limits limits;
  private final MissAdvice advice;

  /** Comparing is slow work, so a flood of misses gets two threads and no more. */
  private final ThreadPoolExecutor workers;

  public MissResponder(
      StubCatalog catalog, Scenarios scenarios, BodyFiles files, MissAdvice advice, Limits limits) {
    this.advice = advice;
    this.catalog = catalog;
    this.scenarios = scenarios;
    this.files = files;
    this.limits = limits;
    workers =
        new ThreadPoolExecutor(
            2,
            2,
            200,
            TimeUnit.MILLISECONDS,
            new LinkedBlockingQueue<>((int) limits.get(Limit.PENDING_CALLS)),
            Threads.daemons("understudy-miss"));
    workers.allowCoreThreadTimeOut(true);
  }

  CompletableFuture<Response> answer(RequestContext call) {
    // A body that no candidate needed is compared as far as the journal has kept it.
    return call.skipBody()
        .thenCompose(
            ready -> {
              try {
                return CompletableFuture.supplyAsync(
                    () ->
                        file(call.request())
                            .orElseGet(
                                () ->
                                    notFound(
                                        call.hasBody() ? call.view() : call.entry.view(limits))),
                    workers);
              } catch (RejectedExecutionException e) {
                return failedFuture(
                    workers.isShutdown()
                        ? new IllegalStateException("The stubs have been closed")
                        : new LimitExceededException(
                            Limit.PENDING_CALLS,
                            limits,
                            "The number of unmatched calls that wait for their report"));
              }
            });
  }

  private Optional<Response> file(Request request) {
    String name = PercentEncoding.decode(request.url().path(), UTF_8).replace('\\', '/');
    if (!List.of("GET", "HEAD").contains(request.method())
        || !name.startsWith("/")
        || name.contains("/.")
        || name.contains("//")) {
      return Optional.empty();
    }
    List<String> names = new ArrayList<>(name.endsWith("/") ? List.of() : List.of(name));
    INDEX_FILES.forEach(index -> names.add(name + (name.endsWith("/") ? "" : "/") + index));
    try {
      for (String candidate : names) {
        BodyFile file = files.read(candidate, false);
        if (file != null) {
          boolean needsSlash = !candidate.equals(name) && !name.endsWith("/");
          Response response =
              needsSlash
                  ? Response.redirect(
                      302,
                      request.url().path()
                          + "/"
                          + request.url().query().map(query -> "?" + query).orElse(""))
                  : Response.ok(
                      file.body()
                          .withContentType(
                              candidate.indexOf('.', candidate.lastIndexOf('/')) < 0
                                  ? "application/json"
                                  : MediaType.forFileName(candidate)));
          return Optional.of(
              response.withAttribute(CallOutcome.KEY, CallOutcome.stubbed("__files" + candidate)));
        }
      }
    } catch (IllegalArgumentException outside) {
      // A name that may not be read is a miss like any other.
    }
    return Optional.empty();
  }

  private Response notFound(RequestView request) {
    List<NearMisses.Near<Mapping>> nearest = NearMisses.stubs(catalog, request, 1);
    return text(
        404,
        report(request, nearest) + advice.give(request).map(line -> "\n" + line + "\n").orElse(""),
        CallOutcome.missed(nearest.isEmpty() ? "" : "nearest: " + nearest.get(0).item().label()));
  }

  public MissAdvice advice() {
    return advice;
  }

  /** Says which stub is nearest to a request, and what differs. */
  public String report(RequestView request) {
    return report(request, NearMisses.stubs(catalog, request, 1));
  }

  private String report(RequestView request, List<NearMisses.Near<Mapping>> nearest) {
    String start =
        "No stub matches "
            + HttpSyntax.printable(request.method() + " " + Secrets.maskUrl(request.url()))
            + "\n\n";
    if (nearest.isEmpty()) {
      return start
          + "There are no stubs. Put stub files under mappings/, or add some through the API.\n";
    }
    Mapping stub = nearest.get(0).item();
    String file = stub.place().file();
    StringBuilder out = new StringBuilder(start).append("Nearest stub: ").append(stub.label());
    if (file != null && !file.equals(stub.label())) {
      out.append(" (").append(file).append(')');
    }
    out.append('\n').append(nearest.get(0).difference().toString().stripTrailing()).append('\n');
    Mapping.Step step = stub.step();
    if (step != null
        && step.required() != null
        && !step.required().equals(scenarios.known(step.scenario()))) {
      out.append(
          "\nIt needs the scenario '"
              + step.scenario()
              + "' in state '"
              + step.required()
              + "', but the state is '"
              + scenarios.known(step.scenario())
              + "'.\n");
    }
    return out.toString();
  }

  /** An answer of our own. It quotes the request, so a browser must take it as text. */
  static Response text(int status, String text, CallOutcome outcome) {
    return Response.of(status, Body.text(text))
        .withHeader("X-Content-Type-Options", "nosniff")
        .withAttribute(CallOutcome.KEY, outcome);
  }

  @Override
  public void close() {
    workers.shutdown();
  }
}

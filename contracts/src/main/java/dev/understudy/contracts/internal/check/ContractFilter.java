package dev.understudy.contracts.internal.check;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.Outcome;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.outcome.ContractResult;
import dev.understudy.stubs.internal.spi.ContractBinding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks calls and their answers, and counts the calls of each operation. Thread-safe. */
public final class ContractFilter implements Filter, ContractBinding {
  private static final int MOST_KEPT = 1000;
  private static final int MOST_PER_MESSAGE = 10;
  private static final int LONGEST_LINE = 400;

  private final DocumentSet documents;
  private final boolean refuses;
  private final Map<String, LongAdder> calls = new LinkedHashMap<>();
  private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();

  /** Guarded by itself. */
  private final List<String> violations = new ArrayList<>();

  private volatile Supplier<List<StubView>> stubs = List::of;

  public ContractFilter(DocumentSet documents, boolean refuses) {
    this.documents = documents;
    this.refuses = refuses;
    documents.operations().forEach(operation -> calls.put(operation.name(), new LongAdder()));
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return request.body().isBuffered()
        ? check(request, next)
        : ReadableMessage.buffer(request, documents.limits()).thenCompose(it -> check(it, next));
  }

  private CompletionStage<Response> check(Request request, Handler next) {
    ReadableMessage<Request> readable = ReadableMessage.of(request, documents.limits());
    Request plain = readable.message();
    if (documents.resource(plain).isPresent()) {
      return next.handle(request);
    }
    Operation operation = documents.find(plain).orElse(null);
    if (operation == null) {
      if (!request.headers().contains("Access-Control-Request-Method")) {
        report(request, "", List.of(), List.of("request: the contract has no such operation"));
      }
      return next.handle(request);
    }
    calls.getOrDefault(operation.name(), new LongAdder()).increment();
    List<Violation> found =
        Preference.of(request).code() != null
            ? List.of()
            : readable.judged(operation.checkRequest(plain));
    List<String> lines = lines("request", found);
    report(request, operation.name(), List.of(), lines);
    if (refuses && !found.isEmpty()) {
      Response refusal = operation.refuse(plain, found);
      for (String line : lines) {
        refusal = refusal.withAddedHeader("Understudy-Violation", line.replaceAll("[^ -~]", "?"));
      }
      return completedFuture(documents.own(refusal, Outcome.stubbed("refused by the contract")));
    }
    return next.handle(request).thenApply(answer -> checkAnswer(operation, plain, answer, lines));
  }

  private Response checkAnswer(
      Operation operation, Request request, Response answer, List<String> earlier) {
    if (isExempt(answer)
        || answer.attribute(DocumentSet.ANSWERED_BY).filter(documents::equals).isPresent()) {
      return answer;
    }
    return ResponseCopy.whenPassed(
        answer,
        documents.limits(),
        copy -> {
          ReadableMessage<Response> readable = ReadableMessage.of(copy, documents.limits());
          List<Violation> found =
              readable.judged(operation.checkResponse(request, readable.message()));
          report(request, operation.name(), earlier, lines("response", found));
        });
  }

  /** A broken connection is no answer, and neither is our own report of a failure or a miss. */
  static boolean isExempt(@Nullable Response answer) {
    return answer == null
        || answer.status() == 101
        || answer.attribute(WireFault.KEY).isPresent()
        || answer.attribute(Forwarder.FAILURE).isPresent()
        || answer
            .attribute(CallOutcome.KEY)
            .filter(outcome -> outcome.isFailure() || outcome.kind().equals("missed"))
            .isPresent();
  }

  static List<String> lines(String side, List<Violation> found) {
    return found.isEmpty()
        ? List.of()
        : found.stream().limit(MOST_PER_MESSAGE).map(it -> line(side, it)).toList();
  }

  private static String line(String side, Violation violation) {
    String text = side + " " + violation.place() + ": " + violation.message();
    String start = text.length() > LONGEST_LINE ? text.substring(0, LONGEST_LINE) + "..." : text;
    return HttpSyntax.printable(start + " (" + violation.rule() + ")");
  }

  private void report(Request request, String operation, List<String> earlier, List<String> lines) {
    List<String> all =
        earlier.isEmpty() ? lines : Stream.concat(earlier.stream(), lines.stream()).toList();
    request
        .attribute(ContractResult.SINK)
        .ifPresent(sink -> sink.accept(new ContractResult(operation, all)));
    for (String line : lines) {
      String call = DocumentSet.describe(request);
      String whole = call.substring(0, Math.min(call.length(), LONGEST_LINE)) + ": " + line;
      synchronized (violations) {
        if (violations.size() < MOST_KEPT) {
          violations.add(whole);
        }
      }
      listeners.forEach(listener -> listener.accept(whole));
    }
  }

  public void onViolation(Consumer<String> listener) {
    listeners.add(listener);
  }

  public List<String> violations() {
    synchronized (violations) {
      return List.copyOf(violations);
    }
  }

  /** Checks the stubs as they are now. It blocks. */
  public StubAudit audit() {
    return new StubAudit(documents, stubs.get());
  }

  @Override
  public void attach(Supplier<List<StubView>> stubs) {
    this.stubs = stubs;
  }

  @Override
  public Map<String, Long> calls() {
    Map<String, Long> counts = new LinkedHashMap<>();
    calls.forEach((name, count) -> counts.put(name, count.sum()));
    return counts;
  }

  @Override
  public void reset() {
    calls.values().forEach(LongAdder::reset);
    synchronized (violations) {
      violations.clear();
    }
  }
}

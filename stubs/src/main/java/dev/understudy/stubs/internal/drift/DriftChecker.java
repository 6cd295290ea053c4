package dev.understudy.stubs.internal.drift;

import dev.understudy.http.Cancellation;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.MethodMatcher;
import dev.understudy.stubs.internal.record.RawStubFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Checks a folder's stubs one after the other, which is gentle on the service. */
public final class DriftChecker {
  /** Receives each verdict, with the total number of stubs. */
  public interface Listener {
    void checked(DriftVerdict verdict, int total);
  }

  private final DriftSettings settings;
  private final Handler service;

  public DriftChecker(DriftSettings settings, Handler service) {
    this.settings = settings;
    this.service = service;
  }

  public void run(Listener listener) throws IOException {
    List<Supplier<DriftVerdict>> checks = new ArrayList<>();
    for (Path file : RawStubFiles.below(settings.root().resolve("mappings"))) {
      try {
        RawStubFiles.read(file).forEach(stub -> checks.add(() -> check(file, stub)));
      } catch (IOException | DefinitionException e) {
        checks.add(
            () ->
                new DriftVerdict(
                    String.valueOf(file.getFileName()),
                    file,
                    DriftVerdict.Kind.FAILED,
                    List.of(HttpSyntax.printable("it cannot be read: " + Futures.describe(e))),
                    Duration.ZERO));
      }
    }
    checks.forEach(check -> listener.checked(check.get(), checks.size()));
  }

  private DriftVerdict check(Path file, DefinitionNode stub) {
    long start = System.nanoTime();
    String name = String.valueOf(file.getFileName());
    DriftVerdict.Kind kind;
    List<String> details;
    try {
      name = name(stub);
      details = compare(SampleRequest.of(stub, settings), new AnswerComparison(stub, settings));
      kind = details.isEmpty() ? DriftVerdict.Kind.AGREES : DriftVerdict.Kind.DRIFTED;
    } catch (UncheckableStubException e) {
      kind = DriftVerdict.Kind.SKIPPED;
      details = List.of(Futures.describe(e));
    } catch (LimitExceededException e) {
      kind = DriftVerdict.Kind.SKIPPED;
      details = List.of("status and media type agree, but the body is too big to compare");
    } catch (IOException | HttpException | UncheckedIOException | IllegalArgumentException e) {
      kind = DriftVerdict.Kind.FAILED;
      details = List.of(Futures.describe(e));
    }
    return new DriftVerdict(
        HttpSyntax.printable(name),
        file,
        kind,
        details.stream().map(HttpSyntax::printable).toList(),
        Duration.ofNanos(System.nanoTime() - start));
  }

  private static String name(DefinitionNode stub) {
    DefinitionNode request = stub.get("request");
    String url =
        Stream.of("url", "urlPath", "urlPathTemplate", "urlPattern", "urlPathPattern")
            .filter(request::has)
            .map(key -> request.get(key).text())
            .findFirst()
            .orElse("(any URL)");
    return stub.get("name")
        .text(MethodMatcher.compile(request.get("method")).shown() + " " + Secrets.maskUrl(url));
  }

  private List<String> compare(Request request, AnswerComparison comparison)
      throws IOException, UncheckableStubException {
    long deadline = System.nanoTime() + settings.timeout().toNanos();
    Cancellation cancellation = Cancellation.create();
    try (Response live =
        await(
            Futures.call(service, request.withCancellation(cancellation)).toCompletableFuture(),
            deadline,
            cancellation)) {
      Optional<? extends Throwable> failure = live.attribute(Forwarder.FAILURE);
      if (failure.isPresent()) {
        throw new HttpException(Futures.describe(failure.get()), failure.get());
      }
      List<String> head = comparison.ofHead(live);
      return head.isEmpty() && !request.method().equals("HEAD") && comparison.needsBody(live)
          ? comparison.ofBody(await(live.buffer(), deadline, cancellation))
          : head;
    }
  }

  private Response await(
      CompletableFuture<Response> answer, long deadline, Cancellation cancellation) {
    try {
      return answer.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw Futures.unchecked(e);
    } catch (TimeoutException e) {
      throw giveUp(
          answer,
          cancellation,
          new HttpException(
              "no whole answer within " + HttpSyntax.describe(settings.timeout()), e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw giveUp(answer, cancellation, new CancellationException("Interrupted while checking"));
    }
  }

  private static RuntimeException giveUp(
      CompletableFuture<Response> answer, Cancellation cancellation, RuntimeException cause) {
    cancellation.cancel(cause);
    answer.cancel(true);
    return cause;
  }
}

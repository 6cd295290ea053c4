package dev.understudy.stubs.internal.drift;

import dev.understudy.http.Cancellation;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.Futures;
import dev.understudy.http.internal.Secrets;
import dev.understudy.http.internal.Syntax;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Node;
import dev.understudy.stubs.internal.record.StubFiles;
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
public final class Checker {
  /** Hears of each verdict, with the number of stubs in all. */
  public interface Listener {
    void checked(Verdict verdict, int total);
  }

  private final Settings settings;
  private final Handler service;

  public Checker(Settings settings, Handler service) {
    this.settings = settings;
    this.service = service;
  }

  public void run(Listener listener) throws IOException {
    List<Supplier<Verdict>> checks = new ArrayList<>();
    for (Path file : StubFiles.below(settings.root().resolve("mappings"))) {
      try {
        StubFiles.read(file).forEach(stub -> checks.add(() -> check(file, stub)));
      } catch (IOException | DefinitionException e) {
        checks.add(
            () ->
                new Verdict(
                    String.valueOf(file.getFileName()),
                    file,
                    Verdict.Kind.FAILED,
                    List.of(Syntax.printable("it cannot be read: " + Futures.describe(e))),
                    Duration.ZERO));
      }
    }
    checks.forEach(check -> listener.checked(check.get(), checks.size()));
  }

  private Verdict check(Path file, Node stub) {
    long start = System.nanoTime();
    String name = String.valueOf(file.getFileName());
    Verdict.Kind kind;
    List<String> details;
    try {
      name = name(stub);
      details = compare(SampleRequest.of(stub, settings), new Comparison(stub, settings));
      kind = details.isEmpty() ? Verdict.Kind.AGREES : Verdict.Kind.DRIFTED;
    } catch (CannotTry e) {
      kind = Verdict.Kind.SKIPPED;
      details = List.of(Futures.describe(e));
    } catch (LimitExceededException e) {
      kind = Verdict.Kind.SKIPPED;
      details = List.of("status and media type agree, but the body is too big to compare");
    } catch (IOException | HttpException | UncheckedIOException | IllegalArgumentException e) {
      kind = Verdict.Kind.FAILED;
      details = List.of(Futures.describe(e));
    }
    return new Verdict(
        Syntax.printable(name),
        file,
        kind,
        details.stream().map(Syntax::printable).toList(),
        Duration.ofNanos(System.nanoTime() - start));
  }

  private static String name(Node stub) {
    Node request = stub.get("request");
    String url =
        Stream.of("url", "urlPath", "urlPathTemplate", "urlPattern", "urlPathPattern")
            .filter(request::has)
            .map(key -> request.get(key).text())
            .findFirst()
            .orElse("(any URL)");
    return stub.get("name").text(request.get("method").text("ANY") + " " + Secrets.maskUrl(url));
  }

  private List<String> compare(Request request, Comparison comparison)
      throws IOException, CannotTry {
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
          new HttpException("no whole answer within " + Syntax.describe(settings.timeout()), e));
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

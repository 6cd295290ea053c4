package dev.understudy.stubs.internal.admin;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Answers what is under {@code /__admin}, on worker threads, and passes everything else on. */
public final class AdminApi implements Filter {
  private static final String PREFIX = "/__admin";

  private final StubRuntime engine;
  private final AdminAccessControl access;
  private final SecretNames secrets;
  private final Runnable shutdown;
  private final long startedNanos = System.nanoTime();
  private @Nullable AdminRouteTable routes;

  public AdminApi(
      StubRuntime engine, AdminAccessControl access, SecretNames secrets, Runnable shutdown) {
    this.engine = engine;
    this.access = access;
    this.secrets = secrets;
    this.shutdown = shutdown;
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    String path = request.url().path();
    if (!path.startsWith(PREFIX)
        || (path.length() > PREFIX.length() && path.charAt(PREFIX.length()) != '/')
        || isForAnotherServer(request)) {
      return next.handle(request);
    }
    Optional<Response> refusal = access.refusal(request);
    if (refusal.isPresent()) {
      return completedFuture(refusal.get());
    }
    return CompletableFuture.supplyAsync(
        () ->
            answer(request, path.substring(PREFIX.length()))
                .withHeader("X-Content-Type-Options", "nosniff")
                .withHeader("Cache-Control", "no-store"),
        Threads.workers());
  }

  /** A caller that takes us for a forward proxy names another server's admin API, not ours. */
  private static boolean isForAnotherServer(Request request) {
    return request
        .attribute(CallerConnection.KEY)
        .filter(
            caller ->
                caller.usedAbsoluteForm()
                    && (caller.localAddress().getPort() != request.url().port()
                        || !AdminAccessControl.isLoopback(request.url().host())))
        .isPresent();
  }

  private Response answer(Request request, String path) {
    try {
      return routes().answer(request, path, engine.limits());
    } catch (AdminException e) {
      return AdminResponses.error(e.status, e.code, Futures.describe(e));
    } catch (DefinitionException e) {
      return AdminResponses.invalid(e);
    } catch (IllegalArgumentException e) {
      return AdminResponses.error(422, AdminException.INVALID_INPUT, Futures.describe(e));
    } catch (StoreUnavailableException e) {
      return AdminResponses.error(503, 503, Futures.describe(e));
    } catch (HttpException | UncheckedIOException e) {
      return AdminResponses.error(
          UpstreamFailures.statusFor(e), UpstreamFailures.statusFor(e), Futures.describe(e));
    }
  }

  /** Made on first use, which keeps it out of the start-up time. */
  private synchronized AdminRouteTable routes() {
    if (routes == null) {
      routes = new AdminRouteTable();
      new ServerRoutes(engine, startedNanos, shutdown).addTo(routes);
      new MappingRoutes(engine).addTo(routes);
      new ScenarioRoutes(engine).addTo(routes);
      new MessageRoutes(engine.channels(), engine.limits()).addTo(routes);
      new FileRoutes(engine).addTo(routes);
      new RequestRoutes(engine).addTo(routes);
      new RecordingRoutes(engine, secrets).addTo(routes);
      new MonitoringRoutes(engine, secrets).addTo(routes);
      new DashboardRoutes(engine, secrets).addTo(routes);
    }
    return routes;
  }
}

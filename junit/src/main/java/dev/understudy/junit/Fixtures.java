package dev.understudy.junit;

import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Application;
import dev.understudy.server.Router;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fixtures as blocks, for any test framework. Each stops what it started however the block ends,
 * and throws what the block threw, checked or not.
 */
public final class Fixtures {
  private Fixtures() {}

  /** Runs an application in test mode, without a socket. */
  public static void running(AppFactory factory, Block<TestApp> block) {
    running(TestApp.builder(factory).start(), block);
  }

  /** Runs a block against an application without a socket, and then closes it. */
  public static void running(Application application, Block<TestApp> block) {
    run(TestApp.inMemory(application), block);
  }

  /** Runs an application in test mode, behind a server. */
  public static void serving(AppFactory factory, Block<TestApp> block) {
    serving(TestApp.builder(factory).start(), block);
  }

  /** Runs a block against an application behind a server, and then closes both. */
  public static void serving(Application application, Block<TestApp> block) {
    run(TestApp.overHttp(application), block);
  }

  /**
   * Serves a few routes on a free port, in place of a service that the code under test calls. An
   * assertion that fails in a route fails the block.
   */
  public static void mockService(Consumer<Router.Builder> routes, Block<TestApp> block) {
    AtomicReference<@Nullable AssertionError> failed = new AtomicReference<>();
    Router.Builder router =
        Router.builder()
            .filter(
                (request, next) -> {
                  CompletableFuture<Response> answer =
                      Futures.call(next, request).toCompletableFuture();
                  return answer.whenComplete(
                      (response, failure) -> {
                        if (failure != null
                            && Futures.unwrap(failure) instanceof AssertionError assertion) {
                          failed.compareAndSet(null, assertion);
                        }
                      });
                });
    routes.accept(router);
    try {
      run(TestApp.serve(TestApp.builder(context -> router.build()).start(), false, false), block);
    } catch (Throwable consequence) {
      AssertionError assertion = failed.get();
      if (assertion == null) {
        throw consequence;
      }
      assertion.addSuppressed(consequence);
    }
    AssertionError assertion = failed.get();
    if (assertion != null) {
      throw assertion;
    }
  }

  private static void run(TestApp app, Block<TestApp> block) {
    try (app) {
      block.run(app);
    } catch (Exception e) {
      Fixtures.<RuntimeException>rethrow(e);
    }
  }

  @SuppressWarnings(
      "unchecked") // Lets a checked exception pass as it is, so that tests need not declare it.
  private static <E extends Exception> void rethrow(Exception failure) throws E {
    throw (E) failure;
  }
}

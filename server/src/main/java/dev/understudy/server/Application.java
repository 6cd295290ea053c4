package dev.understudy.server;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.server.ErrorResponses;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/**
 * A started {@link AppFactory}. It is a handler, so it can be called without a socket or {@link
 * #serve served} on one. Any number run side by side.
 */
public final class Application implements Handler, AutoCloseable {
  private final AppContext context;
  private final Handler handler;
  private final Object stopping = new Object();
  private volatile boolean stopped;

  private Application(AppContext context, Handler handler) {
    this.context = context;
    this.handler = handler.with(new ErrorPages(context.mode()));
  }

  /** Starts with the configuration as it is. */
  public static Application start(AppFactory factory) {
    return builder(factory).start();
  }

  /** Prepares to start with overrides. */
  public static Builder builder(AppFactory factory) {
    return new Builder(requireNonNull(factory, "factory"));
  }

  /** The context that the factory was given. */
  public AppContext context() {
    return context;
  }

  /**
   * A component that the factory asked its context for, or its replacement.
   *
   * @throws NoSuchElementException if there is none of exactly this type
   */
  public <T> T component(Class<T> type) {
    return findComponent(type)
        .orElseThrow(
            () ->
                new NoSuchElementException(
                    "The application has no component "
                        + type.getName()
                        + "; it has "
                        + context.componentNames()));
  }

  /** Like {@link #component}, but empty if there is none. */
  public <T> Optional<T> findComponent(Class<T> type) {
    return context
        .find(type)
        .or(
            () ->
                Optional.<Object>ofNullable(
                        type == Client.class
                            ? context.client()
                            : type == Clock.class ? context.clock() : null)
                    .map(type::cast));
  }

  /**
   * Starts a server in front of this application. Closing the application stops the server first.
   */
  public Server serve(Server.Builder settings) {
    Server server = settings.start(this);
    try {
      context.onStop(server);
    } catch (IllegalStateException alreadyStopped) {
      server.close();
      throw alreadyStopped;
    }
    return server;
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    return stopped
        ? completedFuture(ErrorResponses.text(503, "The application has stopped"))
        : handler.handle(request);
  }

  /**
   * Runs the stop hooks, and then closes the client and the in-memory database. Closing again does
   * nothing.
   *
   * @throws IllegalStateException if a hook failed, once all have run
   */
  @Override
  public void close() {
    List<Throwable> failures;
    synchronized (stopping) {
      failures = context.stop();
      stopped = true;
    }
    if (!failures.isEmpty()) {
      IllegalStateException failure =
          new IllegalStateException(
              "A stop hook failed: " + Futures.describe(failures.get(0)), failures.get(0));
      failures.stream().skip(1).forEach(failure::addSuppressed);
      throw failure;
    }
  }

  /** Overrides for an application, of which a later one wins. Not safe for several threads. */
  public static final class Builder {
    private final AppFactory factory;
    private final Map<Class<?>, Object> replacements = new HashMap<>();
    private Config overrides = ConfigFactory.empty();

    private Builder(AppFactory factory) {
      this.factory = factory;
    }

    /** Overrides {@code understudy.mode}. */
    public Builder mode(Mode mode) {
      return config("understudy.mode", mode.name().toLowerCase(Locale.ROOT));
    }

    /** Overrides one setting with a string, number, boolean, duration, list or map. */
    public Builder config(String path, Object value) {
      return config(ConfigValueFactory.fromAnyRef(value).atPath(path));
    }

    /** Overrides every setting that this configuration has. */
    public Builder config(Config config) {
      overrides = config.withFallback(overrides);
      return this;
    }

    /**
     * Gives this object to the factory when it asks for a {@link AppContext#component component} of
     * the type. The application does not close it.
     */
    public <T> Builder replace(Class<T> type, T replacement) {
      replacements.put(type, type.cast(requireNonNull(replacement, "replacement")));
      return this;
    }

    /**
     * Starts an application, which the caller closes. A failed start stops what it had started.
     *
     * @throws IllegalStateException if the factory throws a checked exception, or never asks for a
     *     component that was replaced
     */
    public Application start() {
      AppContext context = new AppContext(AppSettings.load(overrides), replacements);
      try {
        return new Application(context, context.start(factory));
      } catch (RuntimeException | Error e) {
        context.stop().stream().filter(failure -> !failure.equals(e)).forEach(e::addSuppressed);
        throw e;
      } catch (Exception e) {
        IllegalStateException failure =
            new IllegalStateException("The application cannot start: " + Futures.describe(e), e);
        context.stop().forEach(failure::addSuppressed);
        if (e instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
        throw failure;
      }
    }
  }
}

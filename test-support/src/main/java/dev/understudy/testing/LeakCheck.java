package dev.understudy.testing;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.LeakPresenceDetector;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Fails a test class that leaves a thread, a buffer or a connection behind. JUnit finds it by
 * itself. A module whose fixtures outlive a class sets {@code leaks.perClass} to false, and is then
 * checked once, when the run ends.
 */
public final class LeakCheck implements BeforeAllCallback {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(LeakCheck.class);

  /** Lives as long as the run. */
  private static final class Watch implements AutoCloseable {
    private final Logs logs = Logs.capture("dev.understudy.transport.leaks");
    private final Set<Thread> reported = new HashSet<>();

    void check() {
      List<String> leaks = new ArrayList<>();
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
      for (Thread thread : Thread.getAllStackTraces().keySet()) {
        if (thread.getName().startsWith("understudy-")
            && !reported.contains(thread)
            && !ends(thread, deadline)) {
          reported.add(thread);
          leaks.add("thread " + thread.getName() + " is still running");
        }
      }
      leaks.addAll(logs.drain());
      try {
        LeakPresenceDetector.check();
      } catch (IllegalStateException e) {
        leaks.add("a buffer was not released: " + e.getMessage());
      } catch (NoClassDefFoundError e) {
        // Netty 4.1 cannot count buffers. The same tests run on 4.2, which does.
      }
      assertThat(leaks).as("leaks").isEmpty();
    }

    private static boolean ends(Thread thread, long deadline) {
      try {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      return !thread.isAlive();
    }

    @Override
    public void close() {
      check();
      logs.close();
    }
  }

  public LeakCheck() {}

  @Override
  public void beforeAll(ExtensionContext context) {
    Watch watch = watch(context);
    boolean outermost = context.getParent().equals(Optional.of(context.getRoot()));
    if (outermost
        && context
            .getConfigurationParameter("leaks.perClass", Boolean::parseBoolean)
            .orElse(true)) {
      // The store closes newest first, so this runs after the class's own fixtures have stopped.
      context.getStore(NAMESPACE).put("check", (AutoCloseable) watch::check);
    }
  }

  @SuppressWarnings(
      "deprecation") // Its successor is missing from JUnit 5, which the kit is tested on too.
  private static Watch watch(ExtensionContext context) {
    return requireNonNull(
        context
            .getRoot()
            .getStore(NAMESPACE)
            .getOrComputeIfAbsent(Watch.class, key -> new Watch(), Watch.class));
  }
}

package dev.understudy.stubs.internal.files;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import dev.understudy.http.internal.concurrent.Futures;
import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Scans when the system reports a change. It also polls, because mounted and network folders report
 * nothing; polling takes about 1% of one core.
 */
public final class FolderWatcher implements AutoCloseable {
  private static final long SHORTEST_PAUSE_MILLIS = 500;
  private static final long SETTLE_MILLIS = 30;

  private final Supplier<List<Path>> scan;
  private final Consumer<String> onProblem;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread thread = new Thread(this::run, "understudy-watcher");
  private volatile @Nullable WatchService service;

  private FolderWatcher(Supplier<List<Path>> scan, Consumer<String> onProblem) {
    this.scan = scan;
    this.onProblem = onProblem;
  }

  /** Starts watching; each scan gives the folders to watch. */
  public static FolderWatcher start(Supplier<List<Path>> scan, Consumer<String> onProblem) {
    FolderWatcher watcher = new FolderWatcher(scan, onProblem);
    watcher.thread.setDaemon(true);
    watcher.thread.start();
    return watcher;
  }

  private void run() {
    String lastFailure = "";
    try {
      // Start-up has just scanned, and needs the processor for other things.
      for (long pause = SHORTEST_PAUSE_MILLIS / 2; awaitChange(pause); ) {
        long start = System.nanoTime();
        try {
          scan.get().forEach(this::watch);
          lastFailure = "";
        } catch (RuntimeException e) {
          String failure = "The stub files could not be reloaded: " + Futures.describe(e);
          if (!failure.equals(lastFailure)) {
            onProblem.accept(failure);
          }
          lastFailure = failure;
        }
        long tookMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        pause =
            lastFailure.isEmpty()
                ? Math.max(SHORTEST_PAUSE_MILLIS, Math.min(60_000, 100 * tookMillis))
                : SHORTEST_PAUSE_MILLIS;
      }
    } catch (InterruptedException | ClosedWatchServiceException stopped) {
      // Closed while waiting.
    } finally {
      closeService();
    }
  }

  private boolean awaitChange(long millis) throws InterruptedException {
    WatchService events = service;
    if (events == null || closed.getCount() == 0) {
      return !closed.await(millis, TimeUnit.MILLISECONDS);
    }
    WatchKey first = events.poll(millis, TimeUnit.MILLISECONDS);
    if (first != null && closed.await(SETTLE_MILLIS, TimeUnit.MILLISECONDS)) {
      return false;
    }
    for (WatchKey key = first; key != null; key = events.poll()) {
      key.pollEvents();
      key.reset();
    }
    return closed.getCount() > 0;
  }

  private void watch(Path folder) {
    try {
      WatchService events = service;
      if (events == null) {
        events = folder.getFileSystem().newWatchService();
        service = events;
      }
      // Writes to other files in the root, such as a log, are of no interest.
      if (Files.isDirectory(folder.resolve("mappings"))) {
        folder.register(events, ENTRY_CREATE, ENTRY_DELETE);
      } else {
        folder.register(events, ENTRY_CREATE, ENTRY_DELETE, ENTRY_MODIFY);
      }
    } catch (IOException
        | UnsupportedOperationException
        | ClosedWatchServiceException unavailable) {
      // Polling covers this folder.
    }
  }

  private void closeService() {
    WatchService events = service;
    try {
      if (events != null) {
        events.close();
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(FolderWatcher.class).debug("The watch service did not close", e);
    }
  }

  @Override
  public void close() {
    closed.countDown();
    closeService();
    try {
      thread.join(TimeUnit.SECONDS.toMillis(5));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

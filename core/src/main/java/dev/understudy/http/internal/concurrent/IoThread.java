package dev.understudy.http.internal.concurrent;

import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;

/** A thread that serves sockets, and so must never wait. */
public interface IoThread {
  /** The worker pool of the client or server that owns this thread. */
  Executor workers();

  /** This thread's event loop. */
  ScheduledExecutorService loop();
}

package dev.understudy.http.internal.concurrent;

import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;

/** A thread that serves sockets, and so must never wait. */
public interface IoThread {
  /** Where this thread's owner runs blocking work. */
  Executor workers();

  /** This thread's event loop. */
  ScheduledExecutorService loop();
}

package dev.understudy.server;

import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;

/**
 * Answers a request on a worker thread, and so may block. A request body of up to 1 MiB can be read
 * more than once; a larger one streams. If the caller hangs up, the thread is interrupted.
 */
@FunctionalInterface
public interface Action {
  /**
   * Answers. A {@link StatusException} becomes its status, a malformed body 400, an oversized one
   * 413, and any other failure 500.
   */
  Response handle(Request request) throws Exception;

  /** This action as a handler that runs it as a {@link Router} would, for any method and path. */
  default Handler toHandler() {
    return CallScope.around(new BlockingCallRunner().running(this));
  }
}

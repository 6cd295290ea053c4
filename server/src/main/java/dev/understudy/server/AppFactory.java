package dev.understudy.server;

import dev.understudy.http.Handler;

/**
 * An application: wires its parts, by plain constructors or otherwise, and gives the handler in
 * front of them.
 */
@FunctionalInterface
public interface AppFactory {
  /** Called once for each start. If it fails, the stop hooks that it has added are run. */
  Handler create(AppContext context) throws Exception;
}

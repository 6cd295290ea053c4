package dev.understudy.junit;

/**
 * The body of a test, which may throw anything.
 *
 * @param <T> what it is given
 */
@FunctionalInterface
public interface Block<T> {
  /** Runs the body. */
  void run(T fixture) throws Exception;
}

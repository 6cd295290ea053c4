package dev.understudy.junit;

/**
 * How long a fixture lives, and so which tests share it. It is stopped at the end whatever has
 * failed.
 */
public enum Scope {
  /**
   * One test, with its set-up and tear-down methods. Each invocation of a parameterised test is
   * one.
   */
  TEST,
  /** The class that asks for it, with its nested classes. */
  CLASS,
  /** The whole run, for all the classes that ask for the same thing. */
  RUN
}

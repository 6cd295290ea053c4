package dev.understudy.server;

/** What an application is running for: the setting {@code understudy.mode}. */
public enum Mode {
  /** Error pages show the cause, and sessions need no secret. */
  DEV,
  /** Like {@link #DEV}; what the test fixtures use. */
  TEST,
  /** The default. Error pages are plain, and sessions need a secret. */
  PROD
}

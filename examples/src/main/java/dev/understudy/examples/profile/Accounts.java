package dev.understudy.examples.profile;

/** Knows who may log in. */
public interface Accounts {
  /** Whether this is the user's password. */
  boolean accepts(String name, String password);
}

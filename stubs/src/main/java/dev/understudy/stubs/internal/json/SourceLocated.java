package dev.understudy.stubs.internal.json;

import org.jspecify.annotations.Nullable;

/** An object or list that knows where it stood in its source. Lines count from 1; 0 is unknown. */
public interface SourceLocated {
  int line();

  /** The line of the member with this key or index. */
  int line(Object member);

  static int lineOf(@Nullable Object tree) {
    return tree instanceof SourceLocated located ? located.line() : 0;
  }

  static int lineOf(@Nullable Object tree, Object member) {
    return tree instanceof SourceLocated located ? located.line(member) : 0;
  }
}

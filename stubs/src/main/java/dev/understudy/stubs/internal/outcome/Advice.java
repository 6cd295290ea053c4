package dev.understudy.stubs.internal.outcome;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.ShellWords;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Something that went wrong or will, and the flags of the running command that would mend it. */
public record Advice(String reason, List<String> flags) {
  public Advice(String reason, String... flags) {
    this(reason, List.of(flags));
  }

  /** One line that ends in {@code try: FLAGS}, quoted for a shell. */
  @Override
  public String toString() {
    return HttpSyntax.printable(reason + "; try: " + ShellWords.join(flags));
  }

  /** Remembers the flags that have been advised, so that each is said once. Thread-safe. */
  public static final class Given {
    private static final int MOST = 100;

    private final Set<List<String>> flags = new HashSet<>();

    /** Whether to say this advice. Past a bound, nothing is. */
    public synchronized boolean isNew(Advice advice) {
      return flags.size() < MOST && flags.add(advice.flags());
    }
  }
}

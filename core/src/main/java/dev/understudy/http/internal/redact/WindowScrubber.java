package dev.understudy.http.internal.redact;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stage that searches a sliding window of the text, for secrets that no grammar delimits. */
final class WindowScrubber implements Scrubber {
  /** The longest secret that is found wherever it stands. */
  static final int AHEAD = 32 * 1024;

  /** How much a search can see before its start. */
  static final int BEHIND = 256;

  private static final int BLOCK = 64 * 1024;

  /** A secret's place. Its replacement is made only if it is used. */
  record Found(int start, int end, Supplier<String> replacement) {}

  /** Searches one window, from left to right. */
  interface Search {
    /** The first secret that starts at {@code from} or later. */
    @Nullable Found next(int from);
  }

  interface Finder {
    Search in(String window);
  }

  private final Finder finder;
  private final Scrubber out;
  private final StringBuilder held = new StringBuilder();

  /** How much of {@link #held} has been passed on. */
  private int passed;

  WindowScrubber(Finder finder, Scrubber out) {
    this.finder = finder;
    this.out = out;
  }

  @Override
  public void put(char c) {
    held.append(c);
    releaseBlocks();
  }

  @Override
  public void put(CharSequence text) {
    held.append(text);
    releaseBlocks();
  }

  private void releaseBlocks() {
    while (held.length() >= BLOCK + AHEAD) {
      release(held.substring(0, BLOCK + AHEAD), BLOCK);
    }
  }

  @Override
  public void end() {
    release(held.toString(), held.length());
    out.end();
  }

  /** Passes on everything that starts before {@code limit}. */
  private void release(String window, int limit) {
    Search search = finder.in(window);
    int at = passed;
    while (at < limit) {
      Found found = search.next(at);
      if (found == null || found.start() >= limit) {
        out.put(window.substring(at, limit));
        at = limit;
      } else {
        out.put(window.substring(at, found.start()));
        out.put(found.replacement().get());
        at = found.end();
      }
    }
    passed = Math.min(at, BEHIND);
    held.delete(0, at - passed);
  }
}

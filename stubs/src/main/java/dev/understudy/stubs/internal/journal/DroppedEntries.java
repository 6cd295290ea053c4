package dev.understudy.stubs.internal.journal;

import dev.understudy.stubs.internal.match.RequestPattern;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the entries that were dropped.
 *
 * @param paths every path among them, or null if there were too many to remember
 */
public record DroppedEntries(long count, long misses, @Nullable Set<String> paths) {
  public static final DroppedEntries NONE = new DroppedEntries(0, 0, Set.of());

  /** The most paths that are remembered, and the longest. */
  public static final int MOST_PATHS = 1000;

  public static final int LONGEST_PATH = 256;

  /** Whether a dropped entry may have matched. */
  public boolean couldMatch(RequestPattern pattern) {
    if (count == 0 || paths == null) {
      return count > 0;
    }
    String exact = pattern.exactPath();
    return exact != null
        ? paths.contains(exact)
        : paths.stream().anyMatch(path -> path.startsWith(pattern.pathPrefix()));
  }
}

package dev.understudy.stubs.internal.journal;

import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls that match a pattern.
 *
 * @param whyIncomplete why there may have been more, or null if these are all
 */
public record JournalSearch(List<JournalEntry> found, @Nullable String whyIncomplete) {
  public static JournalSearch of(CallHistory.Page page, RequestPattern pattern, Limits limits) {
    List<JournalEntry> found = new ArrayList<>();
    int undecided = 0;
    LimitExceededException overLimit = null;
    for (JournalEntry entry : page.entries()) {
      // Asked first: the body may become whole after the view has been taken.
      boolean whole = entry.requestBody().isWhole();
      RequestView view = entry.view(limits);
      try {
        if (!pattern.matchesHead(view)) {
          continue;
        }
        if (!pattern.needsBody() || (whole && pattern.matchesBody(view))) {
          found.add(entry);
        } else if (!whole && (entry.requestBody().isTruncated() || entry.isFinished())) {
          undecided++;
        }
      } catch (LimitExceededException e) {
        overLimit = e;
      }
    }
    if (page.losses().couldMatch(pattern)) {
      return new JournalSearch(found, dropped(page.losses().count()));
    }
    if (overLimit != null) {
      return new JournalSearch(
          found, "a call that could match was not compared (" + overLimit.getMessage() + ")");
    }
    return new JournalSearch(
        found,
        undecided == 0
            ? null
            : "the journal does not have the whole body of "
                + undecided
                + " of the calls that could match. Raise its bound on body bytes, or verify without the body");
  }

  /** Explains that entries which matter are gone. */
  public static String dropped(long count) {
    return "the journal has dropped "
        + count
        + " older "
        + (count == 1 ? "call" : "calls")
        + ". Reset it between tests, or raise its bounds on entries and bytes";
  }
}

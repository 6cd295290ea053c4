package dev.understudy.stubs;

import dev.understudy.http.internal.Syntax;
import dev.understudy.http.internal.Threads;
import dev.understudy.stubs.internal.engine.Engine;
import dev.understudy.stubs.internal.journal.Entry;
import dev.understudy.stubs.internal.journal.History;
import dev.understudy.stubs.internal.journal.Search;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.serve.Nearest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Checks the journal against what a test expects. Where the journal cannot tell, it fails and says
 * so.
 */
record Verifier(Engine engine) {
  private static final int SHOWN = 3;
  private static final int LISTED = 20;

  History.Page page() {
    return since(0);
  }

  private History.Page since(long cursor) {
    if (!engine.journal().isOn()) {
      throw new IllegalStateException(
          "The journal is off, so there are no calls to look at; build the stubs with journal(true)");
    }
    return engine.history().since(cursor);
  }

  List<Entry> find(Match match) {
    Search search = Search.of(page(), match.compile(engine.limits()), engine.limits());
    if (search.doubt() != null) {
      throw new IllegalStateException("Cannot list every call to " + match + ": " + search.doubt());
    }
    return search.found();
  }

  void count(Match match, int least, int most) {
    History.Page page = page();
    RequestPattern pattern = match.compile(engine.limits());
    Search search = Search.of(page, pattern, engine.limits());
    int found = search.found().size();
    String expected = (least == most ? "exactly " : "at least ") + calls(least) + " to " + match;
    if (found > most) {
      throw new AssertionError(
          "Expected " + expected + ", but got " + found + ":\n" + list(search.found()));
    } else if (search.doubt() != null && (found < least || most < Integer.MAX_VALUE)) {
      throw new AssertionError(
          "Cannot tell whether there were "
              + expected
              + ". There are "
              + found
              + " on record, but "
              + search.doubt()
              + ".");
    } else if (found < least) {
      throw new AssertionError(
          "Expected " + expected + ", but got " + found + "." + nearest(page, pattern));
    }
  }

  void inOrder(List<Match> matches) {
    History.Page page = page();
    List<Entry> entries = page.entries();
    String doubt = null;
    int from = 0;
    for (int i = 0; i < matches.size(); i++) {
      RequestPattern pattern = matches.get(i).compile(engine.limits());
      Search search =
          Search.of(
              new History.Page(entries.subList(from, entries.size()), page.losses(), 0),
              pattern,
              engine.limits());
      doubt = doubt == null ? search.doubt() : doubt;
      if (search.found().isEmpty()) {
        String expected =
            "a call to "
                + matches.get(i)
                + (i == 0 ? "" : " after the one to " + matches.get(i - 1));
        throw new AssertionError(
            doubt != null
                ? "Cannot tell whether there was " + expected + ": " + doubt + "."
                : "Expected "
                    + expected
                    + ", but the calls were:\n"
                    + list(entries)
                    + nearest(page, pattern));
      }
      from = entries.indexOf(search.found().get(0)) + 1;
    }
  }

  Entry await(Match match, Duration timeout) {
    Threads.checkMayBlock("Waiting for a call");
    RequestPattern pattern = match.compile(engine.limits());
    long start = System.nanoTime();
    for (long cursor = 0; ; ) {
      History.Page page = since(cursor);
      cursor = page.cursor();
      List<Entry> found = Search.of(page, pattern, engine.limits()).found();
      Optional<Entry> arrived =
          found.stream()
              .filter(entry -> entry.requestBody().isComplete() || entry.isFinished())
              .findFirst();
      long left = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - start);
      if (arrived.isPresent()) {
        return arrived.get();
      } else if (left <= 0) {
        History.Page all = page();
        String doubt = Search.of(all, pattern, engine.limits()).doubt();
        String expected = "a call to " + match + " within " + Syntax.describe(timeout);
        throw new AssertionError(
            doubt != null
                ? "Cannot tell whether there was " + expected + ": " + doubt + "."
                : "Expected " + expected + ", but none came." + nearest(all, pattern));
      }
      try {
        engine.history().awaitChange(cursor, left);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException("Interrupted while waiting for a call to " + match);
      }
    }
  }

  void noMisses() {
    History.Page page = page();
    List<Entry> misses = page.entries().stream().filter(Entry::isMiss).toList();
    if (!misses.isEmpty()) {
      throw new AssertionError(
          calls(misses.size())
              + " matched no stub.\n\n"
              + misses.stream()
                  .limit(SHOWN)
                  .map(miss -> engine.misses().report(miss.view(engine.limits())))
                  .collect(Collectors.joining("\n"))
              + (misses.size() > SHOWN
                  ? "\nThe others:\n" + list(misses.subList(SHOWN, misses.size()))
                  : ""));
    } else if (page.losses().misses() > 0) {
      throw new AssertionError(
          "Cannot tell whether every call matched a stub: "
              + Search.dropped(page.losses().count())
              + ".");
    }
  }

  private String nearest(History.Page page, RequestPattern pattern) {
    List<Nearest.Near<Entry>> near = Nearest.calls(page.entries(), pattern, engine.limits(), SHOWN);
    if (near.isEmpty()) {
      return page.entries().isEmpty() ? " There were no calls at all." : "";
    }
    return near.stream()
        .map(call -> call.item() + "\n" + call.difference().toString().stripTrailing())
        .collect(Collectors.joining("\n\n", "\n\nThe nearest calls:\n\n", ""));
  }

  private static String list(List<Entry> entries) {
    return entries.stream()
            .limit(LISTED)
            .map(entry -> "  " + entry)
            .collect(Collectors.joining("\n"))
        + (entries.size() > LISTED ? "\n  and " + (entries.size() - LISTED) + " more" : "");
  }

  private static String calls(int count) {
    return count + (count == 1 ? " call" : " calls");
  }
}

package dev.understudy.stubs;

import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalSearch;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.message.MessageEvent;
import dev.understudy.stubs.internal.message.MessageJournal;
import dev.understudy.stubs.internal.serve.NearMisses;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Checks the journal against what a test expects. Where the journal cannot tell, it fails and says
 * so.
 */
record Verifier(StubRuntime engine) {
  private static final int SHOWN = 3;
  private static final int LISTED = 20;

  CallHistory.Page page() {
    return since(0);
  }

  private CallHistory.Page since(long cursor) {
    if (!engine.journal().isOn()) {
      throw new IllegalStateException(
          "The journal is off, so there are no calls to look at; build the stubs with journal(true)");
    }
    return engine.history().since(cursor);
  }

  List<JournalEntry> find(Match match) {
    JournalSearch search =
        JournalSearch.of(page(), match.compile(engine.limits()), engine.limits());
    if (search.whyIncomplete() != null) {
      throw new IllegalStateException(
          "Cannot list every call to " + match + ": " + search.whyIncomplete());
    }
    return search.found();
  }

  void count(Match match, int least, int most) {
    CallHistory.Page page = page();
    RequestPattern pattern = match.compile(engine.limits());
    JournalSearch search = JournalSearch.of(page, pattern, engine.limits());
    int found = search.found().size();
    String expected = (least == most ? "exactly " : "at least ") + calls(least) + " to " + match;
    if (found > most) {
      throw new AssertionError(
          "Expected " + expected + ", but got " + found + ":\n" + list(search.found()));
    } else if (search.whyIncomplete() != null && (found < least || most < Integer.MAX_VALUE)) {
      throw new AssertionError(
          "Cannot tell whether there were "
              + expected
              + ". There are "
              + found
              + " on record, but "
              + search.whyIncomplete()
              + ".");
    } else if (found < least) {
      throw new AssertionError(
          "Expected " + expected + ", but got " + found + "." + nearest(page, pattern));
    }
  }

  void inOrder(List<Match> matches) {
    CallHistory.Page page = page();
    List<JournalEntry> entries = page.entries();
    String whyIncomplete = null;
    int from = 0;
    for (int i = 0; i < matches.size(); i++) {
      RequestPattern pattern = matches.get(i).compile(engine.limits());
      JournalSearch search =
          JournalSearch.of(
              new CallHistory.Page(entries.subList(from, entries.size()), page.losses(), 0),
              pattern,
              engine.limits());
      whyIncomplete = whyIncomplete == null ? search.whyIncomplete() : whyIncomplete;
      if (search.found().isEmpty()) {
        String expected =
            "a call to "
                + matches.get(i)
                + (i == 0 ? "" : " after the one to " + matches.get(i - 1));
        throw new AssertionError(
            whyIncomplete != null
                ? "Cannot tell whether there was " + expected + ": " + whyIncomplete + "."
                : "Expected "
                    + expected
                    + ", but the calls were:\n"
                    + list(entries)
                    + nearest(page, pattern));
      }
      from = entries.indexOf(search.found().get(0)) + 1;
    }
  }

  JournalEntry await(Match match, Duration timeout) {
    Threads.checkMayBlock("Waiting for a call");
    RequestPattern pattern = match.compile(engine.limits());
    long start = System.nanoTime();
    for (long cursor = 0; ; ) {
      CallHistory.Page page = since(cursor);
      cursor = page.cursor();
      List<JournalEntry> found = JournalSearch.of(page, pattern, engine.limits()).found();
      Optional<JournalEntry> arrived =
          found.stream()
              .filter(entry -> entry.requestBody().isComplete() || entry.isFinished())
              .findFirst();
      long left = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - start);
      if (arrived.isPresent()) {
        return arrived.get();
      } else if (left <= 0) {
        CallHistory.Page all = page();
        String whyIncomplete = JournalSearch.of(all, pattern, engine.limits()).whyIncomplete();
        String expected = "a call to " + match + " within " + HttpSyntax.describe(timeout);
        throw new AssertionError(
            whyIncomplete != null
                ? "Cannot tell whether there was " + expected + ": " + whyIncomplete + "."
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
    CallHistory.Page page = page();
    List<JournalEntry> misses = page.entries().stream().filter(JournalEntry::isMiss).toList();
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
              + JournalSearch.dropped(page.losses().count())
              + ".");
    }
  }

  void noMissedMessages() {
    MessageJournal.Snapshot messages = engine.channels().journal().snapshot();
    List<String> misses =
        messages.events().stream().map(MessageEvent::miss).filter(Objects::nonNull).toList();
    if (!misses.isEmpty()) {
      throw new AssertionError(
          misses.stream().limit(LISTED).collect(Collectors.joining("\n"))
              + (misses.size() > LISTED ? "\nand " + (misses.size() - LISTED) + " more" : ""));
    } else if (messages.droppedMisses() > 0) {
      throw new AssertionError(
          "WebSocket messages that the journal has since dropped matched no stub: "
              + messages.droppedMisses());
    }
  }

  private String nearest(CallHistory.Page page, RequestPattern pattern) {
    List<NearMisses.Near<JournalEntry>> near =
        NearMisses.calls(page.entries(), pattern, engine.limits(), SHOWN);
    if (near.isEmpty()) {
      return page.entries().isEmpty() ? " There were no calls at all." : "";
    }
    return near.stream()
        .map(call -> call.item() + "\n" + call.difference().toString().stripTrailing())
        .collect(Collectors.joining("\n\n", "\n\nThe nearest calls:\n\n", ""));
  }

  private static String list(List<JournalEntry> entries) {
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

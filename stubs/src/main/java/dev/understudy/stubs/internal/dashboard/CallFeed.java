package dev.understudy.stubs.internal.dashboard;

import dev.understudy.http.Url;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalEntryCodec;
import dev.understudy.stubs.internal.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The traffic list's new and changed rows, and what a page needs to remove old ones. */
public final class CallFeed {
  /** Calls, oldest first, and the state of the journal that they were read from. */
  public record Batch(List<JournalEntry> calls, Map<String, Object> journal) {}

  private static final int MOST_ROWS = 20_000;
  private static final int LONGEST_TEXT = 500;

  private final StubRuntime engine;
  private final SecretNames secrets;

  /** Tells a page that its cursor is from before a restart. */
  private final String run = UUID.randomUUID().toString();

  public CallFeed(StubRuntime engine, SecretNames secrets) {
    this.engine = engine;
    this.secrets = secrets;
  }

  public Batch after(long cursor) {
    if (engine.replica() != null) {
      return batch(engine.history().since(cursor), null);
    }
    Journal journal = engine.journal();
    // The journal's own lock keeps its size in step with the page.
    synchronized (journal) {
      return batch(journal.since(cursor), journal.size());
    }
  }

  private Batch batch(CallHistory.Page page, @Nullable Integer held) {
    List<JournalEntry> calls = page.entries();
    return new Batch(
        calls.subList(Math.max(0, calls.size() - MOST_ROWS), calls.size()),
        Json.object(
            "run",
            run,
            "now",
            Instant.now().toString(),
            "cursor",
            page.cursor(),
            "held",
            held,
            "most",
            Math.min(MOST_ROWS, engine.journal().bounds().entries()),
            "dropped",
            page.losses().count(),
            "on",
            engine.journal().isOn()));
  }

  public Map<String, Object> row(JournalEntry entry) {
    Map<String, Object> row = JournalEntryCodec.summary(entry);
    Url url = entry.head().url();
    String target =
        url.query().isEmpty()
            ? url.target()
            : Redactor.forDisplay(secrets, KnownSecrets.latest()).url(url.target());
    row.put("url", shorten(target));
    row.put("origin", url.isAbsolute() ? shorten(url.origin()) : "");
    row.put("detail", shorten(String.valueOf(row.get("detail"))));
    return row;
  }

  private static String shorten(String text) {
    return text.length() <= LONGEST_TEXT ? text : text.substring(0, LONGEST_TEXT) + "…";
  }
}

package dev.understudy.stubs.internal.engine;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.message.ChannelSettings;
import dev.understudy.stubs.internal.values.VaryingNames;
import dev.understudy.transport.websocket.WebSocketReader;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The choices made on a builder, which documents them. */
public final class StubSettings {
  public @Nullable Path root;
  public @Nullable Handler fallback;
  public final List<Filter> filters = new ArrayList<>();
  public @Nullable Forwarder forwarder;
  public @Nullable String redisUrl;
  public boolean watch = true;
  public boolean readOnce;
  public boolean ignoreStubFiles;
  public boolean globalTemplating;
  public boolean noTemplates;
  public boolean timedEvents;
  public boolean exact;
  public boolean adaptBeforeFallback;
  public VaryingNames varying = VaryingNames.NONE;
  public Clock clock = Clock.systemUTC();
  public @Nullable Integer webSocketTextBytes;
  public @Nullable Integer webSocketBinaryBytes;
  public Duration webSocketIdleTimeout = Duration.ZERO;
  public List<String> permittedSystemKeys = List.of();
  public boolean journal = true;
  public int journalEntries = 10_000;
  public long journalBytes = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);
  public int journalBodyBytes = 1 << 20;
  public Limits limits = Limits.defaults();
  public Scheduler scheduler = Scheduler.system();
  public @Nullable Consumer<JournalEntry> onExchange;
  public Consumer<String> onProblem =
      problem -> LoggerFactory.getLogger("dev.understudy.stubs").warn("{}", problem);
  public Consumer<String> onReload = message -> {};

  public StubSettings() {}

  ChannelSettings channels() {
    int usual = (int) Math.min(limits.get(Limit.BUFFERED_BODY), Integer.MAX_VALUE);
    return new ChannelSettings(
        new WebSocketReader.Bounds(
            Objects.requireNonNullElse(webSocketTextBytes, usual),
            Objects.requireNonNullElse(webSocketBinaryBytes, usual),
            limits),
        webSocketIdleTimeout,
        timedEvents,
        scheduler);
  }
}

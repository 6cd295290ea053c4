package dev.understudy.stubs.internal.engine;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.files.ConfinedFolder;
import dev.understudy.stubs.internal.files.FolderWatcher;
import dev.understudy.stubs.internal.files.MappingFiles;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.CallMetrics;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.journal.JournalWriter;
import dev.understudy.stubs.internal.message.ChannelHub;
import dev.understudy.stubs.internal.message.MessageStubCompiler;
import dev.understudy.stubs.internal.message.MessageStubStore;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.outcome.OutcomeAttributes;
import dev.understudy.stubs.internal.replica.Replica;
import dev.understudy.stubs.internal.serve.ChannelResponder;
import dev.understudy.stubs.internal.serve.MatchWorkers;
import dev.understudy.stubs.internal.serve.MissAdvice;
import dev.understudy.stubs.internal.serve.MissResponder;
import dev.understudy.stubs.internal.serve.OutboundCalls;
import dev.understudy.stubs.internal.serve.StubDispatcher;
import dev.understudy.stubs.internal.serve.StubResponder;
import dev.understudy.stubs.internal.spi.ContractBinding;
import dev.understudy.stubs.internal.store.ChangeSink;
import dev.understudy.stubs.internal.store.LocalScenarios;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.StubEditor;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.stubs.internal.token.TokenSigner;
import dev.understudy.stubs.internal.values.ValueTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Everything behind one set of stubs: what the Java API and the admin API both work on. */
public final class StubRuntime implements AutoCloseable {
  private final Limits limits;
  private final boolean readOnce;
  private final Consumer<String> onProblem;
  private final StubCatalog catalog;
  private final CallMetrics metrics = new CallMetrics();
  private final AtomicLong clearings = new AtomicLong();
  private final Journal journal;
  private final BodyFiles files;
  private final @Nullable Replica replica;
  private final ChangeSink sink;
  private final Scenarios scenarios;
  private final ValueReplay values;
  private final CallHistory history;
  private final StubEditor editor;
  private final OutboundCalls outbound;
  private final MissResponder misses;
  private final ChannelHub channels;
  private final StubDispatcher dispatcher;
  private final List<ContractBinding> contracts = new ArrayList<>();
  private final @Nullable FolderWatcher watcher;

  /** Loads the folder and joins the other replicas, if any. It blocks. */
  public StubRuntime(StubSettings settings, OutcomeAttributes attributes) {
    limits = settings.limits;
    readOnce = settings.readOnce;
    onProblem = settings.onProblem;
    ConfinedFolder root = settings.root == null ? null : ConfinedFolder.root(settings.root);
    Templates templates =
        new Templates(
            templateLimits(limits),
            settings.permittedSystemKeys,
            new TokenSigner(() -> catalog().settings().json()));
    MappingCompiler compiler =
        new MappingCompiler(
            limits,
            templates,
            settings.noTemplates
                ? MappingCompiler.Templating.NONE
                : settings.globalTemplating
                    ? MappingCompiler.Templating.ALL
                    : MappingCompiler.Templating.ON_REQUEST);
    journal =
        new Journal(
            new Journal.Bounds(
                settings.journal ? settings.journalEntries : 0,
                settings.journalBytes,
                settings.journalBodyBytes));
    catalog = new StubCatalog(journal::chargeForRemovedStubs);
    catalog.vary(settings.exact ? List.of() : settings.varying.names());
    ValueTable table = new ValueTable();
    files = new BodyFiles(root, limits);
    replica =
        settings.redisUrl == null
            ? null
            : new Replica(
                settings.redisUrl, catalog, files, journal, table, compiler, limits, onProblem);
    sink = replica == null ? ChangeSink.local(catalog, files) : replica;
    scenarios = replica == null ? new LocalScenarios() : replica.scenarios();
    values =
        new ValueReplay(
            table,
            replica == null ? null : replica.values(),
            settings.clock,
            settings.exact,
            settings.fallback == null || settings.adaptBeforeFallback);
    history = replica == null ? journal : replica.history();
    MappingFiles stubFiles =
        root == null || settings.ignoreStubFiles
            ? null
            : new MappingFiles(root, compiler, limits, onProblem);
    editor = new StubEditor(catalog, sink, scenarios, compiler, stubFiles, onProblem);
    outbound = new OutboundCalls(settings.forwarder, limits, settings.scheduler, onProblem);
    misses =
        new MissResponder(
            catalog, scenarios, files, new MissAdvice(catalog, values, onProblem), limits);
    channels =
        new ChannelHub(
            new MessageStubStore(
                settings.ignoreStubFiles ? null : root,
                new MessageStubCompiler(limits, settings.noTemplates ? null : templates, files),
                onProblem),
            journal,
            settings.channels(),
            onProblem);
    dispatcher =
        new StubDispatcher(
            catalog,
            scenarios,
            values,
            new JournalWriter(journal, metrics, settings.onExchange),
            new StubResponder(
                catalog, files, templates, outbound, settings.scheduler, settings.timedEvents),
            misses,
            new MatchWorkers(limits),
            settings.filters.stream().reduce(Filter::andThen).orElse(null),
            new ChannelResponder(channels, catalog, files, values, settings.fallback != null),
            settings.fallback,
            attributes,
            limits);
    for (Filter filter : settings.filters) {
      if (filter instanceof ContractBinding contract) {
        contracts.add(contract);
        contract.attach(
            () -> catalog.sorted().stream().map(stub -> StubViews.of(stub, files)).toList());
      }
    }
    try {
      editor.load();
      channels.stubs().reload();
    } catch (RuntimeException e) {
      if (replica != null) {
        replica.close();
      }
      files.close();
      throw e;
    }
    watcher = stubFiles == null || !settings.watch || readOnce ? null : watch(settings.onReload);
  }

  /** Templates often build big payloads, so their default limit grows with the heap. */
  private static Limits templateLimits(Limits limits) {
    long most = limits.get(Limit.BUFFERED_BODY);
    return most != Limits.defaults().get(Limit.BUFFERED_BODY)
        ? limits
        : limits.with(Limit.BUFFERED_BODY, Math.max(most, limits.get(Limit.BUFFERED_TOTAL) / 4));
  }

  private FolderWatcher watch(Consumer<String> onReload) {
    return FolderWatcher.start(
        () -> {
          int touched = editor.reload() + channels.stubs().reload();
          if (touched > 0) {
            onReload.accept(
                "Reloaded: " + touched + " changed, " + catalog.stubs().size() + " in all");
          }
          return Stream.concat(editor.folders().stream(), channels.stubs().folders().stream())
              .distinct()
              .toList();
        },
        onProblem);
  }

  public void reload() {
    if (!readOnce) {
      editor.reload();
      channels.stubs().reload();
    }
  }

  /** Goes back to the folder's stubs, with fresh scenarios and hit counts and an empty journal. */
  public void reset() {
    outbound.cancelWebhooks();
    editor.discardEdits();
    channels.stubs().discardEdits();
    channels.journal().clear();
    reload();
    resetProgress();
    clearHistory();
    catalog.stubs().forEach(stub -> stub.hits().reset());
  }

  /** Starts scenarios anew, and forgets the new values that recordings were given. */
  public void resetProgress() {
    scenarios.resetAll();
    contracts.forEach(ContractBinding::reset);
    values.forget();
  }

  public void clearHistory() {
    history.clear();
    clearings.incrementAndGet();
  }

  /** How often this process has emptied the history, which starts its count of losses anew. */
  public long clearings() {
    return clearings.get();
  }

  public Handler handler() {
    return dispatcher;
  }

  public Limits limits() {
    return limits;
  }

  public StubCatalog catalog() {
    return catalog;
  }

  public StubEditor editor() {
    return editor;
  }

  public ChangeSink sink() {
    return sink;
  }

  public Scenarios scenarios() {
    return scenarios;
  }

  public BodyFiles files() {
    return files;
  }

  /** This process's journal. Questions about calls go to {@link #history()}. */
  public Journal journal() {
    return journal;
  }

  public CallHistory history() {
    return history;
  }

  /** How often each operation of a contract has been called in this process. */
  public Map<String, Long> operationCalls() {
    Map<String, Long> calls = new LinkedHashMap<>();
    contracts.forEach(contract -> calls.putAll(contract.calls()));
    return calls;
  }

  public CallMetrics metrics() {
    return metrics;
  }

  public ChannelHub channels() {
    return channels;
  }

  /** What is wrong with the stub files as they were last read. */
  public List<String> problems() {
    return Stream.concat(editor.problems().stream(), channels.stubs().problems().stream()).toList();
  }

  public MissResponder misses() {
    return misses;
  }

  /** The link to the other replicas, if there is one. */
  public @Nullable Replica replica() {
    return replica;
  }

  public void report(String problem) {
    onProblem.accept(problem);
  }

  @Override
  public void close() {
    if (watcher != null) {
      watcher.close();
    }
    if (replica != null) {
      replica.close();
    }
    channels.close();
    outbound.close();
    misses.close();
    files.close();
  }
}

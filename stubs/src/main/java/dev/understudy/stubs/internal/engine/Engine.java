package dev.understudy.stubs.internal.engine;

import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.files.Folder;
import dev.understudy.stubs.internal.files.MappingFiles;
import dev.understudy.stubs.internal.files.Watcher;
import dev.understudy.stubs.internal.journal.History;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.journal.Metrics;
import dev.understudy.stubs.internal.journal.Witness;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.replica.Replica;
import dev.understudy.stubs.internal.serve.Dispatcher;
import dev.understudy.stubs.internal.serve.Misses;
import dev.understudy.stubs.internal.serve.Outbound;
import dev.understudy.stubs.internal.serve.Responder;
import dev.understudy.stubs.internal.store.Catalog;
import dev.understudy.stubs.internal.store.Editor;
import dev.understudy.stubs.internal.store.Ledger;
import dev.understudy.stubs.internal.store.LocalScenarios;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.template.Templates;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Everything behind one set of stubs: what the Java API and the admin API both work on. */
public final class Engine implements AutoCloseable {
  private final Limits limits;
  private final boolean readOnce;
  private final Consumer<String> onProblem;
  private final Catalog catalog;
  private final Metrics metrics = new Metrics();
  private final AtomicLong clearings = new AtomicLong();
  private final Journal journal;
  private final BodyFiles files;
  private final @Nullable Replica replica;
  private final Ledger ledger;
  private final Scenarios scenarios;
  private final History history;
  private final Editor editor;
  private final Outbound outbound;
  private final Misses misses;
  private final Dispatcher dispatcher;
  private final @Nullable Watcher watcher;

  /** Loads the folder and joins the other replicas, if any. It blocks. */
  public Engine(Setup setup) {
    limits = setup.limits;
    readOnce = setup.readOnce;
    onProblem = setup.onProblem;
    Folder root = setup.root == null ? null : Folder.root(setup.root);
    Templates templates = new Templates(templateLimits(limits), setup.permittedSystemKeys);
    MappingCompiler compiler =
        new MappingCompiler(
            limits,
            templates,
            setup.noTemplates
                ? MappingCompiler.Templating.NONE
                : setup.globalTemplating
                    ? MappingCompiler.Templating.ALL
                    : MappingCompiler.Templating.ON_REQUEST);
    journal =
        new Journal(
            new Journal.Bounds(
                setup.journal ? setup.journalEntries : 0,
                setup.journalBytes,
                setup.journalBodyBytes));
    catalog = new Catalog(journal::inherit);
    files = new BodyFiles(root, limits);
    replica =
        setup.redisUrl == null
            ? null
            : Replica.join(setup.redisUrl, catalog, files, journal, compiler, limits, onProblem);
    ledger = replica == null ? Ledger.local(catalog, files) : replica;
    scenarios = replica == null ? new LocalScenarios() : replica.scenarios();
    history = replica == null ? journal : replica.history();
    MappingFiles stubFiles =
        root == null || setup.ignoreStubFiles
            ? null
            : new MappingFiles(root, compiler, limits, onProblem);
    editor = new Editor(catalog, ledger, scenarios, compiler, stubFiles, onProblem);
    outbound = new Outbound(setup.forwarder, limits, setup.scheduler, onProblem);
    misses = new Misses(catalog, scenarios, files, limits);
    dispatcher =
        new Dispatcher(
            catalog,
            scenarios,
            new Witness(journal, metrics, setup.onExchange),
            new Responder(catalog, files, templates, outbound, setup.scheduler, setup.timedEvents),
            misses,
            setup.fallback,
            limits);
    try {
      editor.load();
    } catch (RuntimeException e) {
      if (replica != null) {
        replica.close();
      }
      files.close();
      throw e;
    }
    watcher = stubFiles == null || !setup.watch || readOnce ? null : watch(setup.onReload);
  }

  /**
   * People make big test payloads with templates, so unless the limit was set it grows with the
   * heap.
   */
  private static Limits templateLimits(Limits limits) {
    long most = limits.get(Limit.BUFFERED_BODY);
    return most != Limits.defaults().get(Limit.BUFFERED_BODY)
        ? limits
        : limits.with(Limit.BUFFERED_BODY, Math.max(most, limits.get(Limit.BUFFERED_TOTAL) / 4));
  }

  private Watcher watch(Consumer<String> onReload) {
    return Watcher.start(
        () -> {
          int touched = editor.reload();
          if (touched > 0) {
            onReload.accept(
                "Reloaded: " + touched + " changed, " + catalog.stubs().size() + " in all");
          }
          return editor.folders();
        },
        onProblem);
  }

  public void reload() {
    if (!readOnce) {
      editor.reload();
    }
  }

  /** Goes back to the folder's stubs, with fresh scenarios and hit counts and an empty journal. */
  public void reset() {
    outbound.cancelWebhooks();
    editor.discardEdits();
    reload();
    scenarios.resetAll();
    clearHistory();
    catalog.stubs().forEach(stub -> stub.hits().reset());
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

  public Catalog catalog() {
    return catalog;
  }

  public Editor editor() {
    return editor;
  }

  public Ledger ledger() {
    return ledger;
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

  public History history() {
    return history;
  }

  public Metrics metrics() {
    return metrics;
  }

  public Misses misses() {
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
    outbound.close();
    misses.close();
    files.close();
  }
}

package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.engine.StubSettings;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.GlobalSettings;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A set of stubs, with a journal of the calls that it has seen. Serve it with {@link StubServer},
 * or call it without a socket through {@code Client.of(stubs)}. Safe for any thread.
 *
 * <p>Only {@link #handle} is for I/O threads; the other methods may block. Those that look at calls
 * throw {@link IllegalStateException} if the journal is off. A verification throws {@link
 * AssertionError} when it fails, and also when calls that the journal has dropped could change its
 * result.
 */
public final class Stubs implements Handler, AutoCloseable {
  final StubRuntime engine;
  private final Verifier verifier;

  private Stubs(StubRuntime engine) {
    this.engine = engine;
    this.verifier = new Verifier(engine);
  }

  /** Creates an empty set. */
  public static Stubs create() {
    return builder().build();
  }

  /** Loads the stubs of a folder, and follows changes to it. See {@link Builder#root}. */
  public static Stubs load(Path root) {
    return builder().root(root).build();
  }

  /** Starts from the settings of {@link #create()}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Answers from the first stub that matches. The response carries an {@link Outcome}. */
  @Override
  public CompletionStage<Response> handle(Request request) {
    return engine.handler().handle(request);
  }

  /** Starts a stub for these requests. Nothing is added until it is told how to answer. */
  public Stubbing on(Match match) {
    return new Stubbing(engine, match);
  }

  /**
   * The WebSockets whose handshake matches: to stub their messages, send to them and verify them.
   */
  public WebSockets webSockets(Match handshake) {
    return new WebSockets(engine, handshake);
  }

  /**
   * Adds what a JSON stub file could hold: one stub, or several, of which the last is the newest.
   *
   * @throws IllegalArgumentException with the line and cause, if any is faulty; then none is added
   */
  public Stub add(String json) {
    List<Mapping> mappings =
        MappingCompiler.stubsOf(DefinitionNode.of(Json.read(json, engine.limits()))).stream()
            .map(stub -> engine.editor().compile(stub, null, null))
            .toList();
    engine.editor().add(mappings);
    return new Stub(engine, mappings);
  }

  /** The number of stubs in force. */
  public int size() {
    return engine.catalog().stubs().size();
  }

  /**
   * What is wrong with the stub files as they were last read: one line each, with path, line and
   * cause.
   */
  public List<String> problems() {
    return engine.editor().problems();
  }

  /** Reads the stub files that have changed, now. */
  public void reload() {
    engine.reload();
  }

  /**
   * Goes back to the folder's stubs, and resets scenarios, hit counts, global delays and the
   * journal.
   */
  public void reset() {
    engine.reset();
    engine.sink().commit(GlobalSettings.NONE);
  }

  /** The calls that the journal holds now, oldest first. Those that it has dropped are left out. */
  public List<Exchange> exchanges() {
    return verifier.page().entries().stream().map(this::exchange).toList();
  }

  /**
   * The calls that match, oldest first.
   *
   * @throws IllegalStateException if the journal may have dropped some
   */
  public List<Exchange> exchanges(Match match) {
    return verifier.find(match).stream().map(this::exchange).toList();
  }

  /** The calls in the journal that nothing was there to answer, oldest first. */
  public List<Exchange> misses() {
    return verifier.page().entries().stream()
        .filter(JournalEntry::isMiss)
        .map(this::exchange)
        .toList();
  }

  private Exchange exchange(JournalEntry entry) {
    return new Exchange(engine, entry);
  }

  /** Checks that at least one call matched. */
  public void verify(Match match) {
    verifier.count(match, 1, Integer.MAX_VALUE);
  }

  /** Checks that exactly this many calls matched. */
  public void verify(int times, Match match) {
    if (times < 0) {
      throw new IllegalArgumentException("A number of calls is 0 or more, unlike " + times);
    }
    verifier.count(match, times, times);
  }

  /** Checks that such calls arrived in this order. Others may lie between them. */
  public void verifyInOrder(Match... matches) {
    verifier.inOrder(List.of(matches));
  }

  /** Checks that no call or WebSocket message went without a stub or fallback to answer it. */
  public void verifyNoMisses() {
    verifier.noMisses();
    verifier.noMissedMessages();
  }

  /**
   * Returns the first call that matches, waiting for it and its body if need be.
   *
   * @throws AssertionError if none arrives in time
   */
  public Exchange await(Match match, Duration timeout) {
    return exchange(verifier.await(match, timeout));
  }

  /** Stops watching files, gives up waiting webhooks, and frees its threads and connections. */
  @Override
  public void close() {
    engine.close();
  }

  /** The settings of a set of stubs. Not safe for several threads. */
  public static final class Builder {
    private final StubSettings settings = new StubSettings();
    private @Nullable Consumer<Exchange> onExchange;

    private Builder() {}

    /**
     * The folder that holds {@code mappings/} and {@code __files/}. Nothing outside it is read. A
     * broken file does not stop the rest from loading: see {@link #onProblem} and {@link
     * Stubs#problems()}.
     */
    public Builder root(Path root) {
      settings.root = requireNonNull(root, "root");
      return this;
    }

    /**
     * Answers the calls that no stub matches, in place of the 404. It gets them untouched, and
     * their bodies may be streams.
     */
    public Builder fallback(Handler fallback) {
      settings.fallback = requireNonNull(fallback, "fallback");
      return this;
    }

    /**
     * Puts a filter between the journal and the stubs, so that the journal also has the calls that
     * it answers itself. Filters run in the order in which they were added.
     */
    public Builder filter(Filter filter) {
      settings.filters.add(requireNonNull(filter, "filter"));
      return this;
    }

    /** Whether edited stub files take effect by themselves; on by default. */
    public Builder watch(boolean watch) {
      settings.watch = watch;
      return this;
    }

    /**
     * Reads the stub files once, and not again on a change, reload or reset: for while a recorder
     * writes to the folder.
     */
    public Builder onlyInitialStubs() {
      settings.readOnce = true;
      return this;
    }

    /** Reads no stub files, so that every call reaches the fallback: for recording anew. */
    public Builder ignoreStubFiles() {
      settings.ignoreStubFiles = true;
      return this;
    }

    /** Whether every response is a template, and not only those that ask for it; off by default. */
    public Builder globalTemplating(boolean global) {
      settings.globalTemplating = global;
      return this;
    }

    /** Treats no response as a template, not even one that asks for it. */
    public Builder disableTemplates() {
      settings.noTemplates = true;
      return this;
    }

    /**
     * Regular expressions for the environment variables and system properties that templates may
     * read; by default, {@code wiremock.*}.
     */
    public Builder permittedSystemKeys(List<String> regexes) {
      settings.permittedSystemKeys = List.copyOf(regexes);
      return this;
    }

    /** Whether recorded events and conversations are replayed at their pace; off by default. */
    public Builder timedEvents(boolean timed) {
      settings.timedEvents = timed;
      return this;
    }

    /**
     * Lets values in recorded requests be any others, which answers then repeat. Each name is that
     * of a field, parameter or header, a JSONPath such as {@code $.items[*].id}, an XPath such as
     * {@code //Order/@ref}, or a path template such as <code>/jobs/{id}</code>.
     *
     * @throws IllegalArgumentException if a name is empty, or a path with a filter or function
     */
    public Builder varies(String... names) {
      settings.varying = settings.varying.with(List.of(names));
      return this;
    }

    /**
     * Whether recordings answer only the very requests that were recorded, whatever {@link #varies}
     * says. By default they adapt to new IDs, nonces and times.
     */
    public Builder exact(boolean exact) {
      settings.exact = exact;
      return this;
    }

    /**
     * Takes a new random value in a call that writes for the caller's own, although there is a
     * {@link #fallback} to ask. By default that guess is made only without one.
     */
    public Builder adaptBeforeFallback() {
      settings.adaptBeforeFallback = true;
      return this;
    }

    /**
     * The biggest text message that a client may send on a WebSocket; by default {@link
     * Limit#BUFFERED_BODY}. A bigger one closes the connection with the code 1009.
     */
    public Builder webSocketTextBytes(int bytes) {
      settings.webSocketTextBytes = messageBound(bytes);
      return this;
    }

    /** Like {@link #webSocketTextBytes}, for binary messages. */
    public Builder webSocketBinaryBytes(int bytes) {
      settings.webSocketBinaryBytes = messageBound(bytes);
      return this;
    }

    private static int messageBound(int bytes) {
      if (bytes < 1) {
        throw new IllegalArgumentException(
            "The bound on a WebSocket message must be at least 1 byte, not " + bytes);
      }
      return bytes;
    }

    /** Closes a WebSocket that has had no traffic for this long; zero, the default, is never. */
    public Builder webSocketIdleTimeout(Duration timeout) {
      if (timeout.isNegative()) {
        throw new IllegalArgumentException("A WebSocket's idle timeout cannot be negative");
      }
      settings.webSocketIdleTimeout = timeout;
      return this;
    }

    /** Whether calls are kept for verification; on by default. */
    public Builder journal(boolean on) {
      settings.journal = on;
      return this;
    }

    /** The most calls that the journal holds; 10,000 by default. */
    public Builder journalEntries(int entries) {
      settings.journalEntries = (int) atLeast(1, entries, "entries");
      return this;
    }

    /**
     * The most memory that the journal takes; by default 64 MiB, or an eighth of the heap if that
     * is less.
     */
    public Builder journalBytes(long bytes) {
      settings.journalBytes = atLeast(1, bytes, "bytes");
      return this;
    }

    /** How much of one body the journal keeps; 1 MiB by default. */
    public Builder journalBodyBytes(int bytes) {
      settings.journalBodyBytes = (int) atLeast(0, bytes, "body bytes");
      return this;
    }

    private static long atLeast(long least, long value, String what) {
      if (value < least) {
        throw new IllegalArgumentException(
            "The journal's bound on " + what + " must be at least " + least + ", not " + value);
      }
      return value;
    }

    /** The limits on matching and templates, which a {@link StubServer} also puts on requests. */
    public Builder limits(Limits limits) {
      settings.limits = requireNonNull(limits, "limits");
      return this;
    }

    /**
     * What proxying stubs and webhooks call through. The caller closes it. By default the stubs
     * make their own when they first need one.
     */
    public Builder forwarder(Forwarder forwarder) {
      settings.forwarder = requireNonNull(forwarder, "forwarder");
      return this;
    }

    /**
     * Shares stubs, body files, scenarios and the journal with every process that names the same
     * Redis, as in {@code redis://user:password@host:6379/0}. It needs {@code understudy-redis} as
     * a dependency.
     */
    public Builder redis(String url) {
      settings.redisUrl = requireNonNull(url, "url");
      return this;
    }

    /**
     * Is told of each call when it has finished, with the journal on or off. It runs on I/O threads
     * and must not block.
     */
    public Builder onExchange(Consumer<Exchange> listener) {
      onExchange = requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Is told, on any thread, of broken files, failed webhooks and the like. It must not block. By
     * default they are logged as warnings.
     */
    public Builder onProblem(Consumer<String> listener) {
      settings.onProblem = requireNonNull(listener, "listener");
      return this;
    }

    /** Is told, in a line for people, whenever watched files have changed the stubs. */
    public Builder onReload(Consumer<String> listener) {
      settings.onReload = requireNonNull(listener, "listener");
      return this;
    }

    Builder clock(Clock clock) {
      settings.clock = clock;
      return this;
    }

    Builder scheduler(Scheduler scheduler) {
      settings.scheduler = scheduler;
      return this;
    }

    /**
     * Creates the stubs, and returns when they are loaded.
     *
     * @throws IllegalArgumentException if the root folder does not exist, or the Redis URL is
     *     malformed
     * @throws HttpException if Redis cannot be reached
     */
    public Stubs build() {
      // No call arrives before the stubs exist, so the listener always finds them.
      AtomicReference<Stubs> built = new AtomicReference<>();
      Consumer<Exchange> listener = onExchange;
      if (listener != null) {
        settings.onExchange = entry -> listener.accept(requireNonNull(built.get()).exchange(entry));
      }
      Stubs stubs = new Stubs(new StubRuntime(settings, new PublicOutcomeAttributes()));
      built.set(stubs);
      return stubs;
    }
  }
}

package dev.understudy.cli;

import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.transport.NettyPreloader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The base of serve, record and proxy: a server that answers from stubs, or else the target. */
@Command(sortOptions = false, abbreviateSynopsis = true)
abstract class ServerCommand implements Callable<Integer> {
  @Mixin private final ProxyOptions proxy = new ProxyOptions();
  @Mixin private final ListenOptions listen = new ListenOptions();

  @Option(
      names = "--no-request-journal",
      description = "Keep no calls for verification and the dashboard.")
  private boolean noJournal;

  @Option(
      names = "--max-request-journal-entries",
      paramLabel = "COUNT",
      description = "The most calls that the journal keeps.")
  private @Nullable Integer journalEntries;

  @Option(
      names = "--max-request-journal-bytes",
      paramLabel = "SIZE",
      description = "The most bytes that the journal keeps, such as 64m.")
  private @Nullable String journalBytes;

  @Option(
      names = "--logged-response-body-size-limit",
      paramLabel = "SIZE",
      description = "The most bytes of one body that the journal keeps.")
  private @Nullable String journalBodyBytes;

  @Option(
      names = "--limit",
      paramLabel = "NAME=VALUE",
      description = "Change a limit, as in buffered-body=64m or slow-peer=30s. Repeatable.")
  private List<String> changedLimits = new ArrayList<>();

  @Option(
      names = {"-q", "--quiet"},
      description = "Print no line per call.")
  private boolean quiet;

  @Option(names = "--verbose", description = "Also print why connections fail, with stack traces.")
  private boolean verbose;

  @Mixin final HelpOption help = new HelpOption();

  final Terminal terminal;

  /** What has been opened, to be closed in reverse. */
  private final Deque<Runnable> closers = new ArrayDeque<>();

  private CompletableFuture<Void> preloaded = CompletableFuture.allOf();

  ServerCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Loads Netty while flags and stubs are read, which saves about 8% of the start-up time. */
  final CompletableFuture<Void> preload() {
    preloaded = NettyPreloader.start();
    return preloaded;
  }

  /** The folder of stubs, or null if the command has none. */
  abstract @Nullable Path folder();

  /** Sets up what this command does with stubs, and with the calls that they miss. */
  abstract void configure(Stubs.Builder stubs, StubServer.Builder server, ProxyChain chain);

  /** The start-up lines of this command, after the address. */
  abstract List<String> describe(Stubs stubs, String url);

  final synchronized void closeAtStop(Runnable closer) {
    closers.push(closer);
  }

  static Handler upstream(ProxyChain chain) {
    return chain
        .upstream()
        .orElseThrow(() -> new IllegalArgumentException("Name the real service with --target URL"));
  }

  @Override
  public final Integer call() {
    if (verbose) {
      TerminalLog.beVerbose();
    }
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  stop();
                  terminal.close();
                },
                "understudy-stop"));
    try {
      start().stopped().join();
      return 0;
    } catch (CompletionException e) {
      throw Futures.unwrap(e) instanceof IllegalStateException reason ? reason : e;
    } finally {
      stop();
    }
  }

  /** Synchronized with the stop, so that a signal during start-up still closes everything. */
  final synchronized StubServer start() {
    Limits limits = limits();
    Path folder = folder();
    boolean admin = listen.wantsAdmin(folder != null);
    ProxyChain chain = proxy.build(limits);
    closeAtStop(chain::close);
    StubServer.Builder builder = listen.server(admin);
    Stubs.Builder settings =
        journal(Stubs.builder(), admin)
            .limits(limits)
            .forwarder(chain.forwarder())
            .onProblem(terminal::warn)
            .onReload(terminal::say);
    if (!quiet) {
      settings.onExchange(exchange -> terminal.call(() -> chain.line(exchange)));
      TerminalLog.omitCutAnswers();
    }
    configure(settings, builder.filter(quiet ? chain.front() : chain.front(terminal::call)), chain);
    Stubs stubs = settings.build();
    closeAtStop(stubs::close);
    preloaded.join();
    StubServer server = builder.start(stubs);
    closeAtStop(server::close);
    announce(server, admin, chain);
    return server;
  }

  private void announce(StubServer server, boolean admin, ProxyChain chain) {
    String url = server.url();
    terminal.say(
        "Listening on "
            + url
            + server
                .httpsUrl()
                .filter(secure -> listen.servesHttp())
                .map(secure -> " and " + secure)
                .orElse(""));
    if (server.isAdminOn()) {
      terminal.say("Dashboard: " + url + "/__admin/ui");
    } else if (admin) {
      terminal.say(
          "The admin API and dashboard are off on this address; turn them on with --admin-api-basic-auth USER:PASSWORD or --open-admin");
    }
    if (proxy.target != null) {
      terminal.say("Forwarding to " + proxy.target);
    }
    chain.notes(url).forEach(terminal::say);
    describe(server.stubs(), url).forEach(terminal::say);
  }

  final synchronized void stop() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  /** Without the admin API nobody could read a journal. */
  private Stubs.Builder journal(Stubs.Builder stubs, boolean admin) {
    stubs.journal(admin && !noJournal);
    if (journalEntries != null) {
      stubs.journalEntries(journalEntries);
    }
    if (journalBytes != null) {
      stubs.journalBytes(FlagValues.amount(journalBytes));
    }
    if (journalBodyBytes != null) {
      stubs.journalBodyBytes(
          (int) Math.min(Integer.MAX_VALUE, FlagValues.amount(journalBodyBytes)));
    }
    return stubs;
  }

  final Limits limits() {
    Limits limits = Limits.defaults();
    for (String change : changedLimits) {
      Map.Entry<String, String> pair = FlagValues.pair("--limit", change, "=", "NAME=VALUE");
      Limit limit =
          Limit.all().stream()
              .filter(known -> known.name().equals(pair.getKey()))
              .findFirst()
              .orElseThrow(
                  () ->
                      new IllegalArgumentException(
                          "There is no limit " + pair.getKey() + "; there are " + Limit.all()));
      limits = limits.with(limit, FlagValues.limit(limit, pair.getValue()));
    }
    return limits;
  }
}

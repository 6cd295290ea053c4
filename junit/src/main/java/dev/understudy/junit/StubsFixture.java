package dev.understudy.junit;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.Client;
import dev.understudy.contracts.Contract;
import dev.understudy.contracts.ContractCheck;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.Forwarder;
import dev.understudy.proxy.UrlRewriter;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What {@link WithStubs} runs, for any test framework: a stub server on 127.0.0.1 that can record,
 * and a client for it. Call {@link #reset()} before each test, {@link #verify()} after it, and
 * {@link #close()} after the last.
 */
public final class StubsFixture implements AutoCloseable {
  static final String RECORD = "understudy.stubs.record";
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([^}]+)}");
  private static final String RECORDING_IS_OFF =
      "recording is off (by CI or "
          + RECORD
          + "); run the test elsewhere first, and commit the folder";

  private final Deque<Runnable> stops = new ArrayDeque<>();
  private final Queue<String> unsaved = new ConcurrentLinkedQueue<>();
  private final List<Object> identity;
  private final boolean hasTarget;
  private final boolean records;
  private final boolean failOnUnmatched;
  private final @Nullable ContractCheck contractCheck;
  private final StubServer server;
  private final Client client;

  private StubsFixture(Builder settings) {
    identity = settings.identity();
    hasTarget = !settings.target.isEmpty();
    records = settings.records();
    failOnUnmatched = settings.failOnUnmatched;
    try {
      Stubs.Builder builder =
          Stubs.builder()
              .watch(false)
              .varies(settings.varying())
              .exact(settings.exact)
              // A recorded test must not go to the target again for each new random ID.
              .adaptBeforeFallback();
      settings.folder.ifPresent(builder::root);
      if (records) {
        // A reset reads what earlier tests have recorded, so each test sees what its replay will.
        builder.fallback(recording(settings));
      }
      contractCheck =
          settings.contracts.isEmpty() ? null : applyContracts(settings.contracts, builder);
      server =
          StubServer.builder()
              .port(settings.port)
              .server(listener -> listener.stopTimeout(Duration.ZERO))
              .start(builder.build());
      stops.addFirst(server::close);
      if (!server.stubs().problems().isEmpty()) {
        throw new IllegalStateException(
            "Some stub files are broken:\n" + String.join("\n", server.stubs().problems()));
      }
      client =
          Client.builder()
              .baseUrl(server.url())
              .useProxyProperties(false)
              .closeTimeout(Duration.ZERO)
              .build();
      stops.addFirst(client::close);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /** Starts from no folder, no target and a free port. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Starts from what an annotation asks for, for a framework's own integration. Its name, setting
   * and scope are left to the caller.
   */
  public static Builder builder(WithStubs asked) {
    Builder builder =
        builder()
            .target(asked.target())
            .port(asked.port())
            .varies(asked.varies())
            .exact(asked.exact())
            .failOnUnmatched(asked.failOnUnmatched());
    Arrays.stream(asked.contract()).map(Path::of).forEach(builder::contract);
    return asked.value().isEmpty() ? builder : builder.folder(Path.of(asked.value()));
  }

  private ContractCheck applyContracts(List<Path> files, Stubs.Builder stubs) {
    Contract contract = Contract.load(files.toArray(Path[]::new));
    contract
        .warnings()
        .forEach(
            line ->
                System.getLogger("dev.understudy.contracts")
                    .log(System.Logger.Level.WARNING, line));
    ContractCheck check = hasTarget ? contract.observe() : contract.enforce();
    stubs.filter(check.filter());
    if (!hasTarget) {
      stubs.fallback(contract);
    }
    return check;
  }

  private Handler recording(Builder settings) {
    String target = settings.expandedTarget();
    Forwarder forwarder = Forwarder.create();
    stops.addFirst(forwarder::close);
    Handler upstream = forwarder.to(target).with(UrlRewriter.forTarget(target));
    Recorder recorder =
        Recorder.builder(settings.folder.orElseThrow())
            .varies(settings.varying())
            .exact(settings.exact)
            .listener(
                recording ->
                    recording.problem().ifPresent(problem -> unsaved.add(recording.toString())))
            .build();
    stops.addFirst(recorder::close);
    return upstream.with(recorder).with(this::noteUnanswered);
  }

  private CompletionStage<Response> noteUnanswered(Request request, Handler next) {
    return next.handle(request)
        .thenApply(
            response -> {
              response
                  .attribute(Forwarder.FAILURE)
                  .ifPresent(
                      failure ->
                          unsaved.add(
                              request.method()
                                  + " "
                                  + request.url()
                                  + " got no answer from the target: "
                                  + Futures.describe(failure)));
              return response;
            });
  }

  /** The server. */
  public StubServer server() {
    return server;
  }

  /** The server's stubs and journal. */
  public Stubs stubs() {
    return server.stubs();
  }

  /** The server's URL, without a final slash. */
  public String url() {
    return server.url();
  }

  /** A client whose relative URLs go to the server. It is closed with the fixture. */
  public Client client() {
    return client;
  }

  /** Goes back to the folder's stubs, with the scenarios and the journal reset. */
  public void reset() {
    unsaved.clear();
    stubs().reset();
  }

  /**
   * Checks the calls since the last {@link #reset()}.
   *
   * @throws AssertionError if one matched no stub or could not be recorded, or if a call or stub
   *     breaks the contract
   */
  public void verify() {
    verify(failOnUnmatched);
  }

  void verify(boolean noMisses) {
    if (contractCheck != null) {
      contractCheck.verify();
    }
    try {
      if (noMisses) {
        stubs().verifyNoMisses();
      }
    } catch (AssertionError miss) {
      throw hasTarget
          ? new AssertionError(
              "A call is not recorded, and " + RECORDING_IS_OFF + ".\n" + miss.getMessage(), miss)
          : miss;
    }
    if (!unsaved.isEmpty()) {
      throw new AssertionError(
          "Some calls were not recorded, so this test would fail when it is replayed:\n"
              + String.join("\n", unsaved));
    }
  }

  boolean records() {
    return records;
  }

  boolean isBuiltLike(Builder other) {
    return identity.equals(other.identity());
  }

  /** Stops the client and the server. It verifies nothing, and closing again does nothing. */
  @Override
  public synchronized void close() {
    Runnable next = stops.pollFirst();
    if (next != null) {
      try {
        next.run();
      } finally {
        close();
      }
    }
  }

  /** The settings of a fixture. Not safe for several threads. */
  public static final class Builder {
    private Optional<Path> folder = Optional.empty();
    private final List<Path> contracts = new ArrayList<>();
    private String target = "";
    private int port;
    private final List<String> varying = new ArrayList<>();
    private boolean exact;
    private boolean failOnUnmatched = true;
    private Function<String, @Nullable String> variables = System::getProperty;

    private Builder() {}

    /** Every setting that shapes the server. Tests share a server only if these are equal. */
    List<Object> identity() {
      return List.of(folder, List.copyOf(contracts), target, port, List.copyOf(varying), exact);
    }

    private String[] varying() {
      return varying.toArray(String[]::new);
    }

    /** The folder that holds {@code mappings} and {@code __files}. */
    public Builder folder(Path folder) {
      this.folder = Optional.of(folder.toAbsolutePath().normalize());
      return this;
    }

    /**
     * The URL of the real service. A call that no stub answers goes there and is recorded into the
     * folder. Nothing goes there if the environment has {@code CI}, unless the {@link #variables
     * variable} {@code understudy.stubs.record} says otherwise. <code>${name}</code> stands for a
     * variable.
     */
    public Builder target(String url) {
      this.target = requireNonNull(url, "url");
      return this;
    }

    /** Lets values in recorded requests vary, named as for {@link Stubs.Builder#varies}. */
    public Builder varies(String... names) {
      varying.addAll(List.of(names));
      return this;
    }

    /** Whether recordings answer only the very requests that were recorded; off by default. */
    public Builder exact(boolean exact) {
      this.exact = exact;
      return this;
    }

    /** Adds an OpenAPI or WSDL file; see {@link WithStubs#contract()}. */
    public Builder contract(Path file) {
      contracts.add(file.toAbsolutePath().normalize());
      return this;
    }

    /** The port; the default, 0, is any free one. */
    public Builder port(int port) {
      this.port = port;
      return this;
    }

    /**
     * Whether {@link StubsFixture#verify()} fails on a call that matched no stub, as by default.
     */
    public Builder failOnUnmatched(boolean fail) {
      this.failOnUnmatched = fail;
      return this;
    }

    /**
     * Where variables are looked up, instead of in the system properties. For a name that the
     * function gives null, the environment is asked.
     */
    public Builder variables(Function<String, @Nullable String> lookup) {
      this.variables = requireNonNull(lookup, "lookup");
      return this;
    }

    /**
     * Starts a fixture, which the caller closes.
     *
     * @throws IllegalStateException if a stub file is broken, a variable is not set, or the folder
     *     is missing and nothing will be recorded into it
     */
    public StubsFixture start() {
      if (!target.isEmpty() && folder.isEmpty()) {
        throw new IllegalStateException(
            "The stub server has a target but no folder to record into; name one, such as src/test/resources/stubs");
      }
      if (folder.isPresent() && !records() && !Files.isDirectory(folder.get())) {
        throw new IllegalStateException(
            "There is no stub folder "
                + folder.get()
                + (target.isEmpty() ? "" : ", and " + RECORDING_IS_OFF));
      }
      return new StubsFixture(this);
    }

    /** The folder that the server will record into, if it will. */
    Optional<Path> recordingFolder() {
      return folder.filter(any -> records());
    }

    boolean records() {
      String ci = System.getenv().getOrDefault("CI", "");
      return !target.isEmpty()
          && variable(RECORD)
              .map(Boolean::parseBoolean)
              .orElse(ci.isEmpty() || ci.equalsIgnoreCase("false"));
    }

    private Optional<String> variable(String name) {
      return Optional.ofNullable(variables.apply(name))
          .or(() -> Optional.ofNullable(System.getenv(name)));
    }

    private String expandedTarget() {
      return VARIABLE
          .matcher(target)
          .replaceAll(
              name ->
                  Matcher.quoteReplacement(
                      variable(name.group(1))
                          .orElseThrow(
                              () ->
                                  new IllegalStateException(
                                      "The stub server's target needs "
                                          + name.group(1)
                                          + "; set it as a system property or an environment variable"))));
    }
  }
}

package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Attribute;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.record.RecordingRules;
import dev.understudy.stubs.internal.record.RecordingSession;
import dev.understudy.stubs.internal.values.VaryingNames;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Saves each exchange that passes through it as a stub file, without changing the exchange.
 *
 * <p>Bodies stream through in bounded memory. The end of an answer is held back until its stub is
 * in place, so an exchange that the caller has seen end survives the process being killed. A
 * failure to save is reported, and does not affect the answer. Secrets are left out unless {@link
 * Builder#redaction} says otherwise.
 *
 * <p>A WebSocket is saved as a stub with a transcript of its messages. Other tunnels, and a
 * forwarder's own 502 and 504, are not recorded.
 */
public final class Recorder implements Filter, AutoCloseable {
  /**
   * On each response that is being recorded: how that ends. It completes before the body's end is
   * delivered, and never fails.
   */
  public static final Attribute<CompletionStage<Recording>> RECORDING =
      Attribute.named("recording");

  private final RecordingSession session;

  private Recorder(RecordingSession session) {
    this.session = session;
  }

  /** Creates a recorder with the defaults, as {@link Builder#build()} does. */
  public static Recorder into(Path folder) {
    return builder(folder).build();
  }

  /**
   * Starts configuring a recorder that writes below {@code mappings/} and {@code __files/} in this
   * folder.
   */
  public static Builder builder(Path folder) {
    return new Builder(folder);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return session.record(
        request,
        next,
        (response, result) -> response.withAttribute(RECORDING, result.thenApply(Recording::new)));
  }

  RecordingSession session() {
    return session;
  }

  /**
   * Waits for the saves that are under way, and saves the whole events and messages of event
   * streams and WebSockets that are still open. Other unfinished exchanges are not saved. Later
   * calls pass unrecorded.
   */
  @Override
  public void close() {
    session.close();
  }

  /** Configures a {@link Recorder}. */
  public static final class Builder {
    private final Path folder;
    private final List<String> headers = new ArrayList<>();
    private Redaction redaction = Redaction.defaults();
    private boolean refresh;
    private VaryingNames varying = VaryingNames.NONE;
    private boolean exact;
    private boolean perHost;
    private Consumer<Recording> listener = Builder::logProblem;

    private Builder(Path folder) {
      this.folder = requireNonNull(folder, "folder");
    }

    /** What to keep out of the files; {@link Redaction#defaults()} unless set. */
    public Builder redaction(Redaction redaction) {
      this.redaction = requireNonNull(redaction, "redaction");
      return this;
    }

    /**
     * Whether a call's first answer replaces that call's earlier recordings, instead of following
     * them. Stubs written by hand are never touched, and an edited recording is kept as a {@code
     * .bak} file.
     */
    public Builder refresh(boolean refresh) {
      this.refresh = refresh;
      return this;
    }

    /**
     * Whether stubs also match on scheme, host and port, and go into a folder for each host. Calls
     * that a forward proxy passes on always do.
     */
    public Builder perHost(boolean perHost) {
      this.perHost = perHost;
      return this;
    }

    /**
     * Makes stubs match on one more request header, for a service whose answers depend on it
     * without saying so in {@code Vary}.
     */
    public Builder matchHeader(String name) {
      headers.add(HttpSyntax.checkToken("header name", name));
      return this;
    }

    /**
     * Notes in the recordings that these values may be any others on replay, named as for {@link
     * Stubs.Builder#varies}.
     *
     * @throws IllegalArgumentException if a name is empty, or a path with a filter or function
     */
    public Builder varies(String... names) {
      varying = varying.with(List.of(names));
      return this;
    }

    /**
     * Whether every value of a request must be the same on replay. By default the recorder notes
     * the IDs, nonces and times that will change.
     */
    public Builder exact(boolean exact) {
      this.exact = exact;
      return this;
    }

    /**
     * Hears how each recording ends, on a worker thread while the end of the answer waits. Without
     * one, problems are logged as warnings.
     */
    public Builder listener(Consumer<Recording> listener) {
      this.listener = requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Reads the folder, which is created if need be, and clears away what a crash left in it.
     *
     * @throws UncheckedIOException if the folder cannot be written
     */
    public Recorder build() {
      Consumer<Recording> told = listener;
      try {
        return new Recorder(
            new RecordingSession(
                folder,
                new RecordingRules(
                    redaction.names(), perHost, List.copyOf(headers), false, false, varying, exact),
                refresh,
                result -> told.accept(new Recording(result)),
                Scheduler.system()));
      } catch (IOException e) {
        throw new UncheckedIOException(
            "Cannot record into " + folder + ": " + RecordingSession.describe(e), e);
      }
    }

    private static void logProblem(Recording recording) {
      if (recording.problem().isPresent()) {
        LoggerFactory.getLogger(Recorder.class).warn("{}", recording);
      }
    }
  }
}

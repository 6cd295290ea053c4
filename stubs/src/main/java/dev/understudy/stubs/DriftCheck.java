package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Headers;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.drift.DriftChecker;
import dev.understudy.stubs.internal.drift.DriftSettings;
import dev.understudy.stubs.internal.drift.DriftVerdict;
import dev.understudy.stubs.internal.record.RecordingSession;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends each stub's request to the real service, and reports where the status, the media type or
 * the shape of the JSON or XML differs. Only safe methods are sent unless {@link
 * Builder#allMethods} says otherwise.
 */
public final class DriftCheck {
  /** Follows a check as it runs. */
  @FunctionalInterface
  public interface Progress {
    /**
     * Called on the checking thread after each stub, when {@code done} of {@code total} are over.
     */
    void checked(DriftResult result, int done, int total);
  }

  private final DriftSettings settings;
  private final Progress progress;
  private final @Nullable Forwarder forwarder;

  private DriftCheck(DriftSettings settings, Progress progress, @Nullable Forwarder forwarder) {
    this.settings = settings;
    this.progress = progress;
    this.forwarder = forwarder;
  }

  /**
   * Starts configuring a check of the stubs in a folder against the service at a URL, which may
   * have a base path.
   *
   * @throws IllegalArgumentException unless the target is an absolute HTTP or HTTPS URL
   */
  public static Builder builder(Path folder, String target) {
    return new Builder(folder, Url.of(target));
  }

  /**
   * Checks the stubs one at a time, and waits for the last.
   *
   * @throws UncheckedIOException if the folder has no {@code mappings}, or that cannot be read
   */
  public DriftReport run() {
    Threads.checkMayBlock("A drift check");
    if (forwarder != null) {
      return run(forwarder);
    }
    try (Forwarder own = Forwarder.create()) {
      return run(own);
    }
  }

  private DriftReport run(Forwarder through) {
    List<DriftVerdict> verdicts = new ArrayList<>();
    try {
      new DriftChecker(settings, through.to(settings.target()))
          .run(
              (verdict, total) -> {
                verdicts.add(verdict);
                progress.checked(new DriftResult(verdict), verdicts.size(), total);
              });
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot read the stubs in " + settings.root() + ": " + RecordingSession.describe(e), e);
    }
    return new DriftReport(verdicts);
  }

  /** Configures a {@link DriftCheck}. */
  public static final class Builder {
    private final Path folder;
    private final Url target;
    private final Map<String, String> query = new LinkedHashMap<>();
    private Headers headers = Headers.empty();
    private boolean strict;
    private boolean allMethods;
    private Duration timeout = Duration.ofSeconds(30);
    private Progress progress = (result, done, total) -> {};
    private @Nullable Forwarder forwarder;

    private Builder(Path folder, Url target) {
      if (!target.isAbsolute() || !target.scheme().matches("https?")) {
        throw new IllegalArgumentException(
            "The target must be a URL such as https://api.example.com, unlike '" + target + "'");
      }
      this.folder = requireNonNull(folder, "folder");
      this.target = target;
    }

    /**
     * Whether values must agree too, not just the shape. Secret fields and templated bodies are
     * still compared by shape alone.
     */
    public Builder strict(boolean strict) {
      this.strict = strict;
      return this;
    }

    /** Whether to send POST, PUT, DELETE and other methods that may change the service's data. */
    public Builder allMethods(boolean allMethods) {
      this.allMethods = allMethods;
      return this;
    }

    /**
     * Sends a header, such as a credential, in place of a stub's own. A stub that requires its
     * absence is tried without it.
     */
    public Builder header(String name, String value) {
      headers = headers.withAdded(name, value);
      return this;
    }

    /** Sends a query parameter, such as an API key, in place of a stub's own or redacted one. */
    public Builder query(String name, String value) {
      query.put(requireNonNull(name, "name"), requireNonNull(value, "value"));
      return this;
    }

    /** How long to wait for each whole answer; 30 seconds unless set. */
    public Builder timeout(Duration timeout) {
      if (timeout.isNegative() || timeout.isZero()) {
        throw new IllegalArgumentException("The timeout must be positive, unlike " + timeout);
      }
      this.timeout = timeout;
      return this;
    }

    /** Hears of each result as it comes. */
    public Builder progress(Progress progress) {
      this.progress = requireNonNull(progress, "progress");
      return this;
    }

    /**
     * Calls the service through this forwarder, for its trusted certificates or upstream proxy. The
     * check does not close it.
     */
    public Builder forwarder(Forwarder forwarder) {
      this.forwarder = requireNonNull(forwarder, "forwarder");
      return this;
    }

    /** Creates the check, which can be run any number of times. */
    public DriftCheck build() {
      return new DriftCheck(
          new DriftSettings(
              folder, target, strict, allMethods, headers, new LinkedHashMap<>(query), timeout),
          progress,
          forwarder);
    }
  }
}

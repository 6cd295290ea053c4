package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.internal.CurlCommand;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Prints each request as a curl command on one line, quoted for a POSIX shell. Credentials in the
 * URL, the headers and form, JSON, XML and multipart bodies are masked by their well-known names.
 *
 * <p>It never reads a stream or a file: the command for such a body, or one over 64 KiB, takes it
 * from standard input.
 */
public final class CurlLogger implements Filter {
  private final Consumer<String> out;
  private final boolean masked;

  private CurlLogger(Consumer<String> out, boolean masked) {
    this.out = out;
    this.masked = masked;
  }

  /** Creates one that logs at INFO, under this class's name. */
  public static CurlLogger create() {
    return to(LoggerFactory.getLogger(CurlLogger.class)::info);
  }

  /** Creates one that gives each command to {@code out}, which must not block. */
  public static CurlLogger to(Consumer<String> out) {
    return new CurlLogger(requireNonNull(out, "out"), true);
  }

  /** Returns one that masks nothing, so that its commands run as they are. */
  public CurlLogger withSecrets() {
    return new CurlLogger(out, false);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    out.accept(CurlCommand.of(request, masked));
    return next.handle(request);
  }
}

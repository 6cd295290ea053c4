package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.CurlCommand;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.LogMasking;
import dev.understudy.http.internal.redact.Secrets;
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
  private static final int MOST_SHOWN = 64 * 1024;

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
    out.accept(command(request));
    return next.handle(request);
  }

  private String command(Request request) {
    Headers.Builder headers = Headers.builder();
    request
        .headers()
        .forEach(
            (name, value) -> headers.add(name, masked ? Secrets.maskHeader(name, value) : value));
    Url url = request.url().withFragment(null);
    Body body = request.body();
    byte[] bytes = null;
    if (body.length() == 0) {
      bytes = new byte[0];
    } else if (body.isBuffered() && body.length() <= MOST_SHOWN) {
      bytes = masked ? LogMasking.body(body.bytes(), MediaType.of(body)) : body.bytes();
    }
    String command =
        CurlCommand.ONE_LINE.format(
            request.method(), masked ? url.toString() : url.text(), headers.build(), bytes);
    return bytes != null
        ? command
        : command
            + " # give the body "
            + HttpSyntax.printable(body.toString())
            + " on standard input";
  }
}

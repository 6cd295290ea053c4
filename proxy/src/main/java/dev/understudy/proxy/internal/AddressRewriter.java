package dev.understudy.proxy.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.Checksums;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;

/** Replaces one base URL by another in texts and messages. */
public final class AddressRewriter {
  /** Larger than for responses, since some servers refuse a request without a length. */
  private static final long MAX_BUFFERED_REQUEST = 4 << 20;

  private static final long MAX_BUFFERED_RESPONSE = 1 << 20;

  /** Includes those with a SOAP action, which is rewritten in the WSDL that the caller read. */
  public static final List<String> HEADERS =
      List.of(
          "Location",
          "Content-Location",
          "Link",
          "Refresh",
          "Referer",
          "Destination",
          "Operation-Location",
          "Azure-AsyncOperation",
          "WWW-Authenticate",
          "SOAPAction",
          "Content-Type");

  private final BaseAddress from;
  private final BaseAddress to;

  private AddressRewriter(BaseAddress from, BaseAddress to) {
    this.from = from;
    this.to = to;
  }

  /** Empty if the two are the same, or if either is not a plain http or https URL. */
  public static Optional<AddressRewriter> between(String fromBase, String toBase) {
    return BaseAddress.of(Url.of(fromBase))
        .flatMap(
            from ->
                BaseAddress.of(Url.of(toBase))
                    .filter(to -> !to.equals(from))
                    .map(to -> new AddressRewriter(from, to)));
  }

  public AddressRewriter reversed() {
    return new AddressRewriter(to, from);
  }

  /** Whether the text holds the address that is to be replaced. */
  public boolean isIn(String text) {
    AtomicBoolean found = new AtomicBoolean();
    rewrite(text, () -> found.set(true));
    return found.get();
  }

  public String inText(String text) {
    return rewrite(text, () -> {});
  }

  private String rewrite(String text, Runnable onFound) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(text.length() + 16);
    StreamRewriter rewriter = new TextRewriter(from, to, UTF_8, CodeUnits.ASCII, onFound);
    rewriter.feed(text.getBytes(UTF_8), out);
    rewriter.end(out);
    return out.toString(UTF_8);
  }

  /** Rewrites the query, the headers that hold URLs, and the body. */
  public CompletionStage<Request> inRequest(Request request) {
    Url url = request.url();
    Request head =
        request
            .withUrl(url.withQuery(url.query().map(this::inText).orElse(null)))
            .withHeaders(inHeaders(request.headers()));
    return new BodyRewriter(from, to).apply(head, MAX_BUFFERED_REQUEST, UnaryOperator.identity());
  }

  /** Rewrites the headers that hold URLs, and the body. */
  public CompletionStage<Response> inResponse(Request request, Response response) {
    return inResponse(request, response, UnaryOperator.identity());
  }

  /** Also applies {@code changed} to the response, unless its body is known to be the same. */
  public CompletionStage<Response> inResponse(
      Request request, Response response, UnaryOperator<Response> changed) {
    Headers headers = inHeaders(response.headers());
    int status = response.status();
    if (status < 200 || status == 206 || request.method().equals("CONNECT")) {
      return completedFuture(response.withHeaders(headers));
    } else if (status == 304 || request.method().equals("HEAD")) {
      if (BodyRewriter.appliesTo(headers) && response.body().length() == 0) {
        // The length of the body that GET would give cannot be known without it.
        return completedFuture(
            response.withHeaders(Checksums.without(headers).without("Content-Length")));
      }
    }
    return new BodyRewriter(from, to)
        .apply(response.withHeaders(headers), MAX_BUFFERED_RESPONSE, changed);
  }

  private Headers inHeaders(Headers given) {
    Headers headers = given;
    for (String name : HEADERS) {
      headers = HeaderEdits.map(headers, name, this::inText);
    }
    return headers;
  }
}

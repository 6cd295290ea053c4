package dev.understudy.client;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Asks an OAuth 2 token endpoint, and reads its answer (RFC 6749, section 5). */
final class TokenEndpoint implements BearerAuth.Source {
  private static final int MAX_QUOTED = 300;

  private final Request tokenRequest;

  TokenEndpoint(Request tokenRequest) {
    // It passes through the call that needs the token, which may have decompression off.
    this.tokenRequest = tokenRequest.withHeader("Accept-Encoding", "identity");
  }

  @Override
  public CompletionStage<AccessToken> fetch(Request request, Handler next) {
    Request sent = tokenRequest.withCancellation(request.cancellation());
    return next.handle(
            request
                .header("User-Agent")
                .map(agent -> sent.withHeader("User-Agent", agent))
                .orElse(sent))
        .thenCompose(Response::buffer)
        .thenApplyAsync(
            this::read,
            task ->
                Threads.workers().execute(task)); // It may be the first to load the JSON library.
  }

  private AccessToken read(Response response) {
    Map<?, ?> fields = fieldsOf(response.body());
    if (!response.isSuccess()) {
      String reason =
          Stream.of("error", "error_description")
              .filter(fields::containsKey)
              .map(name -> ": " + fields.get(name))
              .collect(Collectors.joining());
      throw refusal("answered " + response.status() + reason);
    }
    Object type = fields.get("token_type");
    if (!(fields.get("access_token") instanceof String token)
        || token.isBlank()
        || !HttpSyntax.isOneLine(token)) {
      throw refusal("gave no access_token");
    } else if (type != null && !type.toString().equalsIgnoreCase("Bearer")) {
      throw refusal("gave a token of the type " + type + ", not Bearer");
    }
    String seconds = String.valueOf(fields.get("expires_in"));
    return seconds.matches("[1-9][0-9]{0,11}(\\.[0-9]+)?")
        ? AccessToken.of(token, Duration.ofSeconds((long) Double.parseDouble(seconds)))
        : AccessToken.of(token);
  }

  /** A parser's message may quote the body, and with it a token, so it is not passed on. */
  private static Map<?, ?> fieldsOf(Body body) {
    try {
      return body.json(Object.class) instanceof Map<?, ?> fields ? fields : Map.of();
    } catch (BodyFormatException notJson) {
      return Map.of();
    }
  }

  private AuthenticationException refusal(String what) {
    return new AuthenticationException(
        "The token endpoint "
            + tokenRequest.url()
            + " "
            + HttpSyntax.printable(what.substring(0, Math.min(what.length(), MAX_QUOTED))),
        null);
  }
}

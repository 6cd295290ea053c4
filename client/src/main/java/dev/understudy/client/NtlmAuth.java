package dev.understudy.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.client.internal.auth.AuthChallenge;
import dev.understudy.client.internal.auth.AuthHandshakes;
import dev.understudy.client.internal.auth.ConnectionPartitions;
import dev.understudy.client.internal.auth.NtlmMessages;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** NTLM over HTTP: a handshake of two requests that authenticates their connection. */
final class NtlmAuth implements Filter {
  /**
   * A body up to this size is written with its head, so that an early 401 cannot close the
   * connection.
   */
  private static final int SMALL_BODY = 16 * 1024;

  private final NtlmMessages messages;
  private final ConnectionPartitions partitions = new ConnectionPartitions();
  private final SecureRandom random = new SecureRandom();

  NtlmAuth(String user, String password) {
    int slash = user.indexOf('\\');
    messages =
        new NtlmMessages(
            user.substring(slash + 1), user.substring(0, Math.max(0, slash)), password);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return partitions.apply(
        request,
        bound -> bound.body().isRepeatable() ? sendFirst(bound, next) : probeFirst(bound, next));
  }

  /** The connection may be authenticated already, and the server may not ask at all. */
  private CompletionStage<Response> sendFirst(Request request, Handler next) {
    return next.handle(request)
        .thenCompose(
            response -> {
              if (response.status() != 401 || AuthChallenge.of(response, "ntlm").isEmpty()) {
                return completedFuture(response);
              }
              boolean small = request.body().isBuffered() && request.body().length() <= SMALL_BODY;
              return AuthHandshakes.drain(response)
                  .thenCompose(
                      drained ->
                          negotiate(small ? request : AuthHandshakes.withoutBody(request), next))
                  .thenCompose(
                      second -> {
                        if (challengeIn(second) != null) {
                          return authenticate(request, next, second);
                        }
                        if (!small && second.isSuccess()) {
                          second.close();
                          throw new AuthenticationException(
                              request.url().authority()
                                  + " accepted the first request of the NTLM handshake, which lacks the body",
                              null);
                        }
                        return completedFuture(second);
                      });
            });
  }

  private CompletionStage<Response> probeFirst(Request request, Handler next) {
    return negotiate(AuthHandshakes.probe(request), next)
        .thenCompose(response -> authenticate(request, next, response));
  }

  private static CompletionStage<Response> negotiate(Request request, Handler next) {
    return next.handle(withMessage(request, NtlmMessages.negotiate()));
  }

  private CompletionStage<Response> authenticate(
      Request request, Handler next, Response challenged) {
    String challenge = challengeIn(challenged);
    return AuthHandshakes.drain(challenged)
        .thenCompose(
            drained ->
                next.handle(
                    challenge == null
                        ? request
                        : withMessage(request, answer(request, challenge))));
  }

  private byte[] answer(Request request, String challenge) {
    byte[] clientChallenge = new byte[8];
    random.nextBytes(clientChallenge);
    try {
      return messages.authenticate(
          Base64.getDecoder().decode(challenge), clientChallenge, Instant.now());
    } catch (IllegalArgumentException e) {
      throw new AuthenticationException(
          "The NTLM challenge from "
              + request.url().authority()
              + " is malformed: "
              + e.getMessage(),
          e);
    }
  }

  private static @Nullable String challengeIn(Response response) {
    return response.status() == 401 ? AuthChallenge.tokenIn(response, "ntlm") : null;
  }

  private static Request withMessage(Request request, byte[] message) {
    return request.withHeader(
        "Authorization", "NTLM " + Base64.getEncoder().encodeToString(message));
  }
}

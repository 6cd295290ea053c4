package dev.understudy.client.internal.auth;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Digest authentication: when to answer a challenge, and which nonce each origin has given. */
public final class DigestAuth implements Filter {
  private static final int MAX_ORIGINS = 256;
  private static final int MAX_ANSWERS = 3;

  private final String user;
  private final String password;
  private final Supplier<String> clientNonces;
  private final Map<String, DigestSession> sessions = new LinkedHashMap<>();

  public DigestAuth(String user, String password) {
    this(user, password, () -> UUID.randomUUID().toString().replace("-", ""));
  }

  public DigestAuth(String user, String password, Supplier<String> clientNonces) {
    this.clientNonces = clientNonces;
    this.user = user;
    this.password = password;
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    DigestSession known = sessionOf(request);
    Body body = request.body();
    if (body.isBuffered() || (body.isRepeatable() && known != null)) {
      return send(request, next, known, 0);
    }
    return next.handle(AuthHandshakes.probe(request))
        .thenCompose(
            response -> {
              response.close();
              DigestSession fresh = accept(request, response);
              return send(request, next, fresh == null ? known : fresh, 0);
            });
  }

  private CompletionStage<Response> send(
      Request request, Handler next, @Nullable DigestSession session, int answered) {
    return authorize(request, session)
        .thenCompose(next::handle)
        .thenCompose(
            response -> {
              DigestSession fresh = accept(request, response);
              if (fresh == null && session != null) {
                takeNextNonce(request, response, session);
              }
              if (fresh == null
                  || !request.body().isRepeatable()
                  || (answered > 0 && !fresh.wasStale())
                  || answered == MAX_ANSWERS) {
                return completedFuture(response);
              }
              response.close();
              return send(request, next, fresh, answered + 1);
            });
  }

  private static CompletableFuture<Request> authorize(
      Request request, @Nullable DigestSession session) {
    if (session == null || (session.coversBody() && !request.body().isRepeatable())) {
      return completedFuture(request);
    }
    CompletableFuture<MessageDigest> hashed =
        session.coversBody()
            ? request
                .body()
                .fold(
                    session.newHash(),
                    (hash, piece) -> {
                      hash.update(piece);
                      return hash;
                    })
            : completedFuture(session.newHash());
    return hashed.thenApply(
        hash ->
            request.withHeader(
                "Authorization",
                session.authorization(request.method(), request.url().target(), hash.digest())));
  }

  /** Remembers the strongest challenge of a 401 that can be answered, if there is one. */
  private @Nullable DigestSession accept(Request request, Response response) {
    if (response.status() != 401) {
      return null;
    }
    AuthChallenge best =
        AuthChallenge.of(response, "digest").stream()
            .filter(challenge -> DigestSession.strength(challenge) >= 0)
            .max(Comparator.comparingInt(DigestSession::strength))
            .orElse(null);
    return best == null ? null : remember(request, best);
  }

  private void takeNextNonce(Request request, Response response, DigestSession session) {
    response
        .header("Authentication-Info")
        .map(info -> AuthChallenge.parse("info " + info).get(0).parameters().get("nextnonce"))
        .flatMap(session::challengeWith)
        .ifPresent(challenge -> remember(request, challenge));
  }

  private synchronized @Nullable DigestSession sessionOf(Request request) {
    return sessions.get(request.url().origin());
  }

  private synchronized DigestSession remember(Request request, AuthChallenge challenge) {
    DigestSession session = sessions.remove(request.url().origin());
    // A repeated nonce keeps its counter, or the server would see a replay.
    if (session == null || !session.answers(challenge)) {
      session = new DigestSession(challenge, user, password, clientNonces.get());
    }
    sessions.put(request.url().origin(), session);
    if (sessions.size() > MAX_ORIGINS) {
      sessions.remove(sessions.keySet().iterator().next());
    }
    return session;
  }
}

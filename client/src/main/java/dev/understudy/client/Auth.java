package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.client.internal.auth.DigestAuth;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Credentials, and the way to present them. Give one to {@link Call#auth} or {@link
 * ClientBuilder#auth}, which keep it from following a redirect to another origin.
 *
 * <p>Keep one for many calls: it remembers tokens, nonces and authenticated connections, and is
 * safe for any thread. Credentials that the server refuses give its 401 as the answer. A one-shot
 * body is never sent twice.
 */
public final class Auth implements Filter {
  private final String name;
  private final Filter filter;

  private Auth(String name, Filter filter) {
    this.name = name;
    this.filter = filter;
  }

  /** Sends no credentials: for a call that must not have the client's. */
  public static Auth none() {
    return new Auth("no credentials", (request, next) -> next.handle(request));
  }

  /**
   * Sends Basic credentials (RFC 7617) in UTF-8 with each request, without waiting to be asked.
   *
   * @throws IllegalArgumentException if the user name holds a colon
   */
  public static Auth basic(String user, String password) {
    if (user.indexOf(':') >= 0) {
      throw new IllegalArgumentException(
          "A user name for Basic authentication cannot hold a colon");
    }
    return fixed(
        "Basic",
        Base64.getEncoder()
            .encodeToString((user + ":" + requireNonNull(password, "password")).getBytes(UTF_8)));
  }

  /** Sends this token (RFC 6750) with each request. */
  public static Auth bearer(String token) {
    return fixed("Bearer", AccessToken.of(token).value());
  }

  /**
   * Sends a token from a source, which is asked on the first call, shortly before the token's
   * lifetime ends, and when a token that was in use gets a 401; that request is then sent once
   * more. Calls that need a token at the same time share one request for it.
   *
   * @param source is called on a worker thread, and may block. If it calls a client that has this
   *     {@code Auth}, that call needs {@link #none()}.
   */
  public static Auth bearer(Supplier<? extends CompletionStage<AccessToken>> source) {
    return scheme(
        "Bearer",
        new BearerAuth(BearerAuth.onWorker(requireNonNull(source, "source")), Scheduler.system()));
  }

  private static Auth scheme(String name, Filter filter) {
    return new Auth(
        name,
        (request, next) ->
            request.attribute(ClientPipeline.OWN_AUTHORIZATION).isPresent()
                ? next.handle(request)
                : filter.apply(request, next));
  }

  private static Auth fixed(String scheme, String credentials) {
    String value = scheme + " " + credentials;
    return scheme(
        scheme, (request, next) -> next.handle(request.withHeader("Authorization", value)));
  }

  /**
   * Gets tokens by OAuth 2's client credentials grant, through the calling client, and uses them as
   * {@link #bearer(Supplier)} does. A refusal fails the call with an {@link
   * AuthenticationException}.
   */
  public static Auth oauth2(ClientCredentials credentials) {
    return scheme(
        "OAuth 2",
        new BearerAuth(new TokenEndpoint(credentials.tokenRequest()), Scheduler.system()));
  }

  /**
   * Answers Digest challenges (RFC 7616, 2617 and 2069) with the strongest algorithm offered, and
   * later requests to that origin without being asked. A streamed body is preceded by a HEAD
   * request that fetches the challenge.
   */
  public static Auth digest(String user, String password) {
    return scheme(
        "Digest",
        new DigestAuth(requireNonNull(user, "user"), requireNonNull(password, "password")));
  }

  /**
   * Answers NTLM challenges with NTLMv2, over HTTP/1.1 connections that only this {@code Auth}
   * uses. A one-shot body is preceded by a HEAD request that starts the handshake.
   *
   * @param user a name, {@code DOMAIN\name} or {@code name@domain}
   */
  public static Auth ntlm(String user, String password) {
    return scheme("NTLM", new NtlmAuth(user, password));
  }

  /**
   * Sends a Kerberos ticket wrapped in SPNEGO (RFC 4559) with each request, over HTTP/1.1
   * connections that only this {@code Auth} uses. Without a ticket, or if the server's proof of its
   * own identity is wrong, the call fails with an {@link AuthenticationException}.
   */
  public static Auth spnego(KerberosLogin login) {
    return scheme("SPNEGO", new NegotiateAuth(NegotiateAuth.SPNEGO, login));
  }

  /** Like {@link #spnego}, but sends the ticket bare. */
  public static Auth kerberos(KerberosLogin login) {
    return scheme("Kerberos", new NegotiateAuth(NegotiateAuth.KERBEROS, login));
  }

  /**
   * Lets a function sign each request, again after each retry and each redirect within the origin.
   * It runs on a worker thread, so it may block and may read a repeatable body. Only {@code Host},
   * the framing, {@code Accept-Encoding} and a jar's cookies are added after it.
   */
  public static Auth signing(UnaryOperator<Request> signer) {
    requireNonNull(signer, "signer");
    return new Auth(
        "signing",
        (request, next) ->
            CompletableFuture.supplyAsync(
                    () -> requireNonNull(signer.apply(request), "The signer returned null"),
                    Threads.workers())
                .thenCompose(next::handle));
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return filter.apply(request, next);
  }

  /** The scheme; never the credentials. */
  @Override
  public String toString() {
    return name;
  }
}

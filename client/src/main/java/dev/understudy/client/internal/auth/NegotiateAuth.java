package dev.understudy.client.internal.auth;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.client.AuthenticationException;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import java.security.PrivilegedActionException;
import java.security.PrivilegedExceptionAction;
import java.util.Base64;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.security.auth.login.LoginException;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSException;
import org.ietf.jgss.GSSManager;
import org.ietf.jgss.GSSName;
import org.ietf.jgss.Oid;
import org.jspecify.annotations.Nullable;

/** The Negotiate scheme (RFC 4559) over the JDK's GSS-API, every step of which runs on a worker. */
public final class NegotiateAuth implements Filter {
  private static final String SPNEGO = "1.3.6.1.5.5.2";
  private static final String KERBEROS = "1.2.840.113554.1.2.2";
  private static final String KERBEROS_PRINCIPAL = "1.2.840.113554.1.2.2.1";
  private static final int MOST_ROUNDS = 4;

  private final String mechanism;
  private final KerberosTickets tickets;
  private final @Nullable String service;
  private final ConnectionPartitions sessions = new ConnectionPartitions();

  private NegotiateAuth(String mechanism, KerberosTickets tickets, @Nullable String service) {
    this.mechanism = mechanism;
    this.tickets = tickets;
    this.service = service;
  }

  public static Filter spnego(KerberosTickets tickets, @Nullable String service) {
    return new NegotiateAuth(SPNEGO, tickets, service);
  }

  public static Filter kerberos(KerberosTickets tickets, @Nullable String service) {
    return new NegotiateAuth(KERBEROS, tickets, service);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return sessions.apply(
        request,
        bound ->
            step(bound, () -> newContext(bound.url()))
                .thenCompose(
                    context ->
                        step(bound, () -> context.initSecContext(new byte[0], 0, 0))
                            .thenCompose(token -> send(bound, next, context, token, 1))));
  }

  private GSSContext newContext(Url url) throws GSSException {
    GSSManager manager = GSSManager.getInstance();
    GSSName name =
        service == null
            ? manager.createName("HTTP@" + url.host(), GSSName.NT_HOSTBASED_SERVICE)
            : manager.createName(service, new Oid(KERBEROS_PRINCIPAL));
    GSSContext context =
        manager.createContext(name, new Oid(mechanism), null, GSSContext.DEFAULT_LIFETIME);
    context.requestMutualAuth(true);
    context.requestCredDeleg(false);
    return context;
  }

  private CompletionStage<Response> send(
      Request request, Handler next, GSSContext context, byte[] token, int round) {
    return next.handle(
            request.withHeader(
                "Authorization", "Negotiate " + Base64.getEncoder().encodeToString(token)))
        .thenCompose(
            response -> {
              String reply =
                  AuthChallenge.of(response, "negotiate").stream()
                      .map(AuthChallenge::token)
                      .filter(text -> !text.isEmpty())
                      .findFirst()
                      .orElse(null);
              if (reply == null || context.isEstablished()) {
                return completedFuture(response);
              }
              CompletableFuture<byte[]> following =
                  step(
                      request,
                      () -> {
                        byte[] bytes = Base64.getDecoder().decode(reply);
                        return Objects.requireNonNullElse(
                            context.initSecContext(bytes, 0, bytes.length), new byte[0]);
                      });
              if (response.status() != 401) {
                return following
                    .whenComplete(
                        (none, failure) -> {
                          if (failure != null) {
                            response.close();
                          }
                        })
                    .thenApply(none -> response);
              }
              // With a 401, a token that leads nowhere is the server's way to say no.
              return following
                  .exceptionally(refused -> new byte[0])
                  .thenCompose(
                      answer ->
                          answer.length == 0
                                  || round == MOST_ROUNDS
                                  || !request.body().isRepeatable()
                              ? completedFuture(response)
                              : AuthHandshakes.drain(response)
                                  .thenCompose(
                                      drained -> send(request, next, context, answer, round + 1)));
            });
  }

  private <T> CompletableFuture<T> step(Request request, PrivilegedExceptionAction<T> action) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return tickets.use(action);
          } catch (LoginException e) {
            throw new AuthenticationException(
                "The Kerberos login failed: " + Futures.describe(e).strip(), e);
          } catch (PrivilegedActionException | RuntimeException e) {
            Throwable cause =
                e instanceof PrivilegedActionException wrapper ? wrapper.getException() : e;
            throw new AuthenticationException(
                "Kerberos authentication with "
                    + (service == null ? "HTTP/" + request.url().host() : service)
                    + " failed: "
                    + Futures.describe(cause),
                cause);
          }
        },
        Threads.workers());
  }
}

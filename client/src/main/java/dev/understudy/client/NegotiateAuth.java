package dev.understudy.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.client.internal.auth.AuthChallenge;
import dev.understudy.client.internal.auth.AuthHandshakes;
import dev.understudy.client.internal.auth.ConnectionPartitions;
import dev.understudy.client.internal.auth.KerberosTickets;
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
final class NegotiateAuth implements Filter {
  static final String SPNEGO = "1.3.6.1.5.5.2";
  static final String KERBEROS = "1.2.840.113554.1.2.2";
  private static final String KERBEROS_PRINCIPAL = "1.2.840.113554.1.2.2.1";
  private static final int MAX_ROUNDS = 4;

  private final String mechanism;
  private final KerberosTickets tickets;
  private final @Nullable String service;
  private final ConnectionPartitions partitions = new ConnectionPartitions();

  NegotiateAuth(String mechanism, KerberosLogin login) {
    this.mechanism = mechanism;
    this.tickets = login.tickets();
    this.service = login.service();
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return partitions.apply(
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
              String reply = AuthChallenge.tokenIn(response, "negotiate");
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
              // If the token in a 401 yields no further token, the server has refused the login.
              return following
                  .exceptionally(refused -> new byte[0])
                  .thenCompose(
                      answer ->
                          answer.length == 0
                                  || round == MAX_ROUNDS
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

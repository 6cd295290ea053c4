package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Attribute;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.IoThread;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.transport.server.ErrorResponses;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import java.util.function.Function;

/**
 * The filter that admits only a known user. Others get 401, unless told {@link #otherwise}.
 * Immutable.
 */
public final class Authenticated implements Filter {
  private static final Attribute<String> USER = Attribute.named("user");

  private final Function<Request, CompletionStage<Optional<String>>> identify;
  private final Handler refuse;

  private Authenticated(
      Function<Request, CompletionStage<Optional<String>>> identify, Handler refuse) {
    this.identify = identify;
    this.refuse = refuse;
  }

  private static Handler challenge(String challenge) {
    Response refusal = ErrorResponses.text(401).withHeader("WWW-Authenticate", challenge);
    return request -> completedFuture(refusal);
  }

  /** Admits a caller whose {@link Session} has a value of this name, which is the user. */
  public static Authenticated bySession(String name) {
    return new Authenticated(
        request -> completedFuture(Session.of(request).get(name)), challenge("Cookie"));
  }

  /**
   * Admits a caller whose Basic credentials, in UTF-8, pass a check of name and password. The check
   * may block.
   */
  public static Authenticated basic(String realm, BiPredicate<String, String> check) {
    return by(request ->
            credentials(request, "Basic")
                .flatMap(Authenticated::decode)
                .map(text -> text.split(":", 2))
                .filter(pair -> pair.length == 2 && check.test(pair[0], pair[1]))
                .map(pair -> pair[0]))
        .otherwise(challenge("Basic realm=" + HttpSyntax.quote(realm) + ", charset=\"UTF-8\""));
  }

  /** Admits a caller for whose Bearer token the function names a user. It may block. */
  public static Authenticated bearer(Function<String, Optional<String>> userOfToken) {
    return by(request -> credentials(request, "Bearer").flatMap(userOfToken))
        .otherwise(challenge("Bearer"));
  }

  /** Admits a request for which the function names a user. It may block. */
  public static Authenticated by(Function<Request, Optional<String>> user) {
    BlockingCallRunner workers = new BlockingCallRunner();
    return new Authenticated(
        request -> {
          Executor back =
              Thread.currentThread() instanceof IoThread thread ? thread.loop() : Runnable::run;
          return workers
              .submit(request, () -> user.apply(request))
              .thenApplyAsync(found -> found, back);
        },
        challenge("Custom"));
  }

  private static Optional<String> credentials(Request request, String scheme) {
    return request
        .header("Authorization")
        .map(value -> value.split(" +", 2))
        .filter(pair -> pair.length == 2 && pair[0].equalsIgnoreCase(scheme))
        .map(pair -> pair[1]);
  }

  private static Optional<String> decode(String base64) {
    try {
      return TextDecoding.strict(Base64.getDecoder().decode(base64), UTF_8);
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  /**
   * The user who was admitted.
   *
   * @throws IllegalStateException if no such filter stands before this route
   */
  public static String user(Request request) {
    return request
        .attribute(USER)
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "This route has no user; put it behind an Authenticated filter"));
  }

  /** Returns a copy that gives the callers that it does not admit to this handler. */
  public Authenticated otherwise(Handler refuse) {
    return new Authenticated(identify, refuse);
  }

  /** Returns a copy that redirects the callers that it does not admit. */
  public Authenticated orRedirectTo(String location) {
    Response redirect = Response.redirect(location);
    return otherwise(request -> completedFuture(redirect));
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    CompletionStage<Optional<String>> identified = identify.apply(request);
    CancellableFuture<Optional<String>> user =
        new CancellableFuture<>(reason -> Futures.cancel(identified));
    CompletionStage<Response> answer =
        user.thenCompose(
            found ->
                found.isPresent()
                    ? next.handle(request.withAttribute(USER, found.get()))
                    : refuse.handle(request));
    identified.whenComplete(
        (found, failure) -> {
          if (failure == null) {
            user.succeed(found);
          } else {
            user.fail(failure);
          }
        });
    return answer;
  }
}

package dev.understudy.junit;

import dev.understudy.client.Call;
import dev.understudy.client.Client;
import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Filter;
import dev.understudy.http.Form;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.server.Action;
import dev.understudy.server.Session;
import dev.understudy.server.Sessions;
import dev.understudy.server.internal.SessionCookie;
import dev.understudy.transport.server.InMemoryTransport;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An immutable request for one action, a router or an application. It arrives as it would over a
 * socket, and so does its answer, which is read into memory. Redirects are not followed, and an
 * answer that takes over 30 seconds fails the test.
 */
public final class TestRequest {
  /** Why a handler failed, which its answer does not say. */
  static final Attribute<Throwable> CAUSE = Attribute.named("cause");

  private static final Attribute<Supplier<Sessions>> SIGNER = Attribute.named("sessions");

  private final Request request;
  private final Session session;

  private TestRequest(Request request, Session session) {
    this.request = request;
    this.session = session;
  }

  /** Starts a request for a path with or without a query, or for a whole URL. */
  public static TestRequest of(String method, String url) {
    return new TestRequest(Request.of(method, Url.of(url).escaped()), Session.empty());
  }

  /** Starts a GET request. */
  public static TestRequest get(String url) {
    return of("GET", url);
  }

  /** Starts a POST request. */
  public static TestRequest post(String url) {
    return of("POST", url);
  }

  /** Starts a PUT request. */
  public static TestRequest put(String url) {
    return of("PUT", url);
  }

  /** Starts a PATCH request. */
  public static TestRequest patch(String url) {
    return of("PATCH", url);
  }

  /** Starts a DELETE request. */
  public static TestRequest delete(String url) {
    return of("DELETE", url);
  }

  private TestRequest with(Request changed) {
    return new TestRequest(changed, session);
  }

  /** Sets a header. */
  public TestRequest header(String name, String value) {
    return with(request.withHeader(name, value));
  }

  /** Adds a query parameter, which is encoded here. */
  public TestRequest query(String name, String value) {
    return with(request.withUrl(request.url().withAddedQuery(name, value)));
  }

  /** Sets a cookie, in place of one of the same name. */
  public TestRequest cookie(String name, String value) {
    return with(withoutCookie(request, name).withCookie(Cookie.of(name, value)));
  }

  /**
   * Sets and removes cookies as an earlier response asked, its session among them. Their paths and
   * domains are ignored.
   */
  public TestRequest cookiesFrom(Response earlier) {
    Request changed = request;
    for (Cookie cookie : earlier.cookies()) {
      changed = withoutCookie(changed, cookie.name());
      if (!ResponseAssert.isRemoval(cookie)) {
        changed = changed.withCookie(cookie);
      }
    }
    return with(changed);
  }

  private static Request withoutCookie(Request request, String name) {
    if (request.cookie(name).isEmpty()) {
      return request;
    }
    Request changed = request.withoutHeader("Cookie");
    for (Cookie cookie : request.cookies()) {
      if (!cookie.name().equals(name)) {
        changed = changed.withCookie(cookie);
      }
    }
    return changed;
  }

  /** Adds a value to the session, which takes the place of one in a cookie. */
  public TestRequest session(String name, String value) {
    return new TestRequest(request, session.with(name, value));
  }

  /** Sets a path parameter, for an action that is called without its router. */
  public TestRequest pathParameter(String name, String value) {
    Map<String, String> parameters = new LinkedHashMap<>(request.pathParameters());
    parameters.put(name, value);
    return with(request.withPathParameters(parameters));
  }

  /** Sets the body. */
  public TestRequest body(Body body) {
    return with(request.withBody(body));
  }

  /** Sets a URL-encoded body from alternating names and values. */
  public TestRequest form(String... namesAndValues) {
    return body(Body.form(Form.of(namesAndValues)));
  }

  /** Sets a body with an object as JSON. */
  public TestRequest json(Object value) {
    return body(Body.json(value));
  }

  /**
   * Calls one action, which has sessions. A failure in it gives the status that a server would,
   * except that a failed assertion is thrown.
   */
  public Response call(Action action) {
    return sendTo(action.toHandler().with(Sessions.temporary()));
  }

  /**
   * Sends it to a router, an application, a client or any other handler.
   *
   * @throws IllegalStateException if it has a session, and the handler is a client that is not a
   *     fixture's
   */
  public Response sendTo(Handler handler) {
    if (handler instanceof Client client) {
      return sendThrough(client);
    }
    AtomicReference<@Nullable Throwable> failed = new AtomicReference<>();
    Handler target =
        received -> {
          Request given = received.withPathParameters(request.pathParameters());
          return Futures.call(
                  handler,
                  session.toMap().isEmpty()
                      ? given
                      : given.withAttribute(SessionCookie.GIVEN, session.toMap()))
              .whenComplete((response, failure) -> failed.set(failure));
        };
    Response response = await(new InMemoryTransport(target, Limits.defaults()).handle(request));
    Throwable failure = failed.get();
    if (failure != null && Futures.unwrap(failure) instanceof AssertionError assertion) {
      throw assertion;
    }
    return failure == null ? response : response.withAttribute(CAUSE, Futures.unwrap(failure));
  }

  /** Tells the requests that pass through a fixture's client who can sign their session. */
  static Filter signingWith(Supplier<Sessions> sessions) {
    return (request, next) -> next.handle(request.withAttribute(SIGNER, sessions));
  }

  private Response sendThrough(Client client) {
    Call call =
        client
            .url(request.url())
            .method(request.method())
            .body(request.body())
            .followRedirects(false);
    for (int i = 0; i < request.headers().size(); i++) {
      call = call.header(request.headers().name(i), request.headers().value(i));
    }
    return await((session.toMap().isEmpty() ? call : call.filter(this::sign)).execute());
  }

  private CompletionStage<Response> sign(Request sent, Handler next) {
    Supplier<Sessions> signer =
        sent.attribute(SIGNER)
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "This client cannot sign a session; use the fixture's client, or send the cookie that Sessions.cookie makes"));
    Cookie signed = signer.get().cookie(session);
    return next.handle(withoutCookie(sent, signed.name()).withCookie(signed));
  }

  private Response await(CompletionStage<Response> answer) {
    return BoundedWaits.await(
        answer.thenCompose(Response::buffer).toCompletableFuture(), "The answer to " + this);
  }

  /** The method and URL. */
  @Override
  public String toString() {
    return request.method() + " " + request.url();
  }
}

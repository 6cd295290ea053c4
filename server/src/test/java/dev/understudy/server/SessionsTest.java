package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Filter;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SessionsTest {
  private static final String SECRET = "0123456789abcdefghijklmnopqrstuv";
  private static final Session BOB = Session.empty().with("user", "Böb; a=b&c+");
  private final Clock clock = Clock.fixed(Instant.parse("2030-01-01T00:00:00Z"), ZoneOffset.UTC);
  private final Sessions sessions = Sessions.signedWith(SECRET).withClock(clock);

  private static Response call(Filter filter, Action action, Request request) {
    return action.toHandler().with(filter).handle(request).toCompletableFuture().join();
  }

  private static String seen(Sessions filter, Cookie cookie) {
    return call(
            filter,
            request -> Response.ok(Body.text(Session.of(request).get("user").orElse("nobody"))),
            Request.get("/").withCookie(cookie))
        .body()
        .text();
  }

  @Test
  void aSavedSessionComesBackWithItsCookie() {
    Cookie cookie =
        call(sessions, request -> BOB.saveIn(Response.of(200)), Request.get("http://localhost/"))
            .cookie("session")
            .orElseThrow();
    assertThat(cookie.toHeader()).endsWith("; Path=/; Max-Age=43200; HttpOnly; SameSite=Lax");
    assertThat(seen(sessions, cookie)).isEqualTo("Böb; a=b&c+");
    assertThat(
            call(
                    sessions,
                    request -> BOB.saveIn(Response.of(200)),
                    Request.get("https://localhost/"))
                .cookies()
                .get(0)
                .isSecure())
        .isTrue();
    assertThat(
            call(sessions, request -> Response.of(200), Request.get("/").withCookie(cookie))
                .cookies())
        .isEmpty();
    assertThat(sessions.cookie(BOB.without("user")).maxAge()).hasValue(Duration.ZERO);
    assertThat(BOB).hasToString("Session[user]");
  }

  @Test
  void anyChangeToTheCookieEmptiesTheSession() {
    String value = sessions.cookie(BOB).value();
    for (int i = 0; i < value.length(); i++) {
      assertThat(
              seen(
                  sessions,
                  Cookie.of(
                      "session",
                      value.substring(0, i)
                          + (value.charAt(i) == '1' ? '2' : '1')
                          + value.substring(i + 1))))
          .isEqualTo("nobody");
      assertThat(seen(sessions, Cookie.of("session", value.substring(0, i)))).isEqualTo("nobody");
    }
    assertThat(
            seen(Sessions.signedWith(SECRET + "x").withClock(clock), Cookie.of("session", value)))
        .isEqualTo("nobody");
    assertThat(seen(sessions.withCookieName("admin"), Cookie.of("admin", value)))
        .isEqualTo("nobody");
  }

  @Test
  void aSessionExpiresWhateverTheBrowserDoes() {
    Cookie cookie = sessions.withMaxAge(Duration.ofSeconds(60)).cookie(BOB);
    assertThat(seen(sessions.withClock(Clock.offset(clock, Duration.ofSeconds(59))), cookie))
        .startsWith("Böb");
    assertThat(seen(sessions.withClock(Clock.offset(clock, Duration.ofSeconds(60))), cookie))
        .isEqualTo("nobody");
  }

  @Test
  void mistakesAreExplained() {
    assertThatThrownBy(() -> Sessions.signedWith("changeme".repeat(5)))
        .hasMessageContaining("could be guessed");
    assertThat(seen(sessions, sessions.cookie(BOB.with("user", "x".repeat(2900))))).hasSize(2900);
    assertThatThrownBy(() -> sessions.cookie(BOB.with("big", "x".repeat(4000))))
        .hasMessageContaining("browsers drop");
    assertThatThrownBy(() -> Session.of(Request.get("/")))
        .hasMessageContaining("context.sessions()");
  }

  @Test
  void onlyAKnownUserIsAdmitted() {
    Action who = request -> Response.ok(Body.text(Authenticated.user(request)));
    Authenticated members = Authenticated.bySession("user");
    assertThat(
            call(sessions.andThen(members), who, Request.get("/").withCookie(sessions.cookie(BOB)))
                .body()
                .text())
        .startsWith("Böb");
    assertThat(call(sessions.andThen(members), who, Request.get("/")).status()).isEqualTo(401);
    assertThat(
            call(sessions.andThen(members.orRedirectTo("/login")), who, Request.get("/"))
                .header("Location"))
        .hasValue("/login");

    Authenticated basic = Authenticated.basic("shop", (name, password) -> password.equals("a:b"));
    assertThat(
            call(
                    basic,
                    who,
                    Request.get("/")
                        .withHeader(
                            "Authorization",
                            "basic " + Base64.getEncoder().encodeToString("é:a:b".getBytes(UTF_8))))
                .body()
                .text())
        .isEqualTo("é");
    for (String wrong : List.of("Basic", "Basic !", "Basic YQ==", "Basic YTpi", "Bearer x")) {
      assertThat(
              call(basic, who, Request.get("/").withHeader("Authorization", wrong))
                  .header("WWW-Authenticate"))
          .hasValue("Basic realm=\"shop\", charset=\"UTF-8\"");
    }
  }

  @Test
  void aLookupMayBlockAndTheRouteStillRunsOnTheIoThread() {
    Router routes =
        Router.builder()
            .filter(Authenticated.bearer(token -> Optional.of(token + " " + Threads.onIoThread())))
            .getAsync(
                "/",
                request ->
                    completedFuture(
                        Response.ok(
                            Body.text(Authenticated.user(request) + " " + Threads.onIoThread()))))
            .build();
    try (Server server = Server.start(routes);
        Client client = Client.create()) {
      assertThat(
              client
                  .url(server.url())
                  .header("Authorization", "Bearer t")
                  .get()
                  .join()
                  .body()
                  .text())
          .isEqualTo("t false true");
    }
  }

  @Test
  void anAlwaysSecureCookieIsSecureOverPlainHttp() {
    Response response =
        call(
            sessions.withAlwaysSecure(true),
            request -> BOB.saveIn(Response.of(200)),
            Request.get("http://localhost/"));
    assertThat(response.cookie("session").orElseThrow().isSecure()).isTrue();
  }

  @Test
  void otherwiseAnswersOnlyTheCallersThatAreNotAdmitted() {
    Filter guard =
        Authenticated.by(request -> request.header("X-User"))
            .otherwise(request -> completedFuture(Response.of(418)));
    Action action = request -> Response.of(204);
    assertThat(call(guard, action, Request.get("/")).status()).isEqualTo(418);
    assertThat(call(guard, action, Request.get("/").withHeader("X-User", "ann")).status())
        .isEqualTo(204);
  }
}

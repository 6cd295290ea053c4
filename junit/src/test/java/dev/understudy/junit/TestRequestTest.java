package dev.understudy.junit;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.client.CookieJar;
import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Binding;
import dev.understudy.server.Router;
import dev.understudy.server.Session;
import dev.understudy.testing.Logs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TestRequestTest {
  record Login(String name) {}

  private static Response login(Request request) {
    return Session.of(request)
        .with("user", Binding.form(request, Login.class).value().name())
        .saveIn(Response.redirect("/me"));
  }

  private static Response echo(Request request) {
    return Response.ok(
        Body.json(
            Map.of(
                "id",
                request.pathParameters(),
                "target",
                request.url().target(),
                "session",
                Session.of(request).toMap(),
                "cookie",
                request.cookie("theme").map(Cookie::value).orElse(""),
                "header",
                request.header("X").orElse(""),
                "body",
                request.body().text())));
  }

  private static final AppFactory APP =
      context ->
          Router.builder()
              .filter(context.sessions())
              .post("/login", TestRequestTest::login)
              .any("/echo/{id}", TestRequestTest::echo)
              .build();

  static Stream<TestRequest> requests() {
    TestRequest put = TestRequest.put("/echo/a b");
    return Stream.of(
        TestRequest.get("/echo/é")
            .query("q", "a+b")
            .cookie("theme", "dark")
            .header("X", " é ")
            .session("user", "bob"),
        TestRequest.of("HEAD", "/echo/1"),
        TestRequest.delete("/login"),
        TestRequest.get("/none"),
        TestRequest.post("/login").json(1),
        TestRequest.post("/login").form("x", "y"),
        put.json(Map.of("a", 1)),
        put.form("a", "é"),
        put.body(Body.resource("stubs/mappings/hello.json")));
  }

  @ParameterizedTest
  @MethodSource("requests")
  void theResultIsTheSameInMemoryAsOverASocket(TestRequest request) {
    Fixtures.serving(
        APP,
        app -> {
          Response overSocket = request.sendTo(app.client());
          Response inMemory = request.sendTo(app.application());
          assertThat(inMemory).hasStatus(overSocket.status()).hasText(overSocket.body().text());
          // The two calls may fall in different seconds.
          assertThat(inMemory.headers().without("Date"))
              .isEqualTo(overSocket.headers().without("Date"));
          assertThat(List.of(inMemory, overSocket)).allMatch(r -> r.headers().contains("Date"));
        });
  }

  @Test
  void anActionGetsItsParametersSessionAndCookies() {
    Response response =
        TestRequest.get("/")
            .pathParameter("id", "7")
            .session("user", "bob")
            .cookie("theme", "dark")
            .body(Body.stream(new ByteArrayInputStream(new byte[] {'x'})))
            .call(TestRequestTest::echo);
    assertThat(response)
        .hasJsonAt("/id/id", "7")
        .hasJsonAt("/session", Map.of("user", "bob"))
        .hasJsonAt("/cookie", "dark")
        .hasJsonAt("/body", "x")
        .hasNoSession();
  }

  @Test
  void aFormPostedStraightToAnActionBinds() {
    assertThat(TestRequest.post("/").form("name", "bob").call(TestRequestTest::login))
        .redirectsTo("/me")
        .hasSession("user", "bob");
    assertThat(
            TestRequest.post("/")
                .body(Body.multipart(Multipart.of(Part.field("name", "al"))))
                .call(TestRequestTest::login))
        .hasSession("user", "al");
    assertThat(TestRequest.post("/").call(TestRequestTest::login))
        .hasStatus(400)
        .containsText("name: is required");
  }

  @Test
  void aSessionGoesFromOneCallToTheNextByItsCookieOrAJar() {
    Fixtures.running(
        APP,
        app -> {
          Response login = TestRequest.post("/login").form("name", "bob").sendTo(app.client());
          assertThat(TestRequest.get("/echo/1").cookiesFrom(login).sendTo(app.client()))
              .hasJsonAt("/session/user", "bob");
          TestRequest asBob = TestRequest.get("/echo/1").cookiesFrom(login);
          assertThat(asBob.session("user", "cy").sendTo(app.client()))
              .hasJsonAt("/session/user", "cy");
          Client browser = app.newClient(settings -> settings.cookieJar(CookieJar.create()));
          TestRequest.post("/login").form("name", "al").sendTo(browser);
          assertThat(browser.url("/echo/1").get().join()).hasJsonAt("/session/user", "al");
          assertThatThrownBy(
                  () -> TestRequest.get("/").session("a", "b").sendTo(Client.of(app.application())))
              .hasMessageContaining("cannot sign");
        });
  }

  @Test
  void aLaterResponseReplacesAndRemovesCookies() {
    Response first =
        Response.of(204).withCookie(Cookie.of("a", "1")).withCookie(Cookie.of("b", "1"));
    Response second =
        Response.of(204)
            .withCookie(Cookie.of("a", "2"))
            .withCookie(Cookie.of("b", "").withMaxAge(Duration.ZERO));
    assertThat(
            TestRequest.patch("/")
                .cookie("c", "1")
                .cookie("c", "2")
                .cookiesFrom(first)
                .cookiesFrom(second)
                .call(
                    request ->
                        Response.ok(
                            Body.text(
                                request.method() + " " + request.header("Cookie").orElseThrow()))))
        .hasText("PATCH c=2; a=2");
  }

  @Test
  void anActionsFailureIsTheCauseOfTheAssertionThatItBreaks() {
    try (Logs logs = Logs.capture("dev.understudy")) {
      Response failed =
          TestRequest.get("/")
              .call(
                  request -> {
                    throw new IOException("no disk");
                  });
      assertThatThrownBy(() -> assertThat(failed).hasStatus(200))
          .hasMessageContaining("500")
          .hasRootCauseMessage("no disk");
      assertThat(logs.drain()).hasSize(1);
      assertThatThrownBy(
              () ->
                  TestRequest.get("/")
                      .call(
                          request -> {
                            throw new AssertionError("inside");
                          }))
          .hasMessage("inside");
    }
  }
}

package dev.understudy.proxy;

import static dev.understudy.proxy.Rig.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutingTest {
  private static final Handler ECHO = request -> completedFuture(Response.ok(request.body()));

  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource({
    "/users/7?a, users /v2/7?a",
    "/users, users /v2",
    "/users?a, users /v2?a",
    "/users/, users /v2/",
    "/users/admin/x, admin /x",
    "/users/admin, admin /",
    "/usersx, rest /usersx",
    "/users%2F7, rest /users%2F7"
  })
  void theLongestPrefixWinsAndGivesWayToTheTargetsPath(String path, String expected) {
    Forwarder forwarder = rig.forwarder();
    Routes routes =
        Routes.builder()
            .route("/", Rig.named("rest"))
            .route("/users", forwarder.to(rig.serve(Rig.named("users")).url() + "/v2"))
            .route("/users/admin/", forwarder.to(rig.serve(Rig.named("admin")).url()))
            .build();
    assertThat(call(routes, Request.get("http://proxy.test" + path)).body().text())
        .isEqualTo(expected);
  }

  @Test
  void addressesInAnswersGetThePrefixBack() {
    String target =
        rig.serve(
                    request ->
                        completedFuture(
                            Response.of(201, Body.text(request.url().text()))
                                .withHeader("Location", "/v2/7")
                                .withHeader("Set-Cookie", "a=1; Path=/v2")))
                .url()
            + "/v2";
    Response response =
        call(
            Routes.builder()
                .route("/users", rig.forwarder().to(target).with(UrlRewriter.forTarget(target)))
                .build(),
            Request.get("http://proxy.test/users/new"));
    assertThat(response.body().text()).isEqualTo("http://proxy.test/users/new");
    assertThat(response.header("Location")).contains("/users/7");
    assertThat(response.header("Set-Cookie")).contains("a=1; Path=/users");
  }

  @Test
  void aPathWithoutARouteIsToldThePrefixes() {
    Routes.Builder routes = Routes.builder().route("/a", ECHO);
    Response response = call(routes.build(), Request.get("http://proxy.test/b"));
    assertThat(response.status()).isEqualTo(404);
    assertThat(response.body().text()).contains("[/a]");
    assertThatThrownBy(() -> routes.route("/a/", ECHO)).hasMessageContaining("two routes");
    assertThatThrownBy(() -> routes.route("/b/*", ECHO)).hasMessageContaining("plain path");
  }

  @Test
  void headersAreSetAndRemovedInBothDirections() throws IOException {
    RawOrigin origin = rig.origin();
    HeaderRules rules =
        HeaderRules.builder()
            .setRequestHeader("X-Key", "ours")
            .setRequestHeader("Host", "virtual.test")
            .removeRequestHeader("cookie")
            .setResponseHeader("Cache-Control", "no-store")
            .removeResponseHeader("Server")
            .build();
    RawSocket caller = rig.connect(rig.serve(rig.forwarder().to(origin.url()).with(rules)));
    caller.send(
        Rig.head(
            "GET / HTTP/1.1", "Host: p", "X-Key: a", "Cookie: c", "X-Key: b", "Connection: x-key"));
    RawSocket service = origin.accept();
    assertThat(service.readHead())
        .isEqualTo(Rig.head("GET / HTTP/1.1", "Host: virtual.test", "X-Key: ours"));
    service.send(Rig.head("HTTP/1.1 204 No Content", "Server: s"));
    assertThat(caller.readHead())
        .isEqualTo(Rig.head("HTTP/1.1 204 No Content", "Cache-Control: no-store"));
  }

  @Test
  void noRuleCanBreakTheFraming() {
    assertThatThrownBy(() -> HeaderRules.builder().setRequestHeader("content-length", "1"))
        .hasMessageContaining("No rule");
    assertThatThrownBy(() -> HeaderRules.builder().setResponseHeader("X", "a\r\nb: c"))
        .hasMessageContaining("CR");
  }

  @Test
  void aPredicateOnHeadersChoosesWithoutWaitingForTheBody() {
    Handler handler =
        ECHO.with(
            Intercept.when(request -> request.headers().contains("X-Fake"))
                .andBody(body -> true)
                .answer(Rig.named("fake")));
    assertThat(
            handler
                .handle(Request.post("http://p/", Body.stream(new Feed())))
                .toCompletableFuture())
        .isCompleted();
    assertThat(call(handler, Request.get("http://p/").withHeader("X-Fake", "1")).body().text())
        .isEqualTo("fake /");
  }

  @ParameterizedTest
  @CsvSource({
    "<buy/>, 299",
    "<list/>, 200",
    "<buy, 200",
    "<buy>far too long to look at</buy>, 200"
  })
  void lookingAtTheBodyDoesNotConsumeIt(String text, int status) {
    Handler handler =
        ECHO.with(
            Intercept.whenBody(body -> body.xml().getDocumentElement().getTagName().equals("buy"))
                .through(
                    (request, next) ->
                        next.handle(request).thenApply(response -> response.withStatus(299))));
    Response response =
        handler
            .handle(
                Request.post(
                    "http://p/",
                    Rig.inPieces(text.getBytes(UTF_8), () -> 2)
                        .withLimits(Limits.defaults().with(Limit.BUFFERED_BODY, 16))))
            .toCompletableFuture()
            .join();
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.body().inputStream()).hasContent(text);
  }

  @Test
  void thePredicateSeesACompressedBodyDecoded() throws IOException {
    byte[] zipped = Rig.gzip("buy".getBytes(UTF_8));
    Handler handler =
        Rig.named("live").with(Intercept.whenBody(body -> body.text().equals("buy")).answer(ECHO));
    assertThat(
            call(
                    handler,
                    Request.post("http://p/", Body.bytes(zipped))
                        .withHeader("Content-Encoding", "gzip"))
                .body()
                .bytes())
        .isEqualTo(zipped);
  }
}

package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.RawSocket;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RouterTest {
  private static Action says(String text) {
    return request -> Response.ok(Body.text(text + request.pathParameters()));
  }

  private static Response call(Handler handler, String method, String path) {
    return Client.of(handler).url("http://localhost" + path).execute(method).join();
  }

  @Test
  void everyAnswerHasOneDate(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("a.txt"), "a");
    Router dating =
        Router.builder()
            .get("/own", request -> Response.of(200).withHeader("Date", "then"))
            .build();
    assertThat(call(dating, "GET", "/own").headers().all("Date")).containsExactly("then");
    for (Response response :
        List.of(
            call(router, "GET", "/"),
            call(dating, "GET", "/none"),
            call(StaticFiles.directory(folder), "GET", "/a.txt"))) {
      assertThat(response.headers().all("Date"))
          .singleElement()
          .asString()
          .matches("\\w{3}, \\d\\d \\w{3} \\d{4} [\\d:]{8} GMT");
    }
  }

  private final Router router =
      Router.builder()
          .get("/**", says("fallback"))
          .get("/users/{name}", says("name"))
          .get("/users/{id:int}", says("int"))
          .get("/users/{id:long}", says("long"))
          .get("/users/{id:uuid}", says("uuid"))
          .get("/users/me", says("me"))
          .get("/users/*/posts", says("posts"))
          .get("/codes/{code:[A-Z]{2}[^/]}", says("code"))
          .get("/files/{path...}", says("files"))
          .get("/files", says("list"))
          .get("/café", says("coffee"))
          .get("/", says("root"))
          .build();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /                          | root{}
      /users/me                  | me{}
      /users/m%65?x=1            | me{}
      /users/-7                  | int{id=-7}
      /users/2147483648          | long{id=2147483648}
      /users/9223372036854775808 | name{name=9223372036854775808}
      /users/a%2Fb+c%20%C3%A9    | name{name=a/b+c é}
      /users/a%252F              | name{name=a%2F}
      /users/123e4567-e89b-12d3-a456-426614174000 | uuid{id=123e4567-e89b-12d3-a456-426614174000}
      /users/                    | fallback{}
      /users/bob/posts           | posts{}
      /codes/DE1                 | code{code=DE1}
      /codes/de1                 | fallback{}
      /files                     | list{}
      /files/                    | files{path=}
      /files/a/b%20c             | files{path=a/b c}
      /caf%C3%A9                 | coffee{}
      """)
  void theMostSpecificPatternWins(String path, String expected) {
    assertThat(call(router, "GET", path).body().text()).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "users",
        "/a/{b",
        "/a{b}",
        "/{a}/{a}",
        "/**/a",
        "/{a:float}",
        "/{a:[}",
        "/a?b=c",
        "/*.png"
      })
  void aMalformedPatternIsRefusedByName(String pattern) {
    assertThatThrownBy(() -> Router.builder().get(pattern, says("")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(pattern);
  }

  @Test
  void aRepeatedRouteIsRefused() {
    assertThatThrownBy(() -> Router.builder().get("/{a}", says("")).get("/{b}", says("")))
        .hasMessageContaining("could never be reached");
  }

  @Test
  void tellsAnUnknownPathFromAnUnknownMethod() {
    Router routes =
        Router.builder()
            .get("/a", says("get"))
            .put("/a", says("put"))
            .patch("/a", says("patch"))
            .delete("/{x:[a-c]}", says("delete"))
            .any("/all", says("any"))
            .post("/all", says("post"))
            .build();
    assertThat(call(routes, "GET", "/z").status()).isEqualTo(404);
    Response refused = call(routes, "POST", "/a");
    assertThat(refused.status()).isEqualTo(405);
    assertThat(refused.header("Allow")).hasValue("DELETE, GET, HEAD, OPTIONS, PATCH, PUT");
    assertThat(call(routes, "OPTIONS", "/b").status()).isEqualTo(204);
    assertThat(call(routes, "OPTIONS", "/b").header("Allow")).hasValue("DELETE, OPTIONS");
    assertThat(call(routes, "PATCH", "/a").body().text()).isEqualTo("patch{}");
    assertThat(call(routes, "PURGE", "/all").body().text()).isEqualTo("any{}");
    assertThat(call(routes, "POST", "/all").body().text()).isEqualTo("post{}");
  }

  @Test
  void headGetsTheHeadersOfGetUnlessItHasARoute() throws IOException {
    Router routes =
        Router.builder()
            .get("/a", says("get"))
            .get("/b", says("get"))
            .route("HEAD", "/b", request -> Response.of(204))
            .build();
    try (Server server = Server.start(routes);
        RawSocket socket = RawSocket.connect(server.port())) {
      assertThat(socket.send("HEAD /a HTTP/1.1\r\nHost: x\r\n\r\n").readHead())
          .contains("200 OK", "Content-Length: 5");
      assertThat(socket.send("HEAD /b HTTP/1.1\r\nHost: x\r\n\r\n").readHead())
          .startsWith("HTTP/1.1 204");
    }
  }

  @Test
  void aParameterThatItsParserRefusesIsTheCallersFault() {
    Router routes =
        Router.builder()
            .get(
                "/{n}",
                request ->
                    Response.ok(Body.text("" + (request.pathParameter("n", Long::parseLong) + 1))))
            .build();
    assertThat(call(routes, "GET", "/41").body().text()).isEqualTo("42");
    assertThat(call(routes, "GET", "/x").status()).isEqualTo(400);
    assertThat(call(routes, "GET", "/x").body().text()).contains("{n} cannot be \"x\"");
  }

  @Test
  void aMountedHandlerSeesThePathBelowItsPrefix() {
    Action where =
        request ->
            Response.ok(
                Body.text(
                    request.url().target()
                        + " "
                        + Router.originalUrl(request).path()
                        + " "
                        + request.pathParameters()));
    Router inner =
        Router.builder().get("/", where).get("/items/{id}", where).get("/both", where).build();
    Router outer =
        Router.builder()
            .mount("/shops/{shop}", inner)
            .post("/shops/{shop}/new", where)
            .post("/shops/{shop}/both", where)
            .build();
    assertThat(call(outer, "GET", "/shops/s/items/a%2Fb?q=1").body().text())
        .isEqualTo("/items/a%2Fb?q=1 /shops/s/items/a%2Fb {id=a/b, shop=s}");
    assertThat(call(outer, "GET", "/shops/s").body().text()).startsWith("/ ");
    assertThat(call(outer, "GET", "/shops/s/both").status()).isEqualTo(200);
    assertThat(call(outer, "GET", "/shopsx/s").status()).isEqualTo(404);
    assertThat(call(outer, "GET", "/shops/s/new").header("Allow")).hasValue("OPTIONS, POST");
    assertThat(call(outer, "PUT", "/shops/s/both").header("Allow"))
        .hasValue("GET, HEAD, OPTIONS, POST");
    assertThat(call(Router.builder().mount("/", inner).build(), "GET", "/items/1").status())
        .isEqualTo(200);
  }

  @Test
  void filtersRunInOrderAndAGroupsOnlyForItsRoutes() {
    Function<String, Filter> mark =
        name ->
            (request, next) ->
                next.handle(request).thenApply(response -> response.withAddedHeader("Seen", name));
    Router routes =
        Router.builder()
            .filter(mark.apply("first"))
            .group(mark.apply("group"), group -> group.get("/in", says("")))
            .get("/out", says(""))
            .filter(mark.apply("second"))
            .build();
    assertThat(call(routes, "GET", "/in").headers().all("Seen"))
        .containsExactly("group", "second", "first");
    assertThat(call(routes, "GET", "/out").headers().all("Seen"))
        .containsExactly("second", "first");
    assertThat(call(routes, "GET", "/none").headers().all("Seen"))
        .containsExactly("second", "first");
  }

  @Test
  void aRouteOrAFilterCanThrowAStatus() {
    Action gone =
        request -> {
          throw new StatusException(410, "<gone>");
        };
    Filter closed =
        (request, next) -> {
          throw new StatusException(403, "closed");
        };
    Router routes =
        Router.builder().get("/a", gone).group(closed, group -> group.get("/b", gone)).build();
    assertThat(call(routes, "GET", "/a").status()).isEqualTo(410);
    assertThat(call(routes, "GET", "/a").body().contentType())
        .hasValue("text/plain; charset=utf-8");
    assertThat(call(routes, "GET", "/b").status()).isEqualTo(403);
  }

  @Test
  void anAsyncRouteOfAnyMethodRunsOnTheCallingThreadWithTheBodyUnread() {
    Thread caller = Thread.currentThread();
    Handler report =
        request -> {
          assertThat(Thread.currentThread()).isSameAs(caller);
          assertThat(request.body().isBuffered()).isFalse();
          request.body().close();
          return completedFuture(Response.ok(Body.text(request.pathParameter("id"))));
        };
    Router reports = Router.builder().routeAsync("REPORT", "/r/{id}", report).build();
    Request streamed =
        Request.of("REPORT", "/r/7").withBody(Body.stream(new ByteArrayInputStream(new byte[1])));
    assertThat(reports.handle(streamed).toCompletableFuture().join().body().text()).isEqualTo("7");
    assertThat(reports.handle(Request.get("/r/7")).toCompletableFuture().join().status())
        .isEqualTo(405);
  }
}

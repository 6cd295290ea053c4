package dev.understudy.junit;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Response;
import dev.understudy.server.Session;
import dev.understudy.server.Sessions;
import dev.understudy.testing.Feed;
import java.io.ByteArrayInputStream;
import java.util.function.Consumer;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

class ResponseAssertTest {
  record Item(String name) {}

  private static final Response JSON =
      Response.of(
              201,
              Body.text(
                  "{\"name\": \"100%s\", \"a/b\": [1.0, null]}", "application/json; charset=UTF-8"))
          .withHeader("X", "1")
          .withAddedHeader("X", "2")
          .withCookie(Cookie.of("theme", "hunter2"))
          .withCookie(
              Sessions.temporary()
                  .withCookieName("sid")
                  .cookie(Session.empty().with("user", "bob")));

  @Test
  void whatHoldsPasses() {
    assertThat(JSON)
        .hasStatus(201)
        .isSuccess()
        .hasContentType("Application/JSON")
        .hasContentType("application/json;charset=utf-8")
        .hasHeader("x")
        .hasHeader("X", "2")
        .doesNotHaveHeader("Y")
        .hasCookie("theme", "hunter2")
        .hasSession("user", "bob")
        .containsText("name", "null")
        .doesNotContainText("x")
        .hasJson("{\"a/b\":[1,null],\"name\":\"100%s\"}")
        .hasJsonAt("/a~1b/1", null)
        .json(Item.class)
        .isEqualTo(new Item("100%s"));
    assertThat(Response.redirect("/a").withCookie(Sessions.temporary().cookie(Session.empty())))
        .redirectsTo("/a")
        .hasNoSession()
        .removesCookie("session");
    assertThat(Response.ok(Body.stream(new ByteArrayInputStream(new byte[] {'a'}))))
        .hasText("a")
        .text()
        .hasSize(1);
  }

  private static void fails(Consumer<ResponseAssert> assertion, String message) {
    assertThatThrownBy(() -> assertion.accept(assertThat(JSON)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(message, "201 Created", "X: 2", "100%s")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void whatDoesNotHoldFailsAndShowsTheResponse() {
    fails(it -> it.hasStatus(200), "status 200 but it is 201");
    fails(it -> it.hasContentType("text/html"), "content type text/html");
    fails(it -> it.hasContentType("application/json; charset=utf-16"), "utf-16");
    fails(it -> it.hasHeader("Y"), "a Y header");
    fails(it -> it.hasHeader("X", "3"), "X: 3");
    fails(it -> it.doesNotHaveHeader("X"), "no X header");
    fails(it -> it.hasCookie("theme", "dark"), "theme=dark");
    fails(it -> it.removesCookie("theme"), "to be removed");
    fails(it -> it.redirectsTo("/"), "a redirect to /");
    fails(it -> it.hasSession("user", "al"), "but it is bob");
    fails(ResponseAssert::hasNoSession, "Session[user]");
    fails(it -> it.hasText("name"), "the text \"name\"");
    fails(it -> it.containsText("name", "zzz"), "[zzz]");
    fails(it -> it.doesNotContainText("name"), "not to contain [name]");
    fails(it -> it.hasJson("{\"name\":\"100%s\"}"), "nothing at /a~1b but there is [1.0,null]");
    fails(it -> it.hasJsonAt("/a~1b/0", "1"), "\"1\" at /a~1b/0 but there is 1.0");
    fails(it -> it.hasJsonAt("/none", null), "null at /none but there is nothing");
    fails(it -> it.text().isEmpty(), "the text of");
    fails(it -> it.json(int[].class), "JSON for a int[]");
    assertThatThrownBy(() -> assertThat(Response.of(404)).isSuccess()).hasMessageContaining("2xx");
    assertThatThrownBy(() -> assertThat(Response.ok(Body.html("<p>"))).hasJson("1"))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("<p>");
  }

  @Test
  void aFailureNeitherWaitsForAStreamNorPrintsAllOfALargeBody() {
    try (Response endless = Response.ok(Body.stream(new Feed()))) {
      assertThatThrownBy(() -> assertThat(endless).hasStatus(404)).hasMessageContaining("a stream");
    }
    assertThatThrownBy(() -> assertThat(Response.ok(Body.text("x".repeat(100_000)))).hasStatus(404))
        .message()
        .hasSizeLessThan(5000)
        .contains("100000 bytes");
  }

  @Test
  void worksSoftly() {
    SoftAssertions softly = new SoftAssertions();
    softly.proxy(ResponseAssert.class, Response.class, JSON).hasStatus(200).hasHeader("Y");
    assertThat(softly.errorsCollected()).hasSize(2);
  }
}

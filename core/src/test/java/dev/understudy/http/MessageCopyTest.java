package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class MessageCopyTest {

  @Test
  void withoutHeaderRemovesEveryValueInAnyCase() {
    Request request = Request.get("/").withHeaders(Headers.of("X-A", "1", "X-B", "2", "x-a", "3"));
    assertThat(request.withoutHeader("X-a").headers()).isEqualTo(Headers.of("X-B", "2"));
    assertThat(request.headers().all("X-A")).containsExactly("1", "3");
  }

  @Test
  void withPathParametersReplacesAllEarlierOnes() {
    Request request =
        Request.get("/")
            .withPathParameters(Map.of("old", "1"))
            .withPathParameters(Map.of("id", "7"));
    assertThat(request.pathParameters()).isEqualTo(Map.of("id", "7"));
    assertThat(request.pathParameter("id")).isEqualTo("7");
  }

  @Test
  void withVersionChangesOnlyTheVersion() {
    Response response = Response.of(201, Body.text("made")).withVersion("HTTP/1.0");
    assertThat(response.version()).isEqualTo("HTTP/1.0");
    assertThat(response.status()).isEqualTo(201);
    assertThat(response.body().text()).isEqualTo("made");
  }
}

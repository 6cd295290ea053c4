package dev.understudy.proxy;

import static dev.understudy.proxy.Rig.call;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorsTest {
  private static final String PAGE = "http://localhost:5173";
  private static final Headers DOWNLOAD =
      Headers.of(
          "Content-Type",
          "application/pdf",
          "Content-Length",
          "3",
          "Content-Disposition",
          "attachment; filename=a.pdf");

  private final AtomicInteger calls = new AtomicInteger();
  private final Handler target =
      request -> {
        calls.incrementAndGet();
        return completedFuture(
            Response.ok(Body.text("pdf"))
                .withHeaders(
                    DOWNLOAD
                        .withAdded("access-control-allow-origin", "*")
                        .withAdded("Access-Control-Max-Age", "1")));
      };
  private final Handler cors =
      target.with(Cors.allowing("https://app.test", "HTTP://LocalHost:5173/"));

  private static Request from(String origin) {
    return Request.get("http://proxy.test/a.pdf").withHeader("Origin", origin);
  }

  private static Request preflight(String origin) {
    return from(origin)
        .withMethod("OPTIONS")
        .withHeader("Access-Control-Request-Method", "PUT")
        .withHeader("Access-Control-Request-Headers", "authorization,x-a");
  }

  @Test
  void aPreflightIsAnsweredWithoutTheTarget() {
    Response response = call(cors, preflight(PAGE));
    assertThat(response.status()).isEqualTo(204);
    assertThat(response.headers().without("Vary"))
        .isEqualTo(
            Headers.of(
                "Access-Control-Allow-Origin",
                PAGE,
                "Access-Control-Allow-Credentials",
                "true",
                "Access-Control-Allow-Methods",
                "PUT",
                "Access-Control-Allow-Headers",
                "authorization,x-a",
                "Access-Control-Max-Age",
                "600"));
    assertThat(calls).hasValue(0);
    assertThat(call(cors, from(PAGE).withMethod("OPTIONS")).body().text()).isEqualTo("pdf");
  }

  @Test
  void theTargetsCorsHeadersAreReplacedAndItsOthersExposed() {
    assertThat(call(cors, from(PAGE)).headers())
        .isEqualTo(
            DOWNLOAD
                .withAdded("Access-Control-Allow-Origin", PAGE)
                .withAdded("Access-Control-Allow-Credentials", "true")
                .withAdded(
                    "Access-Control-Expose-Headers",
                    "Content-Disposition, Content-Length, Content-Type")
                .withAdded("Vary", "Origin"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://localhost:51730",
        "https://localhost:5173",
        "https://app.test.evil.test",
        "null"
      })
  void anyOtherOriginIsGrantedNothing(String origin) {
    assertThat(call(cors, preflight(origin)).status()).isEqualTo(403);
    assertThat(call(cors, from(origin)).headers()).isEqualTo(DOWNLOAD.withAdded("Vary", "Origin"));
  }

  @Test
  void aStarAllowsEveryOriginButNoCredentials() {
    Response response = call(target.with(Cors.allowing("*")), from(PAGE));
    assertThat(response.header("Access-Control-Allow-Origin")).contains("*");
    assertThat(response.header("Access-Control-Allow-Credentials")).isEmpty();
  }

  @Test
  void aDownloadIsNotWaitedFor() {
    Handler slow = request -> completedFuture(Response.ok(Body.stream(new Feed(), 1L << 32)));
    assertThat(slow.with(Cors.allowing(PAGE)).handle(from(PAGE)).toCompletableFuture())
        .isCompletedWithValueMatching(response -> response.body().length() == 1L << 32);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"localhost:5173", "http://app.test/page", "https://*.app.test", "null", ""})
  void whatIsNotAnOriginIsRefused(String origin) {
    assertThatThrownBy(() -> Cors.allowing(origin)).hasMessageContaining("is not an origin");
  }
}

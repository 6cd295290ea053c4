package dev.understudy.junit;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.server.Application;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TestAppTest {

  private final List<String> stops = new ArrayList<>();

  private Application application() {
    return TestApp.builder(
            context -> {
              context.onStop(() -> stops.add("stopped"));
              return request -> completedFuture(Response.ok(Body.text("hello")));
            })
        .start();
  }

  private void assertAnswersAndStops(TestApp app) {
    try (app) {
      assertThat(app.client().url("/").get().join().body().text()).isEqualTo("hello");
      assertThat(stops).isEmpty();
    }
    assertThat(stops).containsExactly("stopped");
  }

  @Test
  void inMemoryNeedsNoServer() {
    TestApp app = TestApp.inMemory(application());
    assertAnswersAndStops(app);
    assertThat(app.hasServer()).isFalse();
    assertThatThrownBy(app::url).hasMessageContaining("has no server");
  }

  @Test
  void overHttpServesOnASocket() {
    TestApp app = TestApp.overHttp(application());
    assertAnswersAndStops(app);
    assertThat(app.url()).startsWith("http://");
  }

  @Test
  void overHttpsServesWithACertificateThatItsClientTrusts() {
    TestApp app = TestApp.overHttps(application());
    assertAnswersAndStops(app);
    assertThat(app.url()).startsWith("https://");
  }
}

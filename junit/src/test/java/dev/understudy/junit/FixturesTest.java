package dev.understudy.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Response;
import dev.understudy.server.Router;
import dev.understudy.testing.Logs;
import dev.understudy.testing.Tools;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class FixturesTest {
  @Test
  void aBlockThatFailsStillStopsEverythingAndThrowsItsOwnException() {
    CountingApp.EVENTS.clear();
    IOException failure = new IOException("checked");
    assertThatThrownBy(
            () ->
                Fixtures.serving(
                    new CountingApp(),
                    app -> {
                      assertThat(CountingApp.page(app.client())).isEqualTo("hello app");
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThat(CountingApp.EVENTS).containsExactly("+app", "-app");
  }

  @Test
  void anAssertionInAMockRouteFailsTheBlock() {
    Consumer<Router.Builder> routes =
        router ->
            router.get(
                "/",
                request -> {
                  assertThat(request.header("Accept")).as("Accept").hasValue("text/csv");
                  return Response.of(204);
                });
    Fixtures.mockService(
        routes,
        service ->
            assertThat(
                    service
                        .client()
                        .url(service.url())
                        .header("Accept", "text/csv")
                        .get()
                        .join()
                        .status())
                .isEqualTo(204));
    try (Logs logs = Logs.capture("dev.understudy")) {
      assertThatThrownBy(
              () -> Fixtures.mockService(routes, service -> service.client().url("/").get().join()))
          .hasMessageContaining("[Accept]");
      assertThatThrownBy(
              () ->
                  Fixtures.mockService(
                      routes, service -> service.client().url("/").fetch(Object.class).join()))
          .hasMessageContaining("[Accept]");
      assertThat(logs.drain()).hasSize(2);
    }
  }

  static final class Program {
    public static void main(String[] arguments) {
      Fixtures.serving(
          new CountingApp(),
          app -> System.out.println(TestRequest.get("/").sendTo(app.client()).body().text()));
    }
  }

  @Test
  void blocksNeedNoJunit() throws Exception {
    String classPath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(
                entry -> !entry.replace('\\', '/').matches(".*/org/(junit|opentest4j|assertj)/.*"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(
            Tools.run(
                Tools.java(), "-XX:TieredStopAtLevel=1", "-cp", classPath, Program.class.getName()))
        .contains("hello app");
  }
}

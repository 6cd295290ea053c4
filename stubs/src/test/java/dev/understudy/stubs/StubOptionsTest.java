package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.TestTls;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class StubOptionsTest {

  private static final String EVENTS =
      """
      {"response": {"body": "a\\n\\nb\\n\\n"},
       "metadata": {"understudy": {"timing": [{"at": 0, "bytes": 3}, {"at": 500, "bytes": 3}]}}}
      """;

  private final HandScheduler scheduler = new HandScheduler();

  private static CompletableFuture<String> text(Stubs stubs) {
    return stubs
        .handle(Request.get("/"))
        .thenCompose(Response::buffer)
        .thenApply(response -> response.body().text())
        .toCompletableFuture();
  }

  @Test
  void timedEventsWaitAsLongAsWhenRecorded() throws InterruptedException {
    try (Stubs stubs = Stubs.builder().scheduler(scheduler).timedEvents(true).build()) {
      stubs.add(EVENTS);
      CompletableFuture<String> events = text(stubs);
      assertThat(events).isNotDone();
      assertThat(scheduler.runNext()).isEqualTo(500);
      assertThat(events.join()).isEqualTo("a\n\nb\n\n");
    }
  }

  @Test
  void eventsDoNotWaitByDefault() {
    try (Stubs stubs = Stubs.builder().scheduler(scheduler).build()) {
      stubs.add(EVENTS);
      assertThat(text(stubs).join()).isEqualTo("a\n\nb\n\n");
      assertThat(scheduler.tasks).isEmpty();
    }
  }

  @Test
  void templatesReadOnlyThePermittedSystemKeys() {
    try (Stubs stubs = Stubs.builder().permittedSystemKeys(List.of("java[.]v.*")).build()) {
      stubs
          .on(Match.any())
          .templated()
          .reply(
              200,
              Body.text(
                  "{{systemValue type='PROPERTY' key='java.version'}} {{systemValue key='wiremock.a'}}"));
      assertThat(text(stubs).join())
          .isEqualTo(
              System.getProperty("java.version") + " [ERROR: Access to wiremock.a is denied]");
    }
  }

  @Test
  void withHttpDisabledOnlyHttpsListens() {
    StubServer.Builder builder = StubServer.builder().disableHttp();
    assertThatThrownBy(() -> builder.start(Stubs.create())).hasMessageContaining("no HTTPS port");
    try (StubServer server =
        builder.https(0, TestTls.localhost().context()).start(Stubs.create())) {
      assertThat(server.url()).startsWith("https://");
      assertThat(server.httpsUrl()).contains(server.url());
    }
  }
}

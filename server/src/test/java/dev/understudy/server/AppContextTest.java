package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class AppContextTest {

  private static final Handler NO_CONTENT = request -> completedFuture(Response.of(204));
  private static final Clock FIXED = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);

  @Test
  void theClockIsTheSystemsUnlessReplaced() {
    AppFactory factory =
        context -> {
          Response now = Response.ok(Body.text(context.clock().instant().toString()));
          return request -> completedFuture(now);
        };
    try (Application plain = Application.start(factory);
        Application replaced = Application.builder(factory).replace(Clock.class, FIXED).start()) {
      assertThat(plain.context().clock()).isEqualTo(Clock.systemUTC());
      assertThat(replaced.handle(Request.get("/")).toCompletableFuture().join().body().text())
          .isEqualTo("1970-01-01T00:00:00Z");
    }
  }

  @Test
  void aContainerIsGivenTheReplacementsAndItsObjectsAreFound() {
    AppFactory factory =
        context -> {
          Map<Class<?>, Object> container =
              Map.of(String.class, "made with " + context.replacements().get(Integer.class));
          context.findComponentsIn(type -> Optional.ofNullable(container.get(type)));
          return NO_CONTENT;
        };
    try (Application application = Application.builder(factory).replace(Integer.class, 7).start()) {
      assertThat(application.findComponent(String.class)).contains("made with 7");
      assertThat(application.findComponent(Long.class)).isEmpty();
    }
  }
}

package dev.understudy.bench;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.junit.TestApp;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import java.util.Arrays;
import java.util.function.Consumer;

/** Times what {@code @WithServer} does around each test, without and with a call. */
final class FixtureCycle {
  private static final int CYCLES = 500;
  private static final AppFactory APP =
      context -> Router.builder().get("/", request -> Response.ok(Body.text(Lab.BODY))).build();

  private FixtureCycle() {}

  public static void main(String[] arguments) {
    time("Start and stop", app -> {});
    time(
        "Start, one call, stop",
        app -> {
          if (!app.client().url("/").get().join().body().text().equals(Lab.BODY)) {
            throw new IllegalStateException("Wrong answer");
          }
        });
  }

  /** The first half of the cycles warms up. */
  private static void time(String name, Consumer<TestApp> test) {
    double[] millis = new double[2 * CYCLES];
    for (int i = 0; i < millis.length; i++) {
      long started = System.nanoTime();
      try (TestApp app = TestApp.overHttp(TestApp.builder(APP).start())) {
        test.accept(app);
      }
      millis[i] = (System.nanoTime() - started) / 1e6;
    }
    double[] warm = Arrays.stream(millis).skip(CYCLES).sorted().toArray();
    Race.row("%s | %.1f | %.1f", name, warm[CYCLES / 2], warm[CYCLES * 99 / 100]);
  }
}

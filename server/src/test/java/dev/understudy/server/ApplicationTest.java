package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.testing.Logs;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApplicationTest {
  private static final Handler OK = request -> completedFuture(Response.of(200));
  private static final AppFactory FAILING =
      context ->
          Router.builder()
              .get(
                  "/",
                  request -> {
                    throw new IOException("<b>disk</b> full");
                  })
              .get("/json", request -> Response.ok(Body.json(request.body().json(Object.class))))
              .build();

  private static Response get(Application app, String path) {
    return Client.of(app).url("http://localhost" + path).get().join();
  }

  @Test
  void overridesWinAndReachSubstitutions() {
    try (Application plain = Application.start(context -> OK);
        Application changed =
            Application.builder(context -> OK)
                .config("shop.name", "first")
                .config(ConfigFactory.parseString("shop.name = Deli"))
                .mode(Mode.DEV)
                .start()) {
      assertThat(plain.context().config().getString("shop.greeting"))
          .isEqualTo("Welcome to Corner");
      assertThat(plain.context().mode()).isEqualTo(Mode.PROD);
      assertThat(changed.context().config().getString("shop.greeting"))
          .isEqualTo("Welcome to Deli");
      assertThat(changed.context().mode()).isEqualTo(Mode.DEV);
    }
    assertThatThrownBy(
            () -> Application.builder(context -> OK).config("understudy.mode", "live").start())
        .hasMessageContaining("dev, test or prod");
  }

  @ParameterizedTest
  @ValueSource(strings = {"DEV", "TEST", "PROD"})
  void onlyProdHidesAnErrorsCause(Mode mode) {
    try (Logs logs = Logs.capture("dev.understudy");
        Application app = Application.builder(FAILING).mode(mode).start()) {
      Response page = get(app, "/?api_key=hunter2");
      assertThat(page.status()).isEqualTo(500);
      if (mode == Mode.PROD) {
        assertThat(page.body().text()).isEqualTo("Internal Server Error\n");
      } else {
        assertThat(page.body().text())
            .contains("&lt;b&gt;disk&lt;/b&gt; full", "ApplicationTest")
            .doesNotContain("<b>", "hunter2");
      }
      assertThat(get(app, "/json").status()).isEqualTo(400);
      assertThat(logs.drain())
          .singleElement()
          .asString()
          .contains("<b>disk</b> full")
          .doesNotContain("hunter2");
    }
  }

  @Test
  void hooksRunOnceNewestFirstEvenIfOneFailsAndThenTheClientCloses() {
    List<Object> events = new ArrayList<>();
    try (Server other = Server.start(OK)) {
      Application app =
          Application.start(
              context -> {
                context.onStop(
                    () -> events.add(context.client().url(other.url()).get().join().status()));
                context.onStop(
                    () -> {
                      throw new IOException("stuck");
                    });
                context.onStop(() -> events.add("last added"));
                return OK;
              });
      Client client = app.context().client();
      int port = app.serve(Server.builder()).port();
      assertThatThrownBy(app::close).hasMessage("A stop hook failed: stuck");
      app.close();
      assertThat(events).containsExactly("last added", 200);
      assertThatThrownBy(() -> client.url(other.url()).get().join()).hasMessageContaining("closed");
      assertThatThrownBy(() -> RawSocket.connect(port)).isInstanceOf(IOException.class);
      assertThat(get(app, "/").status()).isEqualTo(503);
    }
  }

  @Test
  void aFailedStartStopsWhatItStarted() {
    AtomicInteger stops = new AtomicInteger();
    assertThatThrownBy(
            () ->
                Application.start(
                    context -> {
                      context.onStop(stops::incrementAndGet);
                      throw new IOException("no disk");
                    }))
        .hasMessage("The application cannot start: no disk");
    assertThat(stops).hasValue(1);
  }

  @Test
  void aReplacementStandsInForAComponentThatIsThenNeverMade() {
    AtomicInteger made = new AtomicInteger();
    AppFactory factory =
        context -> {
          context.component(CharSequence.class, () -> "real " + made.incrementAndGet());
          context.component(CharSequence.class, () -> "real " + made.incrementAndGet());
          return OK;
        };
    try (Application real = Application.start(factory);
        Application mocked =
            Application.builder(factory).replace(CharSequence.class, "mock").start()) {
      assertThat(real.component(CharSequence.class)).isEqualTo("real 1");
      assertThat(mocked.component(CharSequence.class)).isEqualTo("mock");
      assertThat(made).hasValue(1);
      assertThatThrownBy(() -> real.component(String.class))
          .hasMessageContaining("it has [CharSequence]");
    }
    assertThatThrownBy(() -> Application.builder(factory).replace(String.class, "mock").start())
        .hasMessageContaining("would have no effect")
        .hasMessageContaining("[CharSequence]");
  }

  @Test
  void prodRefusesSessionsWithoutARealSecret() {
    AppFactory factory = context -> OK.with(context.sessions());
    assertThatThrownBy(() -> Application.start(factory))
        .hasMessageContaining("understudy.session.secret");
    assertThatThrownBy(
            () ->
                Application.builder(factory)
                    .config("understudy.session.secret", "changeme")
                    .start())
        .hasMessageContaining("could be guessed");
    Application.builder(factory).mode(Mode.DEV).start().close();
    try (Application app =
        Application.builder(factory)
            .config(
                "understudy.session",
                Map.of(
                    "secret",
                    "0123456789abcdefghijklmnopqrstuv",
                    "cookie-name",
                    "sid",
                    "max-age",
                    "1h",
                    "always-secure",
                    true))
            .start()) {
      assertThat(app.context().sessions().cookie(Session.empty().with("a", "b")).toHeader())
          .startsWith("sid=")
          .contains("Max-Age=3600", "Secure");
    }
  }

  @Test
  void eachApplicationHasItsOwnDatabaseWhichEndsWithIt() throws SQLException {
    Application.Builder builder =
        Application.builder(
                context -> {
                  try (Connection connection =
                          context.component(DataSource.class, () -> null).getConnection();
                      Statement statement = connection.createStatement()) {
                    statement.execute("create table t as select top 1 isnull(null, 1) as n");
                  }
                  return OK;
                })
            .config("understudy.database.in-memory", true)
            .config("understudy.database.compatibility", "MSSQLServer");
    try (Application kept = builder.start()) {
      Application ended = builder.start();
      try (Connection leaked = ended.context().dataSource().getConnection();
          Connection other = kept.context().dataSource().getConnection()) {
        ended.close();
        assertThat(leaked.isValid(1)).isFalse();
        assertThat(other.createStatement().executeQuery("select n from t").next()).isTrue();
      }
    }
    assertThatThrownBy(
            () ->
                Application.start(
                    context -> {
                      context.dataSource();
                      return OK;
                    }))
        .hasMessageContaining("understudy.database.in-memory");
  }

  @Test
  void anAsynchronousRouteMayBeTheFirstToUseAClientThatHasATrustStore(@TempDir Path dir)
      throws IOException {
    SelfSigned certificate = SelfSigned.localhost();
    Path pem = Files.writeString(dir.resolve("ca.pem"), certificate.pem());
    try (Server service = Server.builder().tls(certificate.context()).start(OK);
        Application app =
            Application.builder(context -> request -> context.client().url(service.url()).get())
                .config("play.ws.ssl.trustManager.stores", List.of(Map.of("path", pem.toString())))
                .start();
        RawSocket socket = RawSocket.connect(app.serve(Server.builder()).port())) {
      assertThat(socket.send("GET / HTTP/1.1\r\nHost: x\r\n\r\n").readMessage())
          .startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void aServerMayWaitForEverForItsCalls() {
    Server.builder().stopTimeout(ChronoUnit.FOREVER.getDuration()).start(OK).close();
  }
}

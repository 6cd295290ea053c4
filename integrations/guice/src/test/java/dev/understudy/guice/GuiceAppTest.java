package dev.understudy.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.AbstractModule;
import com.google.inject.Provides;
import com.google.inject.Singleton;
import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.junit.Fixtures;
import dev.understudy.junit.Replace;
import dev.understudy.junit.TestApp;
import dev.understudy.junit.WithApp;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

@WithApp(value = GuiceAppTest.Hello.class, config = "name=Bob")
class GuiceAppTest {
  interface Greeter {
    String greet();
  }

  @Singleton
  static class Controller {
    @Inject Greeter greeter;
    @Inject Client client;
    int stops;

    @Inject
    Controller(AppContext context) {
      context.onStop(() -> stops++);
    }
  }

  static class HelloModule extends AbstractModule {
    @Provides
    Greeter greeter(Config config) {
      return () -> "Hello " + config.getString("name");
    }

    @Provides
    Handler routes(Controller controller) {
      return Router.builder()
          .get("/", request -> Response.ok(Body.text(controller.greeter.greet())))
          .build();
    }
  }

  static class Hello extends GuiceApp {
    Hello() {
      super(new HelloModule());
    }
  }

  Greeter rude() {
    return () -> "Go away";
  }

  @Test
  void modulesGetTheContextAndTestsGetTheirBindings(
      Client client, Controller controller, AppContext context) {
    assertThat(client.url("/").get().join().body().text()).isEqualTo("Hello Bob");
    assertThat(controller.client).isSameAs(context.client());
  }

  @Test
  @Replace("rude")
  void aReplacementOverridesABinding(Client client) {
    assertThat(client.url("/").get().join().body().text()).isEqualTo("Go away");
  }

  @Test
  void aModuleOverridesBindingsAndStopHooksRun() {
    AtomicReference<Controller> controller = new AtomicReference<>();
    Greeter fake = () -> "Hi";
    // docs:start guice-overrides
    AppFactory quiet =
        new Hello().withOverrides(binder -> binder.bind(Greeter.class).toInstance(fake));
    // docs:end guice-overrides
    Fixtures.running(
        quiet,
        app -> {
          assertThat(app.client().url("/").get().join().body().text()).isEqualTo("Hi");
          controller.set(app.component(Controller.class));
        });
    assertThat(controller.get().stops).isEqualTo(1);
  }

  @Test
  void aModulesOwnClockIsTheApplicationsComponent() {
    Clock fixed = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    Fixtures.running(
        new Hello().withOverrides(binder -> binder.bind(Clock.class).toInstance(fixed)),
        app -> assertThat(app.component(Clock.class)).isSameAs(fixed));
  }

  @Test
  void aMissingHandlerIsExplained() {
    assertThatThrownBy(() -> TestApp.builder(new GuiceApp()).start())
        .hasMessageContaining("No module binds");
  }
}

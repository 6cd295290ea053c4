package dev.understudy.junit;

import static dev.understudy.junit.CountingApp.EVENTS;
import static dev.understudy.junit.CountingApp.page;
import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.junit.CountingApp.Greeter;
import dev.understudy.server.AppContext;
import dev.understudy.server.Application;
import dev.understudy.server.Mode;
import dev.understudy.server.Server;
import dev.understudy.testing.Subjects.Subject;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.Mock;
import org.mockito.junit.jupiter.MockitoExtension;

class OverridesTest {
  @BeforeEach
  void forget() {
    EVENTS.clear();
  }

  @Subject
  @WithServer(
      value = CountingApp.class,
      scope = Scope.CLASS,
      config = {"name=class", "url=http://a.test/x?y=1#z", "list=[1, 2]", "copy=${name}"})
  static class Layered {
    static Greeter curt() {
      return () -> "hi";
    }

    @RepeatedTest(2)
    void shared(Client client, Config config) {
      assertThat(page(client)).isEqualTo("hello class");
      assertThat(config.getString("url")).isEqualTo("http://a.test/x?y=1#z");
      assertThat(config.getIntList("list")).containsExactly(1, 2);
    }

    @Test
    @Configure({"name=test", "understudy.mode=prod"})
    @Replace("curt")
    void own(Client client, AppContext context) {
      assertThat(page(client)).isEqualTo("hi test");
      assertThat(context.config().getString("copy")).isEqualTo("test");
      assertThat(context.mode()).isEqualTo(Mode.PROD);
    }

    @Nested
    @Configure("name=nested")
    class Inner {
      @RepeatedTest(2)
      void nested(Client client) {
        assertThat(page(client)).isEqualTo("hello nested");
      }
    }
  }

  @Test
  void overridesGetAnApplicationThatLivesAsLongAsTheyApply() {
    passes(5, Map.of(), Layered.class);
    assertThat(EVENTS).containsExactly("+class", "+test", "-test", "+nested", "-nested", "-class");
  }

  @Subject
  @WithApp(value = CountingApp.class, scope = Scope.CLASS)
  @ExtendWith(MockitoExtension.class)
  static class Mocked {
    @Mock @Replace Greeter greeter;

    @RepeatedTest(2)
    void usesTheMock(Client client, Greeter injected) {
      when(greeter.greet()).thenReturn("mocked");
      assertThat(page(client)).isEqualTo("mocked app");
      verify(injected).greet();
    }
  }

  @Test
  void aMockOfEachTestGetsAnApplicationForEachTest() {
    passes(2, Map.of(), Mocked.class);
    assertThat(EVENTS).containsExactly("+app", "-app", "+app", "-app");
  }

  @Subject
  @WithApp(value = CountingApp.class, scope = Scope.RUN)
  static class StaticFake {
    @Replace static final Greeter FAKE = () -> "fake";

    @Test
    void usesTheFake(Client client) {
      assertThat(page(client)).isEqualTo("fake app");
    }
  }

  static class SameFake extends StaticFake {}

  @Subject
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  @WithApp(value = CountingApp.class, scope = Scope.RUN, config = "name=instance")
  static class OneInstance {
    @Replace Greeter fake;

    @BeforeAll
    void makesTheFake() {
      fake = () -> "late";
    }

    @RepeatedTest(2)
    void usesTheFake(Client client) {
      assertThat(page(client)).isEqualTo("late instance");
    }
  }

  @Test
  void replacementsThatOutliveATestLetTheApplicationBeShared() {
    passes(4, Map.of(), StaticFake.class, OneInstance.class, SameFake.class);
    assertThat(EVENTS).containsExactly("+app", "+instance", "-instance", "-app");
  }

  @Subject
  @WithServer(value = CountingApp.class, https = true)
  static class Injected {
    private final Client fromConstructor;

    Injected(Client client) {
      fromConstructor = client;
    }

    @Test
    void getsEverything(
        TestApp app,
        Application application,
        AppContext context,
        Server server,
        Client client,
        Greeter greeter,
        TestInfo info,
        @TempDir Path dir) {
      assertThat(server.url()).startsWith("https://").isEqualTo(app.url());
      assertThat(page(client)).isEqualTo("hello app");
      assertThat(client).isSameAs(fromConstructor).isNotSameAs(context.client());
      assertThat(greeter).isSameAs(application.component(Greeter.class));
      assertThat(context.mode()).isEqualTo(Mode.TEST);
    }
  }

  @Test
  void everyPartIsInjectedBesideJunitsOwnAndTheClientTrustsHttps() {
    passes(1, Map.of(), Injected.class);
  }

  @Subject
  @WithApp(CountingApp.class)
  static class Mistakes {
    Greeter unset;

    @Test
    @Configure("name")
    void setting() {}

    @Test
    @Replace("nothing")
    void name() {}

    @Test
    @Replace("unset")
    void value() {}

    @Test
    void server(Server server) {}
  }

  @Test
  void mistakesSayWhatToDo() {
    assertThat(failures(run(Map.of(), Mistakes.class)).toString())
        .contains(
            "must have the form path=value", "no such field", "unset is null", "use @WithServer");
  }
}

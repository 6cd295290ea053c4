package dev.understudy.spring;

import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.junit.StubsNamed;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Subjects.Subject;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

class SpringStubsTest {
  private static final List<Shop> STARTED = new CopyOnWriteArrayList<>();

  static class Shop {
    final String url;
    final ConfigurableApplicationContext context;

    Shop(@Value("${shop.url}") String url, ConfigurableApplicationContext context) {
      this.url = url;
      this.context = context;
      STARTED.add(this);
    }

    String price(String item) throws IOException {
      try (InputStream in = URI.create(url + "/prices/" + item).toURL().openStream()) {
        return new String(in.readAllBytes(), StandardCharsets.UTF_8);
      }
    }
  }

  /** Spring would keep them until the JVM ends. No two tests here share a cached context. */
  @AfterEach
  void closeContexts() {
    STARTED.forEach(shop -> shop.context.close());
    STARTED.clear();
  }

  @Subject
  // docs:start spring-test
  @SpringBootTest(classes = Shop.class)
  @WithStubs(setting = "shop.url")
  static class ShopTest {
    @Autowired Shop shop;

    @Test
    void asksForAPrice(Stubs stubs) throws IOException {
      stubs.on(Match.get("/prices/tea")).reply(200, Body.text("3.50"));

      assertThat(shop.price("tea")).isEqualTo("3.50");
    }
  }

  // docs:end spring-test

  @Subject
  @WithStubs(setting = "shop.url")
  @SpringBootTest(classes = Shop.class)
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  static class Alike {
    @RepeatedTest(2)
    void startsAfresh(StubServer server, @Autowired Shop shop) {
      assertThat(shop.url).isEqualTo(server.url());
      assertThat(server.stubs().size()).isZero();
      server.stubs().on(Match.any()).reply(200);
    }

    @Nested
    class Inside {
      @Test
      void inherits(StubServer server, @Autowired Shop shop) {
        assertThat(shop.url).isEqualTo(server.url());
      }
    }
  }

  @Test
  void classesShareOneContextWhoseServerStopsWithIt() {
    passes(4, Map.of(), ShopTest.class, Alike.class);
    assertThat(STARTED).hasSize(1);
    STARTED.get(0).context.close();
    assertThatThrownBy(() -> STARTED.get(0).price("tea")).isInstanceOf(ConnectException.class);
  }

  @Subject
  @WithStubs(name = "shop", setting = "shop.url")
  @WithStubs(name = "bank", setting = "bank.url")
  @SpringJUnitConfig(Shop.class)
  @DirtiesContext(classMode = DirtiesContext.ClassMode.BEFORE_EACH_TEST_METHOD)
  static class Dirty {
    @RepeatedTest(2)
    void findsBoth(
        @StubsNamed("shop") StubServer stubs,
        @StubsNamed("bank") StubServer bank,
        @Autowired Shop shop,
        @Value("${bank.url}") String bankUrl) {
      assertThat(shop.url).isEqualTo(stubs.url());
      assertThat(bankUrl).isEqualTo(bank.url()).isNotEqualTo(shop.url);
      assertThat(bank.stopped()).isNotDone();
    }
  }

  @Test
  void namedServersFollowAContextThatIsReplaced() {
    passes(2, Map.of(), Dirty.class);
    assertThat(STARTED).hasSizeGreaterThan(1);
  }

  @Subject
  @SpringJUnitConfig(Shop.class)
  @WithStubs(setting = "shop.url")
  static class Mistaken {
    @Autowired Shop shop;

    @Test
    void misses() {
      assertThatThrownBy(() -> shop.price("coffee")).isInstanceOf(IOException.class);
    }

    @Test
    @WithStubs(setting = "shop.url", failOnUnmatched = false)
    void lenient() {
      misses();
    }

    @Test
    @WithStubs(setting = "other.url")
    void tooLate() {}
  }

  @Test
  void aMissOrASettingThatCannotTakeEffectFailsTheTest() {
    assertThat(failures(run(Map.of(), Mistaken.class)))
        .satisfiesExactlyInAnyOrder(
            failure -> assertThat(failure).hasMessageContaining("/prices/coffee"),
            failure -> assertThat(failure).hasMessageContainingAll("other.url", "test class"));
  }

  @Subject
  @SpringJUnitConfig(Object.class)
  @WithStubs(setting = "shop.url")
  static class Plain {
    @Test
    void nothing() {}
  }

  @Test
  void withoutThisModuleTheSettingIsRefused() {
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(
        new ClassLoader(usual) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            return name.endsWith("FixtureContainer")
                ? Collections.emptyEnumeration()
                : super.getResources(name);
          }
        });
    try {
      assertThat(failures(run(Map.of(), Plain.class)))
          .singleElement()
          .asString()
          .contains("add dev.understudy:understudy-spring");
    } finally {
      thread.setContextClassLoader(usual);
    }
  }
}

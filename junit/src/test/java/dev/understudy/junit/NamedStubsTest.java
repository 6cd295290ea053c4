package dev.understudy.junit;

import static dev.understudy.testing.Subjects.PARALLEL;
import static dev.understudy.testing.Subjects.failures;
import static dev.understudy.testing.Subjects.passes;
import static dev.understudy.testing.Subjects.run;
import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Subjects.Subject;
import java.util.Map;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class NamedStubsTest {
  // docs:start named-stubs
  @Test
  @WithStubs(name = "shop")
  @WithStubs(name = "bank")
  void eachServerHasItsOwnStubs(@StubsNamed("shop") Stubs shop, @StubsNamed("bank") Stubs bank) {
    shop.on(Match.get("/stock")).reply(200);

    assertThat(shop.size()).isEqualTo(1);
    assertThat(bank.size()).isZero();
  }

  // docs:end named-stubs

  @Subject
  @WithApp(WithStubsTest.Relay.class)
  @WithStubs(name = "shop", setting = "shop.url", scope = Scope.RUN)
  @WithStubs(name = "bank", setting = "bank.url", scope = Scope.RUN)
  static class Shared {
    @RepeatedTest(4)
    void findsBoth(
        @StubsNamed("shop") StubServer shop, @StubsNamed("bank") StubServer bank, Config config) {
      assertThat(config.getString("shop.url")).isEqualTo(shop.url()).isNotEqualTo(bank.url());
      assertThat(config.getString("bank.url")).isEqualTo(bank.url());
      assertThat(bank.stubs().size()).isZero();
      bank.stubs().on(Match.any()).reply(200);
    }

    @Test
    @WithStubs(name = "bank", value = "src/test/resources/stubs")
    void replacesOneByName(@StubsNamed("shop") Stubs shop, @StubsNamed("bank") Stubs bank) {
      assertThat(shop.size()).isZero();
      assertThat(bank.size()).isEqualTo(1);
    }
  }

  @Test
  void anApplicationGetsEachUrlAndParallelTestsTakeTurns() {
    passes(5, PARALLEL, Shared.class);
  }

  @Subject
  @WithStubs(name = "shop")
  @WithStubs(name = "bank")
  static class Mistaken {
    @Test
    void misses(@StubsNamed("shop") Client shop, @StubsNamed("bank") Client bank) {
      shop.url("/stock").get().join();
      bank.url("/balance").get().join();
    }

    @Test
    void unnamed(Stubs stubs) {}

    @Test
    void misnamed(@StubsNamed("post") Stubs stubs) {}

    @Test
    @WithStubs
    @WithStubs
    void twice() {}
  }

  @Test
  void failuresNameTheServers() {
    assertThat(failures(run(Map.of(), Mistaken.class)))
        .map(Throwable::getMessage)
        .satisfiesExactlyInAnyOrder(
            text ->
                assertThat(text).containsSubsequence("\"bank\"", "/balance", "\"shop\"", "/stock"),
            text -> assertThat(text).endsWith("one of the names [\"bank\", \"shop\"]"),
            text -> assertThat(text).endsWith("one of the names [\"bank\", \"shop\"]"),
            text -> assertThat(text).contains("two @WithStubs"));
  }
}

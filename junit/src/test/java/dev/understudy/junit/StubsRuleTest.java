package dev.understudy.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.ClassRule;
import org.junit.Rule;
import org.junit.Test;
import org.junit.runner.JUnitCore;
import org.junit.runner.Result;

class StubsRuleTest {
  private static final Set<StubServer> SEEN = ConcurrentHashMap.newKeySet();

  // docs:start junit4-rule
  public static class PricesTest {
    @Rule public final StubsRule shop = new StubsRule();

    @Test
    public void asksForAPrice() {
      shop.stubs().on(Match.get("/prices/tea")).reply(200, Body.text("3.50"));

      assertThat(shop.client().url("/prices/tea").get().join().body().text()).isEqualTo("3.50");
    }
  }

  // docs:end junit4-rule

  public static class Shared {
    @ClassRule @Rule public static final StubsRule SHOP = new StubsRule();

    @Test
    public void misses() {
      startsAfresh();
      SHOP.client().url("/coffee").get().join();
    }

    @Test
    public void startsAfresh() {
      SEEN.add(SHOP.server());
      assertThat(SHOP.stubs().size()).isZero();
      SHOP.stubs().on(Match.get("/tea")).reply(200);
    }
  }

  public static class ClassRuleAlone {
    @ClassRule public static final StubsRule SHOP = new StubsRule();

    @Test
    public void misses() {
      SHOP.client().url("/cocoa").get().join();
    }
  }

  public static class Failing {
    @Rule public final StubsRule shop = new StubsRule();

    @Test
    public void missesAndFails() {
      assertThat(shop.client().url("/juice").get().join().status()).isEqualTo(200);
    }
  }

  @org.junit.jupiter.api.Test
  void eachTestStartsAfreshAndAMissFailsIt() {
    Result result = JUnitCore.runClasses(PricesTest.class, Shared.class, ClassRuleAlone.class);

    assertThat(result.getRunCount()).isEqualTo(4);
    assertThat(result.getFailures())
        .satisfiesExactly(
            failure -> assertThat(failure.toString()).contains("misses(", "/coffee"),
            failure -> assertThat(failure.toString()).contains("/cocoa"));
    assertThat(SEEN).singleElement().satisfies(server -> assertThat(server.stopped()).isDone());
    assertThatThrownBy(Shared.SHOP::url).hasMessageContaining("not running");
  }

  @org.junit.jupiter.api.Test
  void aFailedTestShowsItsMissToo() {
    Throwable failure = JUnitCore.runClasses(Failing.class).getFailures().get(0).getException();

    assertThat(failure).hasMessageContaining("404");
    assertThat(failure.getSuppressed()).singleElement().asString().contains("/juice");
  }
}

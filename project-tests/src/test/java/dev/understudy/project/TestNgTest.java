package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.junit.StubsFixture;
import dev.understudy.stubs.Match;
import org.testng.TestListenerAdapter;
import org.testng.TestNG;
import org.testng.annotations.AfterClass;
import org.testng.annotations.AfterMethod;
import org.testng.annotations.BeforeClass;
import org.testng.annotations.BeforeMethod;
import org.testng.annotations.Test;

/** The plain fixture, under a framework other than JUnit. */
class TestNgTest {
  // docs:start testng-fixture
  public static class PricesTest {
    StubsFixture shop;

    @BeforeClass
    public void start() {
      shop = StubsFixture.builder().start();
    }

    @BeforeMethod
    public void reset() {
      shop.reset();
    }

    @AfterMethod
    public void verify() {
      shop.verify();
    }

    @AfterClass(alwaysRun = true)
    public void stop() {
      shop.close();
    }

    @Test
    public void asksForAPrice() {
      shop.stubs().on(Match.get("/prices/tea")).reply(200, Body.text("3.50"));

      assertThat(shop.client().url("/prices/tea").get().join().body().text()).isEqualTo("3.50");
    }
  }

  // docs:end testng-fixture

  public static class Missing extends PricesTest {
    @Test(priority = 1)
    public void misses() {
      shop.client().url("/prices/coffee").get().join();
    }
  }

  @org.junit.jupiter.api.Test
  void aMissFailsTheRun() {
    TestNG runner = new TestNG(false);
    TestListenerAdapter results = new TestListenerAdapter();
    runner.setVerbose(0);
    runner.addListener(results);
    runner.setTestClasses(new Class<?>[] {Missing.class});
    runner.run();

    assertThat(results.getPassedTests()).hasSize(2);
    assertThat(results.getConfigurationFailures())
        .singleElement()
        .satisfies(failure -> assertThat(failure.getThrowable()).hasMessageContaining("coffee"));
  }
}

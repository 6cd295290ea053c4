package dev.understudy.junit;

import dev.understudy.client.Client;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import org.jspecify.annotations.Nullable;
import org.junit.rules.TestRule;
import org.junit.runner.Description;
import org.junit.runners.model.Statement;

/**
 * A {@link StubsFixture} for JUnit 4. As a {@code Rule} it gives each test a server, and fails the
 * test if a call matched no stub or could not be recorded. On a static field that is both a {@code
 * ClassRule} and a {@code Rule}, the tests take turns with one server, which is reset for each.
 */
@SuppressWarnings("exports") // Whoever uses it has JUnit 4.
public final class StubsRule implements TestRule {
  private final StubsFixture.Builder settings;
  private final Object turn = new Object();
  private volatile @Nullable StubsFixture running;
  private volatile boolean verifiedEachTest;

  /** A server without a folder, on a free port. */
  public StubsRule() {
    this(StubsFixture.builder());
  }

  /** A server with these settings. */
  public StubsRule(StubsFixture.Builder settings) {
    this.settings = settings;
  }

  @Override
  public Statement apply(Statement base, Description description) {
    return new Statement() {
      @Override
      public void evaluate() throws Throwable {
        if (description.isSuite()) {
          serve(base, false);
          return;
        }
        synchronized (turn) {
          StubsFixture shared = running;
          if (shared == null) {
            serve(base, true);
          } else {
            shared.reset();
            runAndVerify(base, shared);
          }
        }
      }
    };
  }

  private void serve(Statement base, boolean oneTest) throws Throwable {
    try (StubsFixture fixture = settings.start()) {
      running = fixture;
      if (oneTest) {
        runAndVerify(base, fixture);
      } else {
        base.evaluate();
        // As a class rule alone, nothing has checked the calls yet.
        if (!verifiedEachTest) {
          fixture.verify();
        }
      }
    } finally {
      running = null;
    }
  }

  /** A miss is often why the test failed, so it is reported along with the failure. */
  private void runAndVerify(Statement test, StubsFixture fixture) throws Throwable {
    verifiedEachTest = true;
    Verification verification = fixture::verify;
    try (verification) {
      test.evaluate();
    }
  }

  private interface Verification extends AutoCloseable {
    @Override
    void close();
  }

  private StubsFixture fixture() {
    StubsFixture fixture = running;
    if (fixture == null) {
      throw new IllegalStateException(
          "The stub server is not running; annotate the field with @Rule, and use it in the test or in @Before");
    }
    return fixture;
  }

  /** The server. */
  public StubServer server() {
    return fixture().server();
  }

  /** The server's stubs and journal. */
  public Stubs stubs() {
    return fixture().stubs();
  }

  /** The server's URL, without a final slash. */
  public String url() {
    return fixture().url();
  }

  /** A client whose relative URLs go to the server. */
  public Client client() {
    return fixture().client();
  }
}

package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.reactivestreams.tck.TestEnvironment;
import org.reactivestreams.tck.flow.FlowPublisherVerification;
import org.reactivestreams.tck.flow.FlowSubscriberBlackboxVerification;

/**
 * The rules of the Reactive Streams TCK, which is written for TestNG, as JUnit tests. A rule that
 * the TCK would skip fails here.
 */
final class TckRules {
  /** The longest wait for a signal that must come. */
  private static final long TIMEOUT_MILLIS = 20_000;

  /** How long to watch for a signal that must not come. Load cannot make this fail. */
  private static final long QUIET_MILLIS = 10;

  /**
   * Rules that the TCK has no test for, and two optional ones: several subscribers to one stream,
   * and the wording of an error message.
   */
  private static final String LEFT_OUT = "untested_.*|optional_spec(111|309)_.*";

  private TckRules() {}

  /** The rules for publishers of a given number of items, and for one that fails at once. */
  static <T> Stream<DynamicTest> publisher(
      LongFunction<Flow.Publisher<T>> ofLength, Supplier<Flow.Publisher<T>> failed) {
    return rules(FlowPublisherVerification.class)
        .map(rule -> dynamicTest(rule.getName(), () -> verify(rule, ofLength, failed)));
  }

  private static <T> void verify(
      Method rule, LongFunction<Flow.Publisher<T>> ofLength, Supplier<Flow.Publisher<T>> failed)
      throws Throwable {
    // Rule 3.13 sleeps for a fixed time before it looks for garbage, so a busy machine needs more.
    for (long gcMillis = QUIET_MILLIS; ; gcMillis *= 10) {
      try {
        run(
            rule,
            new FlowPublisherVerification<T>(environment(), gcMillis) {
              @Override
              public Flow.Publisher<T> createFlowPublisher(long items) {
                return ofLength.apply(items);
              }

              @Override
              public Flow.Publisher<T> createFailedFlowPublisher() {
                return failed.get();
              }
            });
        return;
      } catch (AssertionError e) {
        if (!rule.getName().contains("spec313") || gcMillis * 10 > TIMEOUT_MILLIS) {
          throw e;
        }
      }
    }
  }

  /** The rules for subscribers that ask for items by themselves. */
  static Stream<DynamicTest> subscriber(Supplier<Flow.Subscriber<ByteBuffer>> create) {
    return rules(FlowSubscriberBlackboxVerification.class)
        .map(rule -> dynamicTest(rule.getName(), () -> verify(rule, create)));
  }

  private static void verify(Method rule, Supplier<Flow.Subscriber<ByteBuffer>> create)
      throws Throwable {
    FlowSubscriberBlackboxVerification<ByteBuffer> verification =
        new FlowSubscriberBlackboxVerification<>(environment()) {
          @Override
          public Flow.Subscriber<ByteBuffer> createFlowSubscriber() {
            return create.get();
          }

          @Override
          public ByteBuffer createElement(int number) {
            return ByteBuffer.wrap(new byte[] {(byte) number});
          }
        };
    verification.startPublisherExecutorService();
    try {
      run(rule, verification);
    } finally {
      verification.shutdownPublisherExecutorService();
    }
  }

  private static Stream<Method> rules(Class<?> verification) {
    List<Method> rules =
        Arrays.stream(verification.getMethods())
            .filter(method -> method.isAnnotationPresent(org.testng.annotations.Test.class))
            .filter(method -> !method.getName().matches(LEFT_OUT))
            .sorted(Comparator.comparing(Method::getName))
            .toList();
    assertThat(rules).isNotEmpty();
    return rules.stream();
  }

  private static void run(Method rule, Object verification) throws Throwable {
    try {
      rule.invoke(verification);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private static TestEnvironment environment() {
    return new TestEnvironment(TIMEOUT_MILLIS, QUIET_MILLIS, QUIET_MILLIS) {
      /** Some rules would sleep for the whole timeout. */
      @Override
      public void verifyNoAsyncErrors(long delay) {
        super.verifyNoAsyncErrors(QUIET_MILLIS);
      }
    };
  }
}

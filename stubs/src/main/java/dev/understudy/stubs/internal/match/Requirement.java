package dev.understudy.stubs.internal.match;

import java.util.List;
import java.util.function.Consumer;

/**
 * Something that is true of everything that a matcher accepts: the probe finds this key in it. An
 * index files a stub under one of these, and runs each probe once for all the stubs that share it.
 *
 * @param <T> what is matched: a request, or one of its values
 */
public record Requirement<T>(Probe<T> probe, Object key) {
  /** Reads keys from a request or a value. Probes that are equal find the same keys. */
  public interface Probe<T> {
    /**
     * Gives each key to the sink, perhaps more than once.
     *
     * @throws dev.understudy.http.LimitExceededException as matching would
     */
    void find(T input, Consumer<Object> sink);

    /** Whether it looks at a request's body. */
    default boolean needsBody() {
      return false;
    }
  }

  /** Picks the values that an operator is applied to. Equal selectors pick the same values. */
  interface Selector<T> {
    List<MatchInput> select(T input);

    default boolean needsBody() {
      return false;
    }
  }

  /** What follows if one of the selected values has to match the operator. */
  static <T> List<Requirement<T>> ofAny(Selector<T> values, ValueMatcher operator) {
    return operator.requirements().stream()
        .map(inner -> new Requirement<>(new NestedProbe<>(values, inner.probe()), inner.key()))
        .toList();
  }

  private record NestedProbe<T>(Selector<T> values, Probe<MatchInput> inner) implements Probe<T> {
    @Override
    public void find(T input, Consumer<Object> sink) {
      for (MatchInput value : values.select(input)) {
        inner.find(value, sink);
      }
    }

    @Override
    public boolean needsBody() {
      return values.needsBody();
    }
  }
}

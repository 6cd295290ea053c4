package dev.understudy.stubs.internal.template;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Remembers compiled expressions. They may come from requests, so it is bounded. Thread-safe. */
final class ExpressionCache<T> {
  private static final int MAX_ENTRIES = 1024;
  private static final int MAX_LENGTH = 1024;

  private final Map<String, T> compiled = new ConcurrentHashMap<>();
  private final Function<String, T> compiler;

  ExpressionCache(Function<String, T> compiler) {
    this.compiler = compiler;
  }

  T get(String expression) {
    T known = compiled.get(expression);
    if (known != null) {
      return known;
    }
    T fresh = compiler.apply(expression);
    if (expression.length() <= MAX_LENGTH) {
      if (compiled.size() >= MAX_ENTRIES) {
        compiled.clear();
      }
      compiled.put(expression, fresh);
    }
    return fresh;
  }
}

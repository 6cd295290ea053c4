package dev.understudy.http.internal.redact;

import java.util.List;

/** Finds known secrets wherever they stand. */
final class KnownValueFinder implements WindowScrubber.Finder {
  private final Redactor redactor;
  private final List<String> values;

  KnownValueFinder(Redactor redactor) {
    this.redactor = redactor;
    this.values = redactor.values();
  }

  @Override
  public WindowScrubber.Search in(String window) {
    int[] next = values.stream().mapToInt(window::indexOf).toArray();
    return from -> {
      int first = -1;
      for (int i = 0; i < next.length; i++) {
        if (next[i] >= 0 && next[i] < from) {
          next[i] = window.indexOf(values.get(i), from);
        }
        if (next[i] >= 0 && (first < 0 || next[i] < next[first])) {
          first = i;
        }
      }
      if (first < 0) {
        return null;
      }
      String value = values.get(first);
      return new WindowScrubber.Found(
          next[first], next[first] + value.length(), () -> redactor.replaceKnown(value));
    };
  }
}

package dev.understudy.http.internal.redact;

import java.util.List;

/** Replaces known secrets wherever they stand. */
final class ValueScrubber implements Scrubber {
  private static final int BLOCK = 64 * 1024;

  private final Redactor redactor;
  private final Scrubber out;
  private final List<String> values;
  private final StringBuilder held = new StringBuilder();
  private final int longest;

  ValueScrubber(Redactor redactor, Scrubber out) {
    this.redactor = redactor;
    this.out = out;
    this.values = redactor.values();
    this.longest = values.isEmpty() ? 0 : values.get(0).length();
  }

  static String apply(String text, Redactor redactor) {
    return Scrubber.apply(text, out -> new ValueScrubber(redactor, out));
  }

  @Override
  public void put(char c) {
    held.append(c);
    if (held.length() >= BLOCK + longest) {
      release(BLOCK);
    }
  }

  @Override
  public void end() {
    release(held.length());
    out.end();
  }

  /** Passes on everything that starts before {@code limit}. */
  private void release(int limit) {
    String text = held.toString();
    int[] next = values.stream().mapToInt(text::indexOf).toArray();
    int at = 0;
    while (at < limit) {
      int first = -1;
      for (int i = 0; i < next.length; i++) {
        if (next[i] >= 0 && next[i] < at) {
          next[i] = text.indexOf(values.get(i), at);
        }
        if (next[i] >= 0 && next[i] < (first < 0 ? limit : next[first])) {
          first = i;
        }
      }
      if (first < 0) {
        out.put(text.substring(at, limit));
        at = limit;
      } else {
        out.put(text.substring(at, next[first]));
        out.put(redactor.replace());
        at = next[first] + values.get(first).length();
      }
    }
    held.delete(0, at);
  }
}

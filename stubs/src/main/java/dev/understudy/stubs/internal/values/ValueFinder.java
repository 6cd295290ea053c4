package dev.understudy.stubs.internal.values;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds any of a set of long values in a text, in any spelling, where it is not part of a longer
 * word. Its speed does not depend on how many there are. Searching is safe during a change.
 */
final class ValueFinder {
  private static final int PREFIX = ValueShapes.DISTINCTIVE;
  private static final int FILTER_MASK = (1 << 16) - 1;

  /** A value found in a text, and the spelling in which it stands there. */
  record Hit(int start, int end, String value, Spelling spelling) {}

  private record Spelled(String value, Spelling spelling) {}

  private final Map<String, Spelled> spellings = new ConcurrentHashMap<>();

  /** By the hash of a spelling's first characters, a bit for its length modulo 64. */
  private final Map<Integer, Long> lengths = new ConcurrentHashMap<>();

  private volatile int longest;

  synchronized void add(String value) {
    spell(value)
        .forEach(
            (text, spelling) -> {
              spellings.put(text, new Spelled(value, spelling));
              lengths.merge(prefixHash(text, 0), 1L << text.length(), (a, b) -> a | b);
              longest = Math.max(longest, text.length());
            });
  }

  void remove(String value) {
    spell(value).keySet().forEach(spellings::remove);
  }

  private static Map<String, Spelling> spell(String value) {
    if (ValueShapes.isWord(value, "-._")) {
      return Map.of(value, Spelling.PLAIN);
    }
    Map<String, Spelling> spelled = new HashMap<>();
    spelled.put(value, Spelling.PLAIN);
    for (Spelling spelling : List.of(Spelling.QUERY, Spelling.XML, Spelling.JSON_TEXT)) {
      spelled.putIfAbsent(spelling.encode(value), spelling);
    }
    String query = Spelling.QUERY.encode(value);
    spelled.putIfAbsent(query.replace("%20", "+"), Spelling.QUERY);
    spelled.putIfAbsent(query.replace("%2F", "/"), Spelling.QUERY);
    String json = Spelling.JSON_TEXT.encode(value);
    spelled.putIfAbsent(json.replace("/", "\\/"), Spelling.JSON_TEXT);
    spelled.putIfAbsent(json.replace("=", "\\u003d"), Spelling.JSON_TEXT);
    return spelled;
  }

  private static int prefixHash(String text, int start) {
    int hash = 0;
    for (int i = start; i < start + PREFIX; i++) {
      hash = hash * 31 + text.charAt(i);
    }
    return hash & FILTER_MASK;
  }

  /** The longest value at each position, left to right, without overlaps. */
  List<Hit> find(String text) {
    List<Hit> hits = new ArrayList<>();
    int at = spellings.isEmpty() ? text.length() : 0;
    while (at + PREFIX <= text.length()) {
      Hit hit = hitAt(text, at);
      if (hit != null) {
        hits.add(hit);
      }
      at = hit == null ? nextStart(text, at) : hit.end();
    }
    return hits;
  }

  private @Nullable Hit hitAt(String text, int start) {
    long candidates = lengths.getOrDefault(prefixHash(text, start), 0L);
    for (int length = Math.min(longest, text.length() - start);
        candidates != 0 && length >= PREFIX;
        length--) {
      int end = start + length;
      if ((candidates & (1L << length)) != 0 && !(isWord(text, end - 1) && isWord(text, end))) {
        Spelled found = spellings.get(text.substring(start, end));
        if (found != null) {
          return new Hit(start, end, found.value(), found.spelling());
        }
      }
    }
    return null;
  }

  /** Skips a word. An escape, such as {@code %2F} or {@code \n}, is a word of its own. */
  private static int nextStart(String text, int start) {
    char before = start == 0 ? ' ' : text.charAt(start - 1);
    int limit =
        switch (before) {
          case '%' -> start + 2;
          case '\\' -> start + (text.charAt(start) == 'u' ? 5 : 1);
          default -> text.length();
        };
    int at = start;
    while (at < limit && isWord(text, at)) {
      at++;
    }
    return Math.max(at, start + 1);
  }

  private static boolean isWord(String text, int at) {
    return at >= 0 && at < text.length() && Character.isLetterOrDigit(text.charAt(at));
  }
}

package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.internal.text.PercentEncoding;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A bounded set of secret values seen so far, to find them again where they appear without a name.
 */
public final class KnownSecrets {
  /** Shorter values turn up in innocent text too often. */
  private static final int SHORTEST = 8;

  private static final int LONGEST = 8192;
  private static final int MOST = 128;

  private final Map<String, List<String>> spellings = new LinkedHashMap<>();
  private final Set<String> ids = new HashSet<>();
  private final boolean forgetsOldest;

  private KnownSecrets(boolean forgetsOldest) {
    this.forgetsOldest = forgetsOldest;
  }

  /** A set that evicts its oldest value when full. */
  public static KnownSecrets latest() {
    return new KnownSecrets(true);
  }

  /** A set that ignores new values when full. */
  static KnownSecrets first() {
    return new KnownSecrets(false);
  }

  synchronized void add(String value) {
    if (!spellings.containsKey(value)
        && ((spellings.size() >= MOST && !forgetsOldest) || !isDistinctive(value))) {
      return;
    }
    List<String> known = spellings.remove(value);
    spellings.put(value, known == null ? spell(value) : known);
    if (spellings.size() > MOST) {
      String oldest = spellings.keySet().iterator().next();
      spellings.remove(oldest);
      ids.remove(oldest);
    }
  }

  /** Notes that a known value names something, such as a cart, and is no credential. */
  synchronized void markAsId(String value) {
    if (spellings.containsKey(value)) {
      ids.add(value);
    }
  }

  synchronized boolean isId(String value) {
    return ids.contains(value);
  }

  /** Leaves out values whose replacement could break a JSON number or a field name ("password"). */
  private static boolean isDistinctive(String value) {
    return value.length() >= SHORTEST
        && value.length() <= LONGEST
        && !value.contains(Redactor.MASK)
        && !value.contains(Redactor.ANY)
        && value.chars().anyMatch(Character::isLetter)
        && !(value.matches("[A-Za-z_]{1,13}") && Secrets.isSecretField(value));
  }

  private static List<String> spell(String value) {
    return Stream.of(
            value,
            PercentEncoding.encode(value),
            PercentEncoding.decode(value, ISO_8859_1),
            value.replace("/", "\\/"),
            value.replace("\\/", "/"))
        .filter(spelling -> spelling.length() >= SHORTEST)
        .distinct()
        .toList();
  }

  /** Each value as it is, and as URLs and JSON spell it. */
  synchronized List<String> spellings() {
    return spellings.values().stream().flatMap(List::stream).toList();
  }
}

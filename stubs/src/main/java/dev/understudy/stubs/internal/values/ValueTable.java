package dev.understudy.stubs.internal.values;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The new values that have taken recorded ones' places, for later requests and answers. It forgets
 * the oldest beyond {@link #MOST_ENTRIES}. Thread-safe; look-ups take no lock.
 */
public final class ValueTable {
  public static final int MOST_ENTRIES = 10_000;
  static final int LONGEST_VALUE = 512;
  private static final int MOST_COMPANIONS = 16;

  /**
   * One new value.
   *
   * @param first what stands for {@code old} in stubs that several recorded calls share
   * @param field for a short value, the name of the one field in which it counts; otherwise empty
   * @param label what reports call it
   * @param supersedes whether it also takes the place of the other values that share {@code first}
   * @param number higher for a newer entry
   * @param companions for an ID, the new values that came in calls with it, by the recorded ones
   */
  public record Entry(
      String value,
      String old,
      String first,
      String field,
      String label,
      boolean supersedes,
      long number,
      Map<String, String> companions) {
    /** Tells it from all others. */
    public String key() {
      return field.isEmpty() ? value : field + "=" + value;
    }

    String oldKey() {
      return field.isEmpty() ? old : field + "=" + old;
    }

    /** Whether a call that has this value is about one thing, which is not so for a time. */
    boolean isId() {
      return field.isEmpty() && TimeValue.parse(value).isEmpty();
    }

    /** The companions' recorded values, without the short ones, whose keys are field=value. */
    List<String> longCompanions() {
      return companions.keySet().stream()
          .filter(key -> key.length() - key.indexOf('=') > ValueShapes.DISTINCTIVE)
          .toList();
    }

    Entry withCompanions(Map<String, String> more) {
      Map<String, String> all = new HashMap<>(companions);
      more.forEach(
          (key, other) -> {
            if (!key.equals(old) && (all.size() < MOST_COMPANIONS || all.containsKey(key))) {
              all.put(key, other);
            }
          });
      return new Entry(value, old, first, field, label, supersedes, number, Map.copyOf(all));
    }
  }

  private final Map<String, Entry> byNew = new ConcurrentHashMap<>();
  private final Map<String, Entry> byOld = new ConcurrentHashMap<>();
  private final Map<String, Entry> superseding = new ConcurrentHashMap<>();
  private final Set<String> oldestFirst = new LinkedHashSet<>();
  private final AtomicLong lastNumber = new AtomicLong();
  private volatile ValueFinder finder = new ValueFinder();
  private volatile boolean hasShort;

  public ValueTable() {}

  public boolean isEmpty() {
    return byNew.isEmpty();
  }

  /** Adds an entry, and returns the keys of those that made room for it. */
  public synchronized List<String> put(Entry entry) {
    lastNumber.accumulateAndGet(entry.number(), Math::max);
    Entry replaced = byNew.put(entry.key(), entry);
    if (replaced != null && !replaced.old().equals(entry.old())) {
      forgetOld(replaced);
    }
    oldestFirst.remove(entry.key());
    oldestFirst.add(entry.key());
    byOld.merge(entry.oldKey(), entry, ValueTable::newer);
    if (entry.supersedes()) {
      superseding.merge(entry.first(), entry, ValueTable::newer);
    }
    if (entry.field().isEmpty()) {
      finder.add(entry.old());
    } else {
      hasShort = true;
    }
    if (oldestFirst.size() <= MOST_ENTRIES) {
      return List.of();
    }
    String oldest = oldestFirst.iterator().next();
    remove(oldest);
    return List.of(oldest);
  }

  private static Entry newer(Entry one, Entry other) {
    return one.number() > other.number() ? one : other;
  }

  public synchronized void remove(String key) {
    oldestFirst.remove(key);
    Entry entry = byNew.remove(key);
    if (entry != null) {
      forgetOld(entry);
    }
  }

  private void forgetOld(Entry entry) {
    superseding.remove(entry.first(), entry);
    if (byOld.remove(entry.oldKey(), entry) && entry.field().isEmpty()) {
      finder.remove(entry.old());
    }
  }

  public synchronized void clear() {
    byNew.clear();
    byOld.clear();
    superseding.clear();
    oldestFirst.clear();
    finder = new ValueFinder();
    hasShort = false;
  }

  public List<Entry> entries() {
    return List.copyOf(byNew.values());
  }

  /**
   * The entries to put after a call.
   *
   * @param used the entries of earlier calls whose new values it has
   */
  List<Entry> entriesFor(List<Replacement> replacements, Collection<Entry> used) {
    Map<String, Entry> changed = new LinkedHashMap<>();
    Map<String, String> brought = new LinkedHashMap<>();
    for (Replacement replacement : replacements) {
      Entry entry = entryFor(replacement);
      if (entry != null) {
        Entry current = newest(entry.oldKey());
        if (!entry.value().equals(current == null ? entry.old() : current.value())) {
          changed.put(entry.key(), entry);
        }
        if (brought.size() <= MOST_COMPANIONS) {
          brought.put(entry.oldKey(), entry.value());
          if (entry.field().isEmpty()) {
            brought.putIfAbsent(entry.first(), entry.value());
          }
        }
      }
    }
    for (Entry known : used) {
      if (known.isId() && !known.withCompanions(brought).equals(known)) {
        changed.putIfAbsent(known.key(), known);
      }
    }
    return changed.values().stream()
        .map(entry -> entry.isId() ? entry.withCompanions(brought) : entry)
        .toList();
  }

  /** Null if later calls have no use for it. */
  private @Nullable Entry entryFor(Replacement replacement) {
    Entry known = byNewValue(replacement.value());
    String field = replacement.isShort() ? replacement.field().scope() : "";
    Entry entry =
        new Entry(
            replacement.value(),
            replacement.old(),
            replacement.first(),
            field,
            replacement.field().label(),
            replacement.kind() == ValueKind.NONCE && field.isEmpty(),
            lastNumber.incrementAndGet(),
            known != null && known.old().equals(replacement.old()) ? known.companions() : Map.of());
    return !replacement.kind().lasts()
            || Math.max(entry.value().length(), entry.old().length()) > LONGEST_VALUE
        ? null
        : entry;
  }

  @Nullable Entry byNewValue(String value) {
    return value.length() < ValueShapes.DISTINCTIVE ? null : byNew.get(value);
  }

  /** The entry for a field's value, long or short. */
  @Nullable Entry byNewValue(Field field) {
    Entry entry = byNewValue(field.value());
    return entry == null && hasShort ? byNew.get(field.scope() + "=" + field.value()) : entry;
  }

  @Nullable Entry newest(String old) {
    Entry entry = byOld.get(old);
    return entry == null || !entry.supersedes()
        ? entry
        : superseding.getOrDefault(entry.first(), entry);
  }

  @Nullable Entry newestShort(Field field) {
    return hasShort ? newest(field.scope() + "=" + field.value()) : null;
  }

  boolean hasShort() {
    return hasShort;
  }

  ValueFinder finder() {
    return finder;
  }

  /** Of the values that share a stub, the one whose turn it is. */
  String leastRecent(ChangingValue value, Field field) {
    String chosen = value.value();
    for (String other : value.others()) {
      if (lastUse(other, field) < lastUse(chosen, field)) {
        chosen = other;
      }
    }
    return chosen;
  }

  /** The number of the newest entry for a recorded value, or 0. */
  long lastUse(String old, Field field) {
    Entry entry =
        byOld.get(old.length() < ValueShapes.DISTINCTIVE ? field.scope() + "=" + old : old);
    return entry == null ? 0 : entry.number();
  }

  @Nullable String recordedSpelling(Field field, boolean first) {
    Entry entry = byNewValue(field.value());
    if (entry == null || entry.old().equals(entry.value())) {
      return null;
    }
    String old = first ? entry.first() : entry.old();
    // Callers differ in what they escape, so the recorded value is escaped if the new one is.
    boolean isBare =
        field.raw().equals(field.value())
            && !field.spelling().encode(field.value()).equals(field.value());
    return isBare && !field.spelling().isJsonValue() ? old : field.spelling().encode(old);
  }

  /**
   * A message that uses new values from earlier calls, as it was recorded. Null if it uses none.
   *
   * @param first whether to take the first of the recorded values that share a stub
   * @param labels receives the names of the fields
   */
  public @Nullable MessageFields restore(MessageFields message, boolean first, Set<String> labels) {
    Set<String> found = new LinkedHashSet<>();
    MessageFields restored =
        message.rewrite(
            field -> {
              String old = recordedSpelling(field, first);
              if (old != null) {
                found.add(field.label());
              }
              return old;
            },
            Comparator.comparingInt(asSent -> 0));
    labels.addAll(found);
    return found.isEmpty() ? null : restored;
  }
}

package dev.understudy.stubs.internal.match;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Gives each expected item of a JSON array an actual item of its own, in any order. This is
 * bipartite matching by augmenting paths. An item is compared only with those that share its
 * literal values, so arrays of distinct items take linear time.
 */
final class ArrayPairing {
  private static final int FREE = -1;

  /** The actual items that agree in some literal values. */
  private static final class Group {
    final List<Integer> items = new ArrayList<>(1);

    /** All before this position are taken, and an item that is taken stays so. */
    int firstFree;
  }

  private final List<?> expected;
  private final List<?> actual;
  private final BiPredicate<@Nullable Object, @Nullable Object> fits;

  /** By the paths at which an expected item has literals, and then by the hash of those. */
  private final Map<List<List<Object>>, Map<Integer, Group>> groups = new HashMap<>();

  private final List<Group> candidates = new ArrayList<>();

  /** For an expected item, the positions in its group that it fits; filled when needed. */
  private final Map<Integer, BitSet> edges = new HashMap<>();

  /** For each actual item, the expected item that has it. */
  private final int[] owner;

  /** For each expected item, the actual item that it has. */
  private final int[] partner;

  ArrayPairing(
      List<?> expected, List<?> actual, BiPredicate<@Nullable Object, @Nullable Object> fits) {
    this.expected = expected;
    this.actual = actual;
    this.fits = fits;
    this.owner = new int[actual.size()];
    this.partner = new int[expected.size()];
    Arrays.fill(owner, FREE);
    Arrays.fill(partner, FREE);
  }

  /** Whether every expected item gets a partner. */
  boolean isComplete() {
    for (int item = 0; item < expected.size(); item++) {
      if (!pairNext()) {
        return false;
      }
    }
    return true;
  }

  /** The indexes of the expected items that are left without a partner. */
  List<Integer> unpaired() {
    List<Integer> left = new ArrayList<>();
    for (int item = 0; item < expected.size(); item++) {
      if (!pairNext()) {
        left.add(item);
      }
    }
    return left;
  }

  boolean isTaken(int actualIndex) {
    return owner[actualIndex] != FREE;
  }

  private boolean pairNext() {
    int item = candidates.size();
    candidates.add(groupOf(expected.get(item)));
    return takeFree(item) || displace(item);
  }

  private boolean takeFree(int item) {
    Group group = candidates.get(item);
    while (group.firstFree < group.items.size() && isTaken(group.items.get(group.firstFree))) {
      group.firstFree++;
    }
    for (int other : group.items.subList(group.firstFree, group.items.size())) {
      if (!isTaken(other) && test(item, other)) {
        owner[other] = item;
        partner[item] = other;
        return true;
      }
    }
    return false;
  }

  /** Searches breadth first for a chain of items that can each move on to another partner. */
  private boolean displace(int first) {
    Map<Integer, Integer> wantedBy = new HashMap<>();
    Queue<Integer> movers = new ArrayDeque<>();
    for (int other : candidates.get(first).items) {
      if (isTaken(other) && test(first, other)) {
        wantedBy.put(other, first);
        movers.add(owner[other]);
      }
    }
    while (!movers.isEmpty()) {
      MatchDeadline.check();
      int mover = movers.remove();
      BitSet fitting = edges.computeIfAbsent(mover, this::edgesOf);
      for (int at = fitting.nextSetBit(0); at >= 0; at = fitting.nextSetBit(at + 1)) {
        int other = candidates.get(mover).items.get(at);
        if (wantedBy.putIfAbsent(other, mover) != null) {
          continue;
        } else if (!isTaken(other)) {
          shift(other, wantedBy);
          return true;
        }
        movers.add(owner[other]);
      }
    }
    return false;
  }

  private void shift(int free, Map<Integer, Integer> wantedBy) {
    for (int other = free; other != FREE; ) {
      int mover = Objects.requireNonNull(wantedBy.get(other));
      int released = partner[mover];
      owner[other] = mover;
      partner[mover] = other;
      other = released;
    }
  }

  private BitSet edgesOf(int item) {
    List<Integer> others = candidates.get(item).items;
    BitSet fitting = new BitSet();
    for (int at = 0; at < others.size(); at++) {
      fitting.set(at, test(item, others.get(at)));
    }
    return fitting;
  }

  private boolean test(int item, int other) {
    MatchDeadline.check();
    return fits.test(expected.get(item), actual.get(other));
  }

  private Group groupOf(@Nullable Object item) {
    List<List<Object>> paths = new ArrayList<>();
    collectLiterals(item, new ArrayList<>(), paths);
    if (groups.size() > 16 && !groups.containsKey(paths)) {
      // Each grouping is as big as the array, so further shapes share one group of all items.
      paths.clear();
    }
    return groups
        .computeIfAbsent(paths, this::groupBy)
        .getOrDefault(hash(item, paths), new Group());
  }

  private Map<Integer, Group> groupBy(List<List<Object>> paths) {
    Map<Integer, Group> byHash = new HashMap<>();
    for (int i = 0; i < actual.size(); i++) {
      MatchDeadline.check();
      byHash.computeIfAbsent(hash(actual.get(i), paths), hash -> new Group()).items.add(i);
    }
    return byHash;
  }

  private static void collectLiterals(
      @Nullable Object value, List<Object> path, List<List<Object>> paths) {
    if (value instanceof Map<?, ?> members) {
      members.forEach(
          (key, member) -> {
            path.add(key);
            collectLiterals(member, path, paths);
            path.remove(path.size() - 1);
          });
    } else if (!(value instanceof List || value instanceof JsonPlaceholder)) {
      paths.add(List.copyOf(path));
    }
  }

  private static int hash(@Nullable Object item, List<List<Object>> paths) {
    int hash = 0;
    for (List<Object> path : paths) {
      Object value = item;
      for (Object key : path) {
        value = value instanceof Map<?, ?> members ? members.get(key) : null;
      }
      hash =
          31 * hash + (value instanceof Map || value instanceof List ? 0 : Objects.hashCode(value));
    }
    return hash;
  }
}

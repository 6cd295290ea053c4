package dev.understudy.stubs.internal.index;

import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Stubs by the literal start of their path. A look-up costs one hash for each length in use. */
final class PrefixTable {
  private final Map<String, PathBucket> buckets = new ConcurrentHashMap<>();
  private final TreeMap<Integer, Integer> stubsByLength = new TreeMap<>();
  private volatile int[] lengths = {};

  void add(String prefix, Mapping mapping) {
    buckets.computeIfAbsent(prefix, key -> new PathBucket()).add(mapping);
    count(prefix, 1);
  }

  void remove(String prefix, Mapping mapping) {
    StubIndex.remove(buckets, prefix, mapping);
    count(prefix, -1);
  }

  private void count(String prefix, int change) {
    stubsByLength.merge(prefix.length(), change, (a, b) -> a + b == 0 ? null : a + b);
    if (stubsByLength.size() != lengths.length) {
      lengths = stubsByLength.keySet().stream().mapToInt(Integer::intValue).toArray();
    }
  }

  Mapping[] mergeInto(Mapping[] found, RequestView request, boolean withBody) {
    String path = request.path();
    Mapping[] all = found;
    for (int length : lengths) {
      if (length > path.length()) {
        break;
      }
      PathBucket bucket = buckets.get(path.substring(0, length));
      if (bucket != null) {
        all = bucket.mergeInto(all, request, withBody);
      }
    }
    return all;
  }
}

package dev.understudy.stubs.internal.index;

import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The stubs of one path, template or prefix. Each is indexed by one value that it requires of a
 * request: whichever the fewest stubs share so far. So SOAP stubs end up under their action, and
 * not under the media type that they all name.
 */
final class PathBucket {
  private enum Source {
    METHOD,
    URL,
    HEADER,
    QUERY
  }

  private record Key(Source source, String name) {
    List<String> valuesIn(RequestView request) {
      return switch (source) {
        case METHOD -> List.of(request.method());
        case URL -> List.of(request.url());
        case HEADER -> request.header(name);
        case QUERY -> request.query().getOrDefault(name, List.of());
      };
    }
  }

  private final CandidateList unindexed = new CandidateList();
  private volatile Map<Key, Map<String, CandidateList>> indexed = Map.of();

  void add(Mapping mapping) {
    int fewest = unindexed.size();
    Map.Entry<Key, String> best = null;
    for (Map.Entry<Key, String> required : requirements(mapping.pattern())) {
      CandidateList list =
          indexed.getOrDefault(required.getKey(), Map.of()).get(required.getValue());
      int size = list == null ? 0 : list.size();
      if (size < fewest) {
        fewest = size;
        best = required;
      }
    }
    if (best == null) {
      unindexed.add(mapping);
      return;
    }
    if (indexed.isEmpty()) {
      indexed = new ConcurrentHashMap<>(2);
    }
    indexed
        .computeIfAbsent(best.getKey(), key -> new ConcurrentHashMap<>())
        .computeIfAbsent(best.getValue(), value -> new CandidateList())
        .add(mapping);
  }

  void remove(Mapping mapping) {
    unindexed.remove(mapping);
    for (Map.Entry<Key, String> required : requirements(mapping.pattern())) {
      Map<String, CandidateList> byValue = indexed.getOrDefault(required.getKey(), Map.of());
      CandidateList list = byValue.get(required.getValue());
      if (list != null && list.remove(mapping) && list.size() == 0) {
        byValue.remove(required.getValue());
        if (byValue.isEmpty()) {
          indexed.remove(required.getKey());
        }
      }
    }
  }

  boolean isEmpty() {
    return indexed.isEmpty() && unindexed.size() == 0;
  }

  Mapping[] mergeInto(Mapping[] found, RequestView request) {
    Mapping[] all = unindexed.mergeInto(found);
    Map<Key, Map<String, CandidateList>> keys = indexed;
    if (keys.isEmpty()) {
      return all;
    }
    for (Map.Entry<Key, Map<String, CandidateList>> key : keys.entrySet()) {
      List<String> values = key.getKey().valuesIn(request);
      for (String value : values.size() > 1 ? new HashSet<>(values) : values) {
        CandidateList list = key.getValue().get(value);
        if (list != null) {
          all = list.mergeInto(all);
        }
      }
    }
    return all;
  }

  private static List<Map.Entry<Key, String>> requirements(RequestPattern pattern) {
    List<Map.Entry<Key, String>> requirements = new ArrayList<>();
    String url = pattern.exactUrl();
    if (url != null) {
      requirements.add(Map.entry(new Key(Source.URL, ""), url));
    }
    pattern
        .exactHeaders()
        .forEach((name, value) -> requirements.add(Map.entry(new Key(Source.HEADER, name), value)));
    pattern
        .exactQuery()
        .forEach((name, value) -> requirements.add(Map.entry(new Key(Source.QUERY, name), value)));
    String method = pattern.method();
    if (method != null) {
      requirements.add(Map.entry(new Key(Source.METHOD, ""), method));
    }
    return requirements;
  }
}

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
 * The stubs of one path, template or prefix. Each is filed under one value that it demands of a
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

  private final CandidateList unfiled = new CandidateList();
  private volatile Map<Key, Map<String, CandidateList>> filed = Map.of();

  void add(Mapping mapping) {
    int fewest = unfiled.size();
    Map.Entry<Key, String> best = null;
    for (Map.Entry<Key, String> demand : demands(mapping.pattern())) {
      CandidateList shelf = filed.getOrDefault(demand.getKey(), Map.of()).get(demand.getValue());
      int size = shelf == null ? 0 : shelf.size();
      if (size < fewest) {
        fewest = size;
        best = demand;
      }
    }
    if (best == null) {
      unfiled.add(mapping);
      return;
    }
    if (filed.isEmpty()) {
      filed = new ConcurrentHashMap<>(2);
    }
    filed
        .computeIfAbsent(best.getKey(), key -> new ConcurrentHashMap<>())
        .computeIfAbsent(best.getValue(), value -> new CandidateList())
        .add(mapping);
  }

  void remove(Mapping mapping) {
    unfiled.remove(mapping);
    for (Map.Entry<Key, String> demand : demands(mapping.pattern())) {
      Map<String, CandidateList> shelves = filed.getOrDefault(demand.getKey(), Map.of());
      CandidateList shelf = shelves.get(demand.getValue());
      if (shelf != null && shelf.remove(mapping) && shelf.size() == 0) {
        shelves.remove(demand.getValue());
        if (shelves.isEmpty()) {
          filed.remove(demand.getKey());
        }
      }
    }
  }

  boolean isEmpty() {
    return filed.isEmpty() && unfiled.size() == 0;
  }

  Mapping[] addTo(Mapping[] found, RequestView request) {
    Mapping[] all = unfiled.addTo(found);
    Map<Key, Map<String, CandidateList>> keys = filed;
    if (keys.isEmpty()) {
      return all;
    }
    for (Map.Entry<Key, Map<String, CandidateList>> key : keys.entrySet()) {
      List<String> values = key.getKey().valuesIn(request);
      for (String value : values.size() > 1 ? new HashSet<>(values) : values) {
        CandidateList shelf = key.getValue().get(value);
        if (shelf != null) {
          all = shelf.addTo(all);
        }
      }
    }
    return all;
  }

  private static List<Map.Entry<Key, String>> demands(RequestPattern pattern) {
    List<Map.Entry<Key, String>> demands = new ArrayList<>();
    String url = pattern.exactUrl();
    if (url != null) {
      demands.add(Map.entry(new Key(Source.URL, ""), url));
    }
    pattern
        .exactHeaders()
        .forEach((name, value) -> demands.add(Map.entry(new Key(Source.HEADER, name), value)));
    pattern
        .exactQuery()
        .forEach((name, value) -> demands.add(Map.entry(new Key(Source.QUERY, name), value)));
    String method = pattern.method();
    if (method != null) {
      demands.add(Map.entry(new Key(Source.METHOD, ""), method));
    }
    return demands;
  }
}

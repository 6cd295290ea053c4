package dev.understudy.stubs.internal.index;

import dev.understudy.http.LimitExceededException;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.match.Requirement;
import dev.understudy.stubs.internal.match.Requirement.Probe;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The stubs of one path, template or prefix. Each is filed under one {@link Requirement} that it
 * has of a request: whichever the fewest stubs share so far. So SOAP stubs end up under their
 * action or their body, and not under the media type that they all name.
 */
final class PathBucket {
  private final CandidateList unindexed = new CandidateList();
  private volatile Map<Probe<RequestView>, Map<Object, CandidateList>> indexed = Map.of();

  /** The stubs that are filed under something in the body, for a request whose body is not read. */
  private volatile @Nullable CandidateList byBody;

  void add(Mapping mapping) {
    int fewest = unindexed.size();
    Requirement<RequestView> best = null;
    for (Requirement<RequestView> required :
        fewest == 0 ? List.<Requirement<RequestView>>of() : mapping.pattern().requirements()) {
      CandidateList list = indexed.getOrDefault(required.probe(), Map.of()).get(required.key());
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
        .computeIfAbsent(best.probe(), probe -> new ConcurrentHashMap<>())
        .computeIfAbsent(best.key(), key -> new CandidateList())
        .add(mapping);
    if (best.probe().needsBody()) {
      CandidateList all = Objects.requireNonNullElseGet(byBody, CandidateList::new);
      all.add(mapping);
      byBody = all;
    }
  }

  void remove(Mapping mapping) {
    if (unindexed.remove(mapping)) {
      return;
    }
    for (Requirement<RequestView> required : mapping.pattern().requirements()) {
      Map<Object, CandidateList> byKey = indexed.getOrDefault(required.probe(), Map.of());
      CandidateList list = byKey.get(required.key());
      if (list != null && list.remove(mapping) && list.size() == 0) {
        byKey.remove(required.key());
        if (byKey.isEmpty()) {
          indexed.remove(required.probe());
        }
      }
    }
    CandidateList all = byBody;
    if (all != null && all.remove(mapping) && all.size() == 0) {
      byBody = null;
    }
  }

  boolean isEmpty() {
    return indexed.isEmpty() && unindexed.size() == 0;
  }

  Mapping[] mergeInto(Mapping[] found, RequestView request, boolean withBody) {
    Mapping[] all = unindexed.mergeInto(found);
    if (indexed.isEmpty()) {
      return all;
    }
    all = mergeProbed(all, request, false);
    CandidateList inBody = byBody;
    if (inBody == null) {
      return all;
    }
    try {
      return withBody ? mergeProbed(all, request, true) : inBody.mergeInto(all);
    } catch (LimitExceededException overLimit) {
      // It fails the call only if a stub that matches in all else reads the body that way.
      return inBody.mergeInto(all);
    }
  }

  private Mapping[] mergeProbed(Mapping[] found, RequestView request, boolean inBody) {
    Set<CandidateList> lists = new HashSet<>();
    indexed.forEach(
        (probe, byKey) -> {
          if (probe.needsBody() == inBody) {
            MatchDeadline.check();
            probe.find(
                request,
                key -> {
                  CandidateList list = byKey.get(key);
                  if (list != null) {
                    lists.add(list);
                  }
                });
          }
        });
    Mapping[] all = found;
    for (CandidateList list : lists) {
      all = list.mergeInto(all);
    }
    return all;
  }
}

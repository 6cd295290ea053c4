package dev.understudy.stubs.internal.index;

import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.values.Fingerprint;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.RecordedRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds the recordings that a request could match once its changing values are set aside: by a hash
 * of the URL without them, and then of the body. A look-up costs one step for each set of changing
 * places, however many recordings share it. Changes must not overlap; look-ups take no lock.
 */
public final class RecordingIndex {

  /** Values by the places that their hashes leave out, and then by the hash. */
  private static final class HashTable<T> {
    final Map<List<String>, Map<Long, T>> byOpenPlaces = new ConcurrentHashMap<>(2);

    void update(RecordedRequest.Key key, UnaryOperator<@Nullable T> change) {
      Map<Long, T> byHash =
          byOpenPlaces.computeIfAbsent(key.open(), open -> new ConcurrentHashMap<>(2));
      byHash.compute(key.hash(), (hash, old) -> change.apply(old));
      if (byHash.isEmpty()) {
        byOpenPlaces.remove(key.open());
      }
    }

    List<T> find(Fingerprint fingerprint) {
      List<T> found = new ArrayList<>(1);
      byOpenPlaces.forEach(
          (open, byHash) -> {
            T value = byHash.get(fingerprint.without(open));
            if (value != null) {
              found.add(value);
            }
          });
      return found;
    }
  }

  /** The recordings whose URLs fit a request. */
  public static final class UrlMatch {
    private final CandidateList withAnyBody = new CandidateList();
    private final HashTable<CandidateList> byBody = new HashTable<>();

    private UrlMatch() {}

    public boolean needsBody() {
      return !byBody.byOpenPlaces.isEmpty();
    }

    /** Those whose bodies fit too, sorted together with the stubs found so far. */
    public Mapping[] mergeInto(Mapping[] found, MessageFields request) {
      Mapping[] all = withAnyBody.mergeInto(found);
      if (needsBody()) {
        for (CandidateList list : byBody.find(Fingerprint.ofBody(request))) {
          all = list.mergeInto(all);
        }
      }
      return all;
    }
  }

  private final Map<String, HashTable<UrlMatch>> groups = new ConcurrentHashMap<>();

  public RecordingIndex() {}

  public boolean isEmpty() {
    return groups.isEmpty();
  }

  public List<UrlMatch> find(RequestView view, Supplier<MessageFields> request) {
    HashTable<UrlMatch> group = groups.get(RecordedRequest.group(view.method(), view.url()));
    return group == null ? List.of() : group.find(Fingerprint.ofUrl(request.get()));
  }

  /** Adds a stub, or moves it, or removes it. A look-up in between finds it in either place. */
  public void move(Mapping stub, @Nullable RecordedRequest from, @Nullable RecordedRequest to) {
    if (to != null) {
      update(to, list -> list.add(stub));
    }
    if (from != null && !(to != null && from.hasKeysOf(to))) {
      update(from, list -> list.remove(stub));
      groups.computeIfPresent(
          from.group(), (name, group) -> group.byOpenPlaces.isEmpty() ? null : group);
    }
  }

  private void update(RecordedRequest request, Consumer<CandidateList> change) {
    groups
        .computeIfAbsent(request.group(), group -> new HashTable<>())
        .update(
            request.urlKey(),
            known -> {
              UrlMatch url = known == null ? new UrlMatch() : known;
              RecordedRequest.Key body = request.bodyKey();
              if (body == null) {
                change.accept(url.withAnyBody);
              } else {
                url.byBody.update(
                    body,
                    old -> {
                      CandidateList list = old == null ? new CandidateList() : old;
                      change.accept(list);
                      return list.size() == 0 ? null : list;
                    });
              }
              return url.needsBody() || url.withAnyBody.size() > 0 ? url : null;
            });
  }
}

package dev.understudy.stubs.internal.index;

import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.StampedLock;

/** Finds stubs by path. Updates are atomic, and a look-up locks only if it overlaps one. */
public final class StubIndex {
  private static final Mapping[] NONE = {};

  private final StampedLock lock = new StampedLock();
  private final Map<String, PathBucket> paths = new ConcurrentHashMap<>();
  private final TemplateTree templates = new TemplateTree();
  private final PrefixTable prefixes = new PrefixTable();

  /** Every stub whose head could match, in the order to try them. The caller must not change it. */
  public Mapping[] candidates(RequestView request) {
    return candidates(request, false);
  }

  /** The same, but only those whose body could match too, if the request's body is in memory. */
  public Mapping[] candidatesWithBody(RequestView request) {
    return candidates(request, request.request().body().isBuffered());
  }

  private Mapping[] candidates(RequestView request, boolean withBody) {
    long stamp = lock.tryOptimisticRead();
    Mapping[] found = find(request, withBody);
    if (lock.validate(stamp)) {
      return found;
    }
    stamp = lock.readLock();
    try {
      return find(request, withBody);
    } finally {
      lock.unlockRead(stamp);
    }
  }

  private Mapping[] find(RequestView request, boolean withBody) {
    PathBucket exact = paths.get(request.path());
    Mapping[] found = exact == null ? NONE : exact.mergeInto(NONE, request, withBody);
    return prefixes.mergeInto(templates.mergeInto(found, request, withBody, 0), request, withBody);
  }

  /** Takes stubs out and puts others in, as one step. */
  public void replace(Collection<Mapping> removed, Collection<Mapping> added) {
    long stamp = lock.writeLock();
    try {
      removed.forEach(this::remove);
      added.forEach(this::add);
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  private void add(Mapping mapping) {
    String path = mapping.exactPath();
    List<String> segments = path == null ? mapping.pattern().templateSegments() : null;
    if (path != null) {
      paths.computeIfAbsent(path, key -> new PathBucket()).add(mapping);
    } else if (segments != null) {
      templates.add(segments, mapping);
    } else {
      prefixes.add(mapping.pattern().pathPrefix(), mapping);
    }
  }

  private void remove(Mapping mapping) {
    String path = mapping.exactPath();
    List<String> segments = path == null ? mapping.pattern().templateSegments() : null;
    if (path != null) {
      remove(paths, path, mapping);
    } else if (segments != null) {
      templates.remove(segments, mapping);
    } else {
      prefixes.remove(mapping.pattern().pathPrefix(), mapping);
    }
  }

  static void remove(Map<String, PathBucket> buckets, String key, Mapping mapping) {
    buckets.computeIfPresent(
        key,
        (same, bucket) -> {
          bucket.remove(mapping);
          return bucket.isEmpty() ? null : bucket;
        });
  }
}

package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.match.Difference;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Finds what came closest to matching. Cheap measures pick a few, which are compared in full. */
public final class NearMisses {
  private static final int COMPARED_IN_FULL = 20;

  /** A stub or a call, and how it differs. */
  public record Near<T>(T item, Difference difference) {}

  private record Scored<T>(T item, double score) {}

  /**
   * Of two stubs for the request's path, the one with its method and more of its words is nearer.
   */
  private record Rank(
      boolean otherPath, boolean otherMethod, double distance, double missingWords) {
    static final Comparator<Rank> NEAREST_FIRST =
        Comparator.comparing(Rank::otherPath)
            .thenComparing(Rank::otherMethod)
            .thenComparingDouble(Rank::distance)
            .thenComparingDouble(Rank::missingWords);

    static Rank of(RequestPattern pattern, RequestView request) {
      double distance = pattern.distance(request);
      double missing = pattern.outline().missingWords(request);
      return pattern.hasPath(request)
          ? new Rank(
              false,
              !pattern.matchesMethod(request),
              distance == 0 ? 0 : distance + missing,
              missing)
          : new Rank(true, false, distance, missing);
    }
  }

  private NearMisses() {}

  /** The stubs nearest to a request. */
  public static List<Near<Mapping>> stubs(StubCatalog catalog, RequestView request, int most) {
    Set<Mapping> few = new TreeSet<>();
    ToDoubleFunction<Mapping> content = stub -> stub.outline().contentGap(request);
    few.addAll(lowest(catalog.stubs(), stub -> stub.outline().pathGap(request.path()), content));
    // Templates and regexes that fit the path may be far from it as text.
    if (catalog.hasPathPatterns()) {
      few.addAll(lowest(Arrays.asList(catalog.candidates(request)), stub -> 0, content));
    }
    return nearest(few, stub -> Rank.of(stub.pattern(), request), request.limits())
        .limit(most)
        .map(stub -> new Near<>(stub, stub.pattern().difference(request)))
        .toList();
  }

  /** The calls nearest to a pattern, without those that match it. */
  public static List<Near<JournalEntry>> calls(
      List<JournalEntry> entries, RequestPattern pattern, Limits limits, int most) {
    List<JournalEntry> few =
        lowest(
            entries,
            entry -> pattern.outline().pathGap(entry.head().url().path()),
            entry -> {
              RequestView call = entry.view(limits);
              return matches(pattern, call) ? Double.MAX_VALUE : pattern.outline().contentGap(call);
            });
    return nearest(few, entry -> Rank.of(pattern, entry.view(limits)), limits)
        .map(entry -> new Near<>(entry, pattern.difference(entry.view(limits))))
        .filter(near -> near.difference().distance() > 0)
        .limit(most)
        .toList();
  }

  private static boolean matches(RequestPattern pattern, RequestView call) {
    try {
      return pattern.matches(call);
    } catch (LimitExceededException e) {
      return false;
    }
  }

  /**
   * Sorts them. All share one deadline, and whatever is not compared by then counts as different.
   */
  private static <T> Stream<T> nearest(Collection<T> few, Function<T, Rank> rank, Limits limits) {
    List<Map.Entry<T, Rank>> ranked = new ArrayList<>();
    MatchDeadline.attempt(
        limits,
        limits.get(Limit.MATCH_TIME),
        () -> ranked.addAll(few.stream().map(item -> Map.entry(item, rank.apply(item))).toList()));
    return ranked.stream()
        .sorted(Map.Entry.comparingByValue(Rank.NEAREST_FIRST))
        .map(Map.Entry::getKey);
  }

  /** Those with the lowest sum of both gaps. The second is measured only where it can matter. */
  private static <T> List<T> lowest(
      Collection<T> all, ToDoubleFunction<T> pathGap, ToDoubleFunction<T> contentGap) {
    PriorityQueue<Scored<T>> kept =
        new PriorityQueue<>(Comparator.<Scored<T>>comparingDouble(Scored::score).reversed());
    for (T item : all) {
      double worst = kept.size() < COMPARED_IN_FULL ? Double.MAX_VALUE : kept.element().score();
      double score = pathGap.applyAsDouble(item);
      score += score < worst ? contentGap.applyAsDouble(item) : 0;
      if (score < worst) {
        kept.add(new Scored<>(item, score));
        if (kept.size() > COMPARED_IN_FULL) {
          kept.remove();
        }
      }
    }
    return kept.stream().map(Scored::item).toList();
  }
}

package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.match.Difference;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** Finds what came closest to matching. Only those with similar paths are fully compared. */
public final class NearMisses {
  private static final int COMPARED_IN_FULL = 200;

  /** A stub or a call, and how it differs. */
  public record Near<T>(T item, Difference difference) {}

  private record Scored<T>(T item, double score) {}

  private NearMisses() {}

  /** The stubs nearest to a request. */
  public static List<Near<Mapping>> stubs(StubCatalog catalog, RequestView request, int most) {
    Set<Mapping> few = new LinkedHashSet<>();
    Arrays.stream(catalog.candidates(request)).limit(COMPARED_IN_FULL).forEach(few::add);
    few.addAll(
        lowest(
            catalog.stubs(),
            COMPARED_IN_FULL / 4,
            stub -> pathGap(stub.pattern(), request.path())));
    return few.stream()
        .sorted()
        .map(stub -> new Scored<>(stub, stub.pattern().distance(request)))
        .sorted(Comparator.comparingDouble(Scored::score))
        .limit(most)
        .map(near -> new Near<>(near.item(), near.item().pattern().difference(request)))
        .toList();
  }

  /** The calls nearest to a pattern, without those that match it. */
  public static List<Near<JournalEntry>> calls(
      List<JournalEntry> entries, RequestPattern pattern, Limits limits, int most) {
    return lowest(entries, COMPARED_IN_FULL, entry -> pathGap(pattern, entry.head().url().path()))
        .stream()
        .map(entry -> new Near<>(entry, pattern.difference(entry.view(limits))))
        .filter(near -> near.difference().distance() > 0)
        .sorted(Comparator.comparingDouble(near -> near.difference().distance()))
        .limit(most)
        .toList();
  }

  private static <T> List<T> lowest(Collection<T> all, int most, ToDoubleFunction<T> score) {
    PriorityQueue<Scored<T>> kept =
        new PriorityQueue<>(Comparator.<Scored<T>>comparingDouble(Scored::score).reversed());
    for (T item : all) {
      double value = score.applyAsDouble(item);
      if (kept.size() < most || value < kept.element().score()) {
        kept.add(new Scored<>(item, value));
        if (kept.size() > most) {
          kept.remove();
        }
      }
    }
    return kept.stream().map(Scored::item).toList();
  }

  /** How many characters are left between the common start and the common end. */
  private static double pathGap(RequestPattern pattern, String path) {
    String exact = pattern.exactPath();
    String wanted = exact == null ? pattern.pathPrefix() : exact;
    int shorter = Math.min(wanted.length(), path.length());
    int start = 0;
    while (start < shorter && wanted.charAt(start) == path.charAt(start)) {
      start++;
    }
    if (exact == null) {
      return wanted.length() - start + 1.0 / (1 + start);
    }
    int end = 0;
    while (start + end < shorter
        && wanted.charAt(wanted.length() - 1 - end) == path.charAt(path.length() - 1 - end)) {
      end++;
    }
    return Math.max(wanted.length(), path.length()) - start - end;
  }
}

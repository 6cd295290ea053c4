package dev.understudy.stubs.internal.index;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.model.Mapping;
import java.util.Arrays;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stubs that the index cannot tell apart, in the order that they are tried. */
public final class CandidateList {
  private static final Mapping[] NONE = {};
  private static final int MOST_COPIED = 32;

  /** Only a long list has this, so that a run of additions stays linear. */
  private @Nullable TreeSet<Mapping> sorted;

  /** For a long list, made on the first look-up after a change. */
  private volatile Mapping @Nullable [] listed = NONE;

  CandidateList() {}

  /** Adds a stub, in place of an older version that has the same place in the order. */
  synchronized void add(Mapping mapping) {
    if (sorted == null && list().length < MOST_COPIED) {
      listed = merge(without(other -> other.compareTo(mapping) == 0), new Mapping[] {mapping});
      return;
    }
    sorted = sorted == null ? new TreeSet<>(Arrays.asList(list())) : sorted;
    sorted.remove(mapping);
    sorted.add(mapping);
    listed = null;
  }

  /** Removes this very version of a stub. */
  synchronized boolean remove(Mapping mapping) {
    int before = size();
    if (sorted == null) {
      listed = without(mapping::equals);
    } else if (mapping.equals(sorted.floor(mapping))) {
      sorted.remove(mapping);
      listed = null;
    }
    return size() < before;
  }

  private Mapping[] without(Predicate<Mapping> unwanted) {
    Mapping[] all = list();
    return all.length == 0 ? all : Stream.of(all).filter(unwanted.negate()).toArray(Mapping[]::new);
  }

  synchronized int size() {
    return sorted == null ? list().length : sorted.size();
  }

  /** Returns these stubs and those found so far, sorted. The arrays must not be changed. */
  Mapping[] mergeInto(Mapping[] found) {
    Mapping[] known = listed;
    return merge(found, known == null ? list() : known);
  }

  /** Merges two sorted arrays, and may return one of them. */
  public static Mapping[] merge(Mapping[] found, Mapping[] own) {
    if (found.length == 0 || own.length == 0) {
      return own.length == 0 ? found : own;
    }
    Mapping[] few = found.length < own.length ? found : own;
    Mapping[] many = found.length < own.length ? own : found;
    Mapping[] all = new Mapping[few.length + many.length];
    int from = 0;
    for (int i = 0; i < few.length; i++) {
      int place = Arrays.binarySearch(many, from, many.length, few[i]);
      int to = place < 0 ? -place - 1 : place;
      System.arraycopy(many, from, all, from + i, to - from);
      all[to + i] = few[i];
      from = to;
    }
    System.arraycopy(many, from, all, from + few.length, many.length - from);
    return all;
  }

  private synchronized Mapping[] list() {
    Mapping[] all = listed;
    if (all == null) {
      all = requireNonNull(sorted).toArray(NONE);
      listed = all;
    }
    return all;
  }
}

package dev.understudy.stubs.internal.index;

import dev.understudy.stubs.internal.model.Mapping;
import java.util.Arrays;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Stubs that the index cannot tell apart, in the order that they are tried. */
public final class CandidateList {
  private final TreeSet<Mapping> sorted = new TreeSet<>();

  /** Made on the first look-up after a change, so that a run of additions stays linear. */
  private volatile Mapping @Nullable [] listed;

  CandidateList() {}

  synchronized void add(Mapping mapping) {
    sorted.add(mapping);
    listed = null;
  }

  synchronized boolean remove(Mapping mapping) {
    listed = null;
    return sorted.remove(mapping);
  }

  synchronized int size() {
    return sorted.size();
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
    Mapping[] all = sorted.toArray(new Mapping[0]);
    listed = all;
    return all;
  }
}

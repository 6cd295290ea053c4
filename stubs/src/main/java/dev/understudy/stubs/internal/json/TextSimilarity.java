package dev.understudy.stubs.internal.json;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Measures how alike two texts are, in bounded time. */
public final class TextSimilarity {
  /** After the common prefix and suffix are removed, only this many characters are compared. */
  private static final int MAX_COMPARED = 200;

  private TextSimilarity() {}

  /**
   * The share of characters that must be edited to turn one into the other: 0 only if they are
   * equal, at most 1.
   */
  public static double distance(String a, String b) {
    int start = 0;
    int endA = a.length();
    int endB = b.length();
    while (start < endA && start < endB && a.charAt(start) == b.charAt(start)) {
      start++;
    }
    while (start < endA && start < endB && a.charAt(endA - 1) == b.charAt(endB - 1)) {
      endA--;
      endB--;
    }
    int differing = Math.max(endA, endB) - start;
    if (differing == 0) {
      return 0;
    }
    int edits =
        edits(
            a.substring(start, Math.min(endA, start + MAX_COMPARED)),
            b.substring(start, Math.min(endB, start + MAX_COMPARED)));
    return (double) edits
        * differing
        / Math.min(differing, MAX_COMPARED)
        / Math.max(a.length(), b.length());
  }

  /** For an error message: suggests the closest valid word, or lists all if none is close. */
  public static String advice(String wrong, Collection<String> right) {
    return nearest(wrong, right)
        .map(word -> "did you mean '" + word + "'?")
        .orElseGet(() -> "expected one of " + String.join(", ", right));
  }

  /** The word that was probably meant, if one is close. */
  public static Optional<String> nearest(String wrong, Collection<String> right) {
    String nearest = "";
    double least = 1;
    for (String word : right) {
      double distance = distance(wrong.toLowerCase(Locale.ROOT), word.toLowerCase(Locale.ROOT));
      if (distance < least) {
        nearest = word;
        least = distance;
      }
    }
    return least <= 0.5 ? Optional.of(nearest) : Optional.empty();
  }

  private static int edits(String a, String b) {
    int[] row = new int[b.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}

package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The words of some texts and the pairs of neighbouring words, as hashes. Comparing two sets tells
 * cheaply how much of a pattern a request contains, whatever the operators and formats.
 */
final class WordSet {
  /** What lies beyond this many characters is left out. */
  private static final int LONGEST = 64 * 1024;

  private final int[] sorted;

  private WordSet(int[] sorted) {
    this.sorted = sorted;
  }

  /** The share of these words that the other set lacks, from 0 to 1. */
  double shareMissingFrom(WordSet other) {
    int missing = 0;
    for (int hash : sorted) {
      missing += Arrays.binarySearch(other.sorted, hash) < 0 ? 1 : 0;
    }
    return missing / (double) Math.max(1, sorted.length);
  }

  static final class Builder {
    private static final Set<String> WITHOUT_WORDS =
        Set.of("absent", "not", "doesNotContain", "doesNotMatch", "binaryEqualTo");

    private final IntStream.Builder hashes = IntStream.builder();
    private int room = LONGEST;
    private int previous;

    /** Adds text whose first word has no neighbour before it. */
    Builder start(String text) {
      previous = 0;
      return append(text);
    }

    Builder append(String text) {
      int end = Math.min(text.length(), room);
      room -= end;
      int word = 0;
      for (int i = 0; i <= end; i++) {
        if (i < end && Character.isLetterOrDigit(text.charAt(i))) {
          word = 131 * word + Character.toLowerCase(text.charAt(i));
        } else if (word != 0) {
          hashes.add(word);
          if (previous != 0) {
            hashes.add(previous * 0x9E3779B1 + word);
          }
          previous = word;
          word = 0;
        }
      }
      return this;
    }

    /** Adds what an operator wants to find: its operands, without its name and options. */
    Builder appendOperands(DefinitionNode operator) {
      appendValues(operator.value(), false);
      return this;
    }

    private void appendValues(@Nullable Object tree, boolean isData) {
      if (tree instanceof Map<?, ?> members) {
        members.forEach(
            (key, value) -> {
              if (isData) {
                start(key.toString());
              }
              if (isData || !WITHOUT_WORDS.contains(key.toString())) {
                appendValues(value, isData || key.equals("equalToJson"));
              }
            });
      } else if (tree instanceof List<?> items) {
        items.forEach(item -> appendValues(item, isData));
      } else if (isData
          ? !String.valueOf(tree).startsWith("{json-unit.", 1)
          : tree instanceof String) {
        append(String.valueOf(tree));
      }
    }

    WordSet build() {
      int[] all = hashes.build().toArray();
      Arrays.sort(all);
      return new WordSet(
          IntStream.range(0, all.length)
              .filter(i -> i == 0 || all[i] != all[i - 1])
              .map(i -> all[i])
              .toArray());
    }
  }
}

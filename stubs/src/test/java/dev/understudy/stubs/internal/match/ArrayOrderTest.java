package dev.understudy.stubs.internal.match;

import static dev.understudy.stubs.internal.match.Patterns.pattern;
import static dev.understudy.stubs.internal.match.Patterns.posted;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.WireMock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArrayOrderTest {
  private static final List<String> LITERALS = List.of("1", "1.0", "2", "\"a\"", "null");
  private static final List<String> PLACEHOLDERS =
      List.of("ignore}", "any-number}", "any-string}", "ignore-element}", "regex}a+");

  private static RequestPattern equalToJson(String json, boolean anyOrder, boolean extras) {
    return pattern(
        "{'bodyPatterns': [{'equalToJson': %s, 'ignoreArrayOrder': %s, 'ignoreExtraElements': %s}]}"
            .formatted(json, anyOrder, extras));
  }

  private static String array(int size, IntFunction<String> item) {
    return IntStream.range(0, size).mapToObj(item).collect(Collectors.joining(",", "[", "]"));
  }

  private static String value(Random random, int depth, boolean expected) {
    int kind = random.nextInt(depth == 0 ? 4 : 6);
    if (kind == 4) {
      return array(random.nextInt(3), i -> value(random, depth - 1, expected));
    } else if (kind == 5) {
      return List.of("a", "b").stream()
          .filter(key -> random.nextBoolean())
          .map(key -> "\"" + key + "\":" + value(random, depth - 1, expected))
          .collect(Collectors.joining(",", "{", "}"));
    }
    return expected && kind < 2
        ? "\"${json-unit." + PLACEHOLDERS.get(random.nextInt(PLACEHOLDERS.size())) + "\""
        : LITERALS.get(random.nextInt(LITERALS.size()));
  }

  /** WireMock overlooks some pairings, so this tries them all, and asks it only about the items. */
  private static boolean canBePaired(List<String> expected, List<String> actual, boolean extras) {
    if (expected.isEmpty()) {
      return true;
    }
    for (String item : actual) {
      List<String> rest = new ArrayList<>(actual);
      rest.remove(item);
      if (inWireMock(List.of(expected.get(0)), List.of(item), true, extras)
          && canBePaired(expected.subList(1, expected.size()), rest, extras)) {
        return true;
      }
    }
    return false;
  }

  private static boolean inWireMock(
      List<String> expected, List<String> actual, boolean anyOrder, boolean extras) {
    return WireMock.equalToJson(expected.toString(), anyOrder, extras)
        .match(actual.toString())
        .isExactMatch();
  }

  @Test
  void randomDocumentsMatchAsInWireMock() {
    Random random = new Random(7);
    int matched = 0;
    for (int round = 0; round < 3000; round++) {
      boolean anyOrder = random.nextInt(4) > 0;
      boolean extras = random.nextBoolean();
      int size = 1 + random.nextInt(4);
      List<String> expected = Stream.generate(() -> value(random, 2, true)).limit(size).toList();
      List<String> items =
          Stream.generate(() -> value(random, 2, false))
              .limit(size + (extras ? random.nextInt(3) : 0))
              .toList();
      String actual = items.toString();
      boolean matches = equalToJson(expected.toString(), anyOrder, extras).matches(posted(actual));
      assertThat(matches)
          .as("%s with %s, any order %s, extras %s", expected, actual, anyOrder, extras)
          .isEqualTo(
              inWireMock(expected, items, anyOrder, extras)
                  || (anyOrder && canBePaired(expected, items, extras)));
      matched += matches ? 1 : 0;
    }
    assertThat(matched).isBetween(200, 2800);
  }

  @Test
  void longArraysAreComparedWithinTheLimit() {
    int size = 20_000;
    RequestPattern pattern = equalToJson(array(size, i -> "{'id': " + i + "}"), true, true);
    assertThat(
            pattern.matches(posted(array(size, i -> "{\"id\": " + (size - 1 - i) + ", \"x\": 1}"))))
        .isTrue();
    assertThat(pattern.matches(posted(array(size, i -> "{\"id\": " + (size - i) + "}")))).isFalse();
  }

  @Test
  void manyAlikeItemsWithOneTooFewPartnersDoNotMatch() {
    RequestPattern pattern =
        equalToJson(Collections.nCopies(200, "{'a': 1}").toString(), true, true);
    IntFunction<String> alike =
        count -> array(300, i -> "{\"a\": " + (i < count ? 1 : 2) + ", \"b\": " + i + "}");
    assertThat(pattern.matches(posted(alike.apply(199)))).isFalse();
    assertThat(pattern.matches(posted(alike.apply(200)))).isTrue();
  }

  @Test
  void aMissNamesTheItemWithoutAPartner() {
    assertThat(
            equalToJson("[{'a': 1}, {'a': 2}, {'a': 3}]", true, false)
                .difference(posted("[{\"a\": 3}, {\"a\": 1}, {\"a\": 9}]"))
                .toString())
        .contains("(differs at $[2].a)");
  }

  @Test
  void thePlaceholdersOfNewerJsonUnitsWork() {
    RequestPattern pattern =
        equalToJson(
            "{'a': '${json-unit.missing-or-null}', 'b': '${json-unit.any-array:min=1}${json-unit.any-number}'}",
            false,
            false);
    assertThat(List.of("{'b': [1]}", "{'a': null, 'b': [1, 2]}"))
        .allMatch(body -> pattern.matches(posted(body)));
    assertThat(List.of("{'a': 1, 'b': [1]}", "{'b': []}", "{'b': [1, 'x']}", "{'b': 1}"))
        .noneMatch(body -> pattern.matches(posted(body)));
  }
}

package dev.understudy.stubs.internal.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.testing.Logs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DamagedPatternsTest {
  private static final List<?> JUNK =
      (List<?>)
          Peers.json(
              """
      [null, true, 1e400, -1, '', '(', '$..', '$.a.sum(', '\\\\', '<', '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;<?p?></a>', '{', '{}', '{a}{a}**', 'now 99999999999 days',
       '2000000000 years', 'yyyy', '${json-unit.matches:none}', '<a>${xmlunit.matchesRegex([)}</a>', [], [null], [[]], {}, {'a': null}, {'$ref': '#'}, {'absent': null}]""");
  private static final List<String> BODIES =
      List.of(
          "",
          "a",
          "null",
          "[null]",
          "{\"a\": [1, null, {}]}",
          "<a>1<b/></a>",
          "<a>x</a>",
          "<p:a p:='' :b=''><p:/></p:a>",
          "+999999999-12-31T23:59:59Z",
          "2024");

  @Test
  void aDamagedPatternIsRefusedClearlyOrWorksOnAnyRequest() throws IOException {
    Random random = new Random(4);
    int refused = 0;
    int compiled = 0;
    try (Logs warnings = Logs.capture("dev.understudy.stubs");
        Logs schemas = Logs.capture("com.networknt")) {
      for (String line : Peers.cases("operators.txt")) {
        for (int turn = 0; turn < 12 && Character.isLetter(line.charAt(0)); turn++) {
          Object damaged = damage(Peers.json(line.substring(line.indexOf(' '))), random);
          Object definition =
              line.startsWith("request")
                  ? damaged
                  : Map.of(
                      turn % 2 == 0 ? "bodyPatterns" : "headers",
                      turn % 2 == 0
                          ? Collections.singletonList(damaged)
                          : Collections.singletonMap("V", damaged));
          RequestPattern pattern;
          try {
            pattern = RequestPattern.compile(DefinitionNode.of(definition), Limits.defaults());
          } catch (DefinitionException expected) {
            refused++;
            continue;
          }
          compiled++;
          for (String body : BODIES) {
            RequestView request =
                Patterns.view(
                    Request.post("http://localhost/", Body.text(body)).withHeader("V", body));
            Difference difference = pattern.difference(request);
            assertThat(difference.distance())
                .as("%s on %s", Json.write(definition), body)
                .isBetween(0.0, 1.0)
                .matches(distance -> (distance == 0) == pattern.matches(request));
          }
        }
      }
      assertThat(warnings.drain()).isNotEmpty();
      schemas.drain();
    }
    assertThat(List.of(refused, compiled)).allMatch(count -> count > 300);
  }

  /** Replaces one value, at any depth. */
  private static Object damage(Object tree, Random random) {
    if (tree instanceof Map<?, ?> map && !map.isEmpty() && random.nextInt(10) > 0) {
      Map<Object, Object> copy = new LinkedHashMap<>(map);
      Object key = new ArrayList<>(map.keySet()).get(random.nextInt(map.size()));
      copy.put(key, damage(map.get(key), random));
      return copy;
    } else if (tree instanceof List<?> list && !list.isEmpty() && random.nextInt(10) > 0) {
      List<Object> copy = new ArrayList<>(list);
      int index = random.nextInt(list.size());
      copy.set(index, damage(list.get(index), random));
      return copy;
    }
    return JUNK.get(random.nextInt(JUNK.size()));
  }
}

package dev.understudy.stubs.internal.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.Peers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs differential/templates.txt, whose head explains its format. */
class HelpersAgainstWireMockTest {
  private static final Object PARAMETERS =
      Peers.json("{'text': 't', 'number': 1.5, 'list': [1, 'a'], 'object': {'a': 1, 'b': 'c'}}");

  private static Peers peers;

  @BeforeAll
  static void start() {
    peers = new Peers();
  }

  @AfterAll
  static void stop() {
    peers.close();
  }

  @TestFactory
  List<DynamicTest> bothServersRenderTheSameText() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    Map<String, String> current = new HashMap<>(Map.of("for", "{}"));
    for (String line : Peers.cases("templates.txt")) {
      String[] words = line.split(" ", 2);
      if (Set.of("<", "for", ">").contains(words[0])) {
        current.put(words[0], words[1]);
      } else {
        Map<String, String> given = Map.copyOf(current);
        tests.add(dynamicTest(current.remove(">"), () -> check(given, words[0], words[1])));
      }
    }
    assertThat(tests).hasSizeGreaterThan(90);
    return tests;
  }

  private static void check(Map<String, String> given, String kind, String expected)
      throws IOException {
    String template = given.get(">");
    peers.stub(
        Peers.json(given.get("for")),
        Json.object(
            "body",
            template.replace("\\n", "\n"),
            "transformers",
            List.of("response-template"),
            "transformerParameters",
            PARAMETERS));
    Object request = Peers.json(given.get("<"));
    Peers.Answer theirs = peers.askWireMock(request);
    if (kind.equals("=!")) {
      assertThat(theirs.body()).as("WireMock: %s", template).isNotEqualTo(expected);
    } else {
      check(theirs, "WireMock: " + template, kind, expected);
    }
    check(peers.askUnderstudy(request), "Understudy: " + template, kind, expected);
  }

  private static void check(Peers.Answer answer, String who, String kind, String expected) {
    assertThat(answer.status())
        .as("%s gave %s", who, answer.body())
        .isEqualTo(kind.equals("!") ? Integer.parseInt(expected) : 200);
    if (kind.equals("~")) {
      assertThat(answer.body()).as("%s", who).matches(expected);
    } else if (!kind.equals("!")) {
      assertThat(answer.body().replace("\r\n", "\n").replace("\n", "\\n"))
          .as("%s", who)
          .isEqualTo(expected);
    }
  }
}

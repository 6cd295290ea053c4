package dev.understudy.stubs.internal.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.time.Year;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs differential/operators.txt, whose head explains its format. */
class OperatorsAgainstWireMockTest {
  private static final int MATCHED = 202;
  private static final int MISSED = 404;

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
  List<DynamicTest> bothServersMatchTheSameRequests() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    List<String> requests = null;
    for (String line : Peers.cases("operators.txt")) {
      if (line.startsWith("+") || line.startsWith("-")) {
        requests.add(line);
      } else {
        List<String> own = new ArrayList<>();
        requests = own;
        tests.add(dynamicTest(line, () -> check(line, own)));
      }
    }
    assertThat(tests).hasSizeGreaterThan(100);
    return tests;
  }

  private static void check(String stub, List<String> requests) throws IOException {
    String place = stub.split(" ", 2)[0];
    peers.stub(
        pattern(place, Peers.json(stub.substring(place.length()))), Json.object("status", MATCHED));
    SoftAssertions softly = new SoftAssertions();
    softly.assertThat(requests).isNotEmpty();
    for (String line : requests) {
      boolean matches = line.startsWith("+");
      boolean differs = line.startsWith("!", 1);
      Object request =
          request(
              place,
              line.replaceFirst("^.!? ?", "")
                  .replace("@YEAR@", Year.now(ZoneId.systemDefault()).toString()));
      softly
          .assertThat(peers.askWireMock(request).status())
          .as("WireMock: %s %s", stub, line)
          .isEqualTo(matches != differs ? MATCHED : MISSED);
      softly
          .assertThat(peers.askUnderstudy(request).status())
          .as("Understudy: %s %s", stub, line)
          .isEqualTo(matches ? MATCHED : MISSED);
    }
    softly.assertAll();
  }

  private static Object pattern(String place, Object operator) {
    return switch (place) {
      case "body" -> Map.of("bodyPatterns", List.of(operator));
      case "header" -> Map.of("headers", Map.of("V", operator));
      case "cookie" -> Map.of("cookies", Map.of("v", operator));
      case "query", "form" -> Map.of(place + "Parameters", Map.of("v", operator));
      default -> operator;
    };
  }

  private static Object request(String place, String text) {
    List<String> values = text.equals("(none)") ? List.of() : List.of(text.split(" && ", -1));
    List<String> pairs = values.stream().map(value -> "v=" + value).toList();
    return switch (place) {
      case "body" -> Map.of("body", values.isEmpty() ? "" : text.replace("\\n", "\n"));
      case "header" -> Map.of("headers", values.stream().map(value -> "v: " + value).toList());
      case "cookie" -> Map.of("headers", List.of("Cookie: " + String.join("; ", pairs)));
      case "query" -> Map.of("url", "/?" + String.join("&", pairs));
      case "form" ->
          Map.of(
              "headers",
              List.of("Content-Type: application/x-www-form-urlencoded"),
              "body",
              String.join("&", pairs));
      default -> Peers.json(text);
    };
  }
}

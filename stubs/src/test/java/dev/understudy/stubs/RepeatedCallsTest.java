package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One call whose answers ask for different matchers still replays them in order. */
class RepeatedCallsTest extends ValueRig {
  static Stream<Response> unusualAnswers() throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write("x".repeat(200_000).getBytes(UTF_8));
    }
    return Stream.of(
        Response.of(401),
        Response.of(403),
        Response.of(201).withHeader("Vary", "Accept-Language, Origin"),
        Response.of(201).withHeader("Vary", "Cookie"),
        Response.of(201, Body.bytes(zipped.toByteArray())).withHeader("Content-Encoding", "gzip"));
  }

  private static Request withToken(String path, String token) {
    return get(path)
        .withHeader("Authorization", "Bearer " + token)
        .withHeader("Accept-Encoding", "gzip")
        .withHeader("Origin", "http://shop.test");
  }

  @ParameterizedTest
  @MethodSource("unusualAnswers")
  void anUnusualAnswerKeepsItsPlaceInTheSequence(Response unusual) {
    record(withToken("/first", "old12345"), unusual);
    record(withToken("/first", "new12345"), "{}");
    record(withToken("/between", "one12345"), "{}");
    record(withToken("/between", "two12345"), unusual);
    record(withToken("/between", "one12345"), "{}");

    assertThat(List.of("/first", "/first", "/between", "/between", "/between"))
        .extracting(path -> replay(withToken(path, "any")).status())
        .containsExactly(unusual.status(), 200, 200, unusual.status(), 200);
  }

  @Test
  void requestsThatDifferInWhatAnAnswerDependsOnStayApart() {
    Request member = get("/home").withHeader("Cookie", "member=1");
    Request german = get("/news").withHeader("Accept-Language", "de");
    record(member, "{}");
    record(get("/home"), Response.of(401));
    record(get("/news"), Response.of(202));
    record(german, Response.of(201).withHeader("Vary", "Accept-Language"));

    assertThat(List.of(get("/home"), member, get("/home"), german, get("/news"), german))
        .extracting(request -> replay(request).status())
        .containsExactly(401, 200, 401, 201, 202, 201);
  }

  @Test
  void eachVariantHasItsOwnSequenceThoughItStartsWithoutVary() {
    Request english = get("/news").withHeader("Accept-Language", "en");
    Request french = get("/news").withHeader("Accept-Language", "fr");
    record(english, Response.of(503));
    record(english, Response.of(201).withHeader("Vary", "Accept-Language"));
    record(french, Response.of(503));
    record(french, Response.of(202).withHeader("Vary", "Accept-Language"));

    assertThat(List.of(french, french, french, english, english))
        .extracting(request -> replay(request).status())
        .containsExactly(503, 202, 202, 503, 201);
  }

  @Test
  void aPollWithATimeInItsPathGetsEveryAnswer() {
    for (int step = 1; step <= 3; step++) {
      record(get("/poll/" + (THEN.toEpochMilli() + step)), "[" + step + "]");
    }

    assertThat(List.of(1, 2, 3))
        .extracting(step -> text(get("/poll/" + (LATER.toEpochMilli() + step))))
        .containsExactly("[1]", "[2]", "[3]");
  }
}

package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.Sinks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerSentEventTest {
  private static CompletableFuture<List<ServerSentEvent>> read(Body body) {
    return Sinks.<ServerSentEvent, List<ServerSentEvent>>fold(
        ServerSentEvent.read(body),
        new ArrayList<>(),
        (all, event) -> {
          all.add(event);
          return all;
        });
  }

  private static List<ServerSentEvent> parse(String text) {
    return await(read(Body.text(text)));
  }

  @Test
  void fieldsFollowTheStandard() {
    List<ServerSentEvent> events =
        parse(
            "\uFEFFdata:a\n: comment\ndata:  b\ndata\nid: 1\nretry: 250\nother: x\n\nevent: none\n\ndata: c\nid: 2\0\nretry: 1s\n\nid\nevent: e\ndata:\n\ndata: cut");
    assertThat(events).extracting(ServerSentEvent::data).containsExactly("a\n b\n", "c", "");
    assertThat(events).extracting(ServerSentEvent::type).containsExactly("message", "message", "e");
    assertThat(events)
        .extracting(event -> event.id().orElse("none"))
        .containsExactly("1", "1", "none");
    assertThat(events)
        .extracting(event -> event.retry().orElseThrow())
        .containsOnly(Duration.ofMillis(250));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r", "\r\n"})
  void everyLineEndReadsTheSame(String end) {
    assertThat(parse("data: é\ndata: b\n\ndata: c\n\n".replace("\n", end)))
        .extracting(ServerSentEvent::data)
        .containsExactly("é\nb", "c");
  }

  @Test
  void whereThePiecesAreCutMakesNoDifference() {
    Random random = new Random(1);
    List<String> words =
        List.of(
            "data",
            "data:",
            "id:",
            "event: ",
            "retry:",
            "99999999999",
            ":",
            " ",
            "é",
            "\uFEFF",
            "\0",
            "\n",
            "\n\n",
            "\r",
            "\r\n");
    for (int i = 0; i < 500; i++) {
      String text =
          random.ints(40, 0, words.size()).mapToObj(words::get).collect(Collectors.joining());
      List<Body> pieces = new ArrayList<>();
      for (byte next : text.getBytes(UTF_8)) {
        pieces.add(Body.stream(Body.bytes(new byte[] {next}).publisher()));
      }
      assertThat(await(read(BodyStreams.concat(pieces)))).isEqualTo(parse(text));
    }
  }

  @Test
  void oneEventIsBoundedButTheStreamIsNot() {
    Limits small = Limits.defaults().with(Limit.BUFFERED_BODY, 100);
    assertThat(await(read(Body.text("data: x\n\n".repeat(1000)).withLimits(small)))).hasSize(1000);
    for (String endless : List.of("data: x\n".repeat(1000), ":".repeat(1000))) {
      assertThat(failureOf(read(Body.text(endless).withLimits(small))))
          .isInstanceOf(LimitExceededException.class)
          .hasMessageContaining("server-sent event");
    }
  }
}

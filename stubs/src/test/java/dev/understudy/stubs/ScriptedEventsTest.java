package dev.understudy.stubs;

import static dev.understudy.stubs.Served.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.RawSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptedEventsTest {
  private final HandScheduler clock = new HandScheduler();
  private final Served served = new Served(Stubs.builder().scheduler(clock));
  private final Stubs stubs = served.stubs;

  @AfterEach
  void stop() {
    served.close();
  }

  private HttpResponse<Stream<String>> post(String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(served.server.url() + "/chat"))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .build()
        .send(request, HttpResponse.BodyHandlers.ofLines());
  }

  @Test
  void eachEventComesAfterItsDelay() throws Exception {
    // docs:start stubs-events
    stubs
        .on(Match.post("/chat"))
        .templated()
        .events()
        .send("delta", "You said")
        .pause(Duration.ofMillis(50))
        .send("delta", "{{jsonPath request.body '$.prompt'}}")
        .end();
    // docs:end stubs-events
    HttpResponse<Stream<String>> answer = post("{\"prompt\": \"hi\"}");
    assertThat(answer.headers().allValues("Content-Type")).containsExactly("text/event-stream");
    Iterator<String> lines = answer.body().iterator();
    assertThat(List.of(lines.next(), lines.next(), lines.next()))
        .containsExactly("event: delta", "data: You said", "");
    assertThat(clock.runNext()).isEqualTo(50);
    assertThat(lines).toIterable().containsExactly("event: delta", "data: hi", "");
  }

  @Test
  void aFileListsEveryFieldAndTheCallersTextStaysInItsField() throws Exception {
    stubs.add(
        """
        {'response': {'transformers': ['response-template'], 'headers': {'Content-Length': 1}},
         'metadata': {'understudy': {'events': [
           {'comment': 'hello', 'retry': 100},
           {'id': '{{request.body}}', 'data': '{{request.body}}'},
           {'data': {'done': true}}]}}}""");
    assertThat(post("a\r\n\revent: b").body())
        .containsExactly(
            ": hello",
            "retry: 100",
            "",
            "id: a  event: b",
            "data: a",
            "data: ",
            "data: event: b",
            "",
            "data: {\"done\":true}",
            "");
  }

  @Test
  void theCallersTextStaysInItsJsonString() throws Exception {
    stubs.add(
        """
        {'response': {'transformers': ['response-template']},
         'metadata': {'understudy': {'events': [
           {'data': {'all': [1, {'text': '{{jsonPath request.body "$.p"}}'}], 'end': null}}]}}}""");
    assertThat(post("{\"p\": \"say \\\"hi\\\"\\nnow\"}").body())
        .containsExactly(
            "data: {\"all\":[1,{\"text\":\"say \\\"hi\\\"\\nnow\"}],\"end\":null}", "");
  }

  @Test
  void anOpenStreamLastsUntilTheCallerLeaves() throws Exception {
    stubs.on(Match.get("/feed")).events().send(null, "7", "first").keepOpen();
    try (RawSocket caller = RawSocket.connect(served.server.port())) {
      caller.send("GET /feed HTTP/1.1\r\nHost: a\r\n\r\n").readHead();
      assertThat(caller.read(25)).isEqualTo("13\r\nid: 7\ndata: first\n\n\r\n");
      assertThat(stubs.exchanges().get(0).isFinished()).isFalse();
    }
    assertThat(next(served.finished).outcome().kind()).isEqualTo("stubbed");
  }

  @Test
  void aCallerWhoLeavesStopsTheTimer() throws Exception {
    stubs.on(Match.get("/feed")).events().pause(Duration.ofHours(1)).send("late").end();
    try (RawSocket caller = RawSocket.connect(served.server.port())) {
      assertThat(caller.send("GET /feed HTTP/1.1\r\nHost: a\r\n\r\n").readHead()).contains("200");
      caller.reset();
    }
    assertThat(next(clock.tasks).cancelled()).succeedsWithin(Duration.ofSeconds(30));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      {}            | [{'date': 'a'}]             | data
      {}            | ['a']                       | expected an event
      {}            | [{'delayMilliseconds': -1}] | negative
      {'body': 'a'} | []                          | events are the body
      """)
  void aFaultyListIsRefused(String response, String events, String cause) {
    assertThatThrownBy(
            () ->
                stubs.add(
                    "{'response': %s, 'metadata': {'understudy': {'events': %s}}}"
                        .formatted(response, events)))
        .hasMessageContaining(cause);
  }
}

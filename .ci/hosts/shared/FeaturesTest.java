package shop;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Response;
import dev.understudy.junit.WithStubs;
import dev.understudy.server.Router;
import dev.understudy.server.SelfSigned;
import dev.understudy.server.Server;
import dev.understudy.stubs.Is;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Uses each library that Understudy has, on this project's class path. */
@Timeout(120)
@WithStubs(failOnUnmatched = false)
class FeaturesTest {
  record Parcel(String label, LocalDate due, Optional<String> note) {}

  private static String json(String text) {
    return text.replace('\'', '"');
  }

  private static Response post(Client client, String path, String body) {
    return client.url(path).post(Body.text(body)).join();
  }

  private static void stub(Client client, String path, String pattern) {
    String mapping = "{'request': {'url': '%s', 'bodyPatterns': [%s]}, 'response': {}}";
    assertThat(post(client, "/__admin/mappings", json(mapping.formatted(path, pattern))))
        .hasStatus(201);
  }

  @Test
  void objectsGoThereAndBack(Stubs stubs, Client client) {
    Parcel parcel = new Parcel("p1", LocalDate.of(2031, 2, 3), Optional.of("fragile"));
    stubs.on(Match.get("/parcel")).reply(200, Body.json(parcel));
    assertThat(client.url("/parcel").get().join())
        .containsText("\"2031-02-03\"")
        .hasJson(Body.json(parcel).text());
    assertThat(client.url("/parcel").fetch(Parcel.class).join()).isEqualTo(parcel);
    Body partial = Body.json(Map.of("label", "p1")).withJsonCodec(JsonCodec.strict());
    assertThatThrownBy(() -> partial.json(Parcel.class)).hasMessageContaining("for \"due\" of");
  }

  @Test
  void untypedJsonIsJavasMapsAndLists() {
    Body body = Body.text(json("{'a': [{'b': 1}]}"));
    assertThat(body.json(Object.class)).isEqualTo(Map.of("a", List.of(Map.of("b", 1))));
  }

  @Test
  void schemasMatch(Client client) {
    String schema =
        """
        {'properties': {'kind': {'enum': [1, null, {'a': [true]}]}, 'no': {'not': {'const': 2.5}},
          'day': {'format': 'date-time'}, 'host': {'format': 'idn-hostname'},
          'text': {'contentMediaType': 'application/json'},
          'schema': {'$ref': 'http://json-schema.org/draft-07/schema#'}}}""";
    stub(client, "/s", "{'schemaVersion': 'V7', 'matchesJsonSchema': " + schema + "}");
    String good =
        "{'kind': {'a': [true]}, 'day': '2031-02-03T00:00:00Z', 'host': 'bücher.example',"
            + " 'text': '[]', 'schema': {'type': 'string'}}";
    assertThat(post(client, "/s", json(good))).hasStatus(200);
    for (String bad : new String[] {"'no': 2.5", "'day': 'x'", "'text': '['", "'schema': 1"}) {
      assertThat(post(client, "/s", json("{" + bad + "}"))).hasStatus(404);
    }
    assertThat(post(client, "/s", json("{'kind': 2}"))).containsText("enumeration");
  }

  @Test
  void jsonAndXmlMatch(Stubs stubs, Client client) {
    Is json = Is.json(json("{'id': '${json-unit.any-number}', 'tags': ['x']}"));
    stubs
        .on(Match.post("/j").body(json.and(Is.jsonPath("$.tags[?(@ == 'x')]", Is.containing("x")))))
        .reply(200);
    assertThat(post(client, "/j", json("{'id': 4, 'tags': ['x']}"))).hasStatus(200);
    stub(client, "/x", "{'equalToXml': '<a>${xmlunit.isNumber}</a>', 'enablePlaceholders': true}");
    assertThat(post(client, "/x", "<a>4</a>")).hasStatus(200);
    assertThat(post(client, "/x", "<a>b</a>")).hasStatus(404);
  }

  @Test
  void templateHelpersRun(Stubs stubs, Client client) {
    String template =
        "{{jsonPath request.body '$.a'}} {{capitalize 'tea'}} {{numberFormat 3 'integer'}}"
            + " {{{toJson (jsonPath request.body '$.b')}}} {{jwt alg='RS256'}}";
    stubs.on(Match.post("/t")).templated().reply(200, Body.text(template));
    assertThat(post(client, "/t", json("{'a': 1, 'b': {'c': 2}}")).body().text())
        .matches("(?s)1 Tea 3 \\{.*\"c\".*} ey[\\w-]+\\.[\\w-]+\\.[\\w-]+");
  }

  @Test
  void compressedRequestsMatch(Stubs stubs, Client client) {
    stubs.on(Match.post("/c").body(Is.equalTo("tea"))).reply(200);
    Map.of("br", "0b018074656103", "zstd", "28b52ffd0058190000746561")
        .forEach(
            (coding, hex) -> {
              Body coded = Body.bytes(HexFormat.of().parseHex(hex));
              assertThat(client.url("/c").header("Content-Encoding", coding).post(coded).join())
                  .hasStatus(200);
            });
  }

  @Test
  void aWebSocketIsAnswered(StubServer server, Client client) {
    String mapping =
        """
        {'trigger': {'type': 'message', 'message': {'body': {'equalTo': 'ping'}},
            'channel': {'type': 'websocket', 'initiatingRequestPattern': {'urlPath': '/chat'}}},
          'actions': [{'type': 'send', 'message': {'body': {'data': 'pong'}},
            'channelTarget': {'type': 'originating'}}]}""";
    assertThat(post(client, "/__admin/message-mappings", json(mapping))).hasStatus(201);
    CompletableFuture<String> heard = new CompletableFuture<>();
    WebSocket.Listener listener =
        new WebSocket.Listener() {
          @Override
          public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
            heard.complete(text.toString());
            return null;
          }
        };
    URI chat = URI.create("ws://127.0.0.1:" + server.port() + "/chat");
    WebSocket socket =
        HttpClient.newHttpClient().newWebSocketBuilder().buildAsync(chat, listener).join();
    socket.sendText("ping", true);
    assertThat(heard).succeedsWithin(Duration.ofMinutes(1)).isEqualTo("pong");
    socket.abort();
  }

  @Test
  void http2RunsOverTls() {
    SSLContext tls = SelfSigned.localhost().context();
    Router router =
        Router.builder().get("/", call -> Response.ok(Body.text(call.version()))).build();
    try (Server server = Server.builder().tls(tls).start(router);
        Client client = Client.builder().tls(tls).build()) {
      assertThat(client.url(server.url()).get().join()).containsText("HTTP/2");
    }
  }
}

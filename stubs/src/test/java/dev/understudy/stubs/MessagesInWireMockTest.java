package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The same message stubs and admin calls give the same results here and in WireMock 4. */
class MessagesInWireMockTest {
  private static final String ID = "8c5db8b0-2db4-4ad7-a99f-38c9b00da3f7";
  private static final String CHAT = "{'urlPath': '/chat'}";
  private static final String TO_CHAT =
      "'channelTarget': {'type': 'request-initiated', 'channelType': 'websocket', 'requestPattern': "
          + CHAT
          + "}";

  private static final List<String> STUBS =
      List.of(
          on("{'equalTo': 'tie'}", "'older'"),
          on("{'equalTo': 'tie'}", "'newer'"),
          on("{'equalTo': 'rank'}", "'first'").replaceFirst("\\{", "{'priority': 1, "),
          on("{'equalTo': 'rank'}", "'second'"),
          on("{'matchesJsonPath': '$.say'}", "{'data': '{{request.query.who}} {{message.body}}'}"),
          on("{'equalTo': 'tree'}", "{'data': {'a': [1, 2], 'b': {'c': '{{message.body}}'}}}"),
          on("{'binaryEqualTo': '/wA='}", "{'base64Data': 'AAE='}"),
          on("{'equalTo': 'bytes'}", "{'data': '{{no}}', 'format': 'binary'}"),
          on("{'equalTo': 'file'}", "{'filePath': 'a.txt'}"),
          "{'trigger': {'message': {'body': {'equalTo': 'all'}}}, 'actions': ["
              + send("'{{parameters.x}}'", TO_CHAT + ", 'transformerParameters': {'x': 'one'}")
              + ", "
              + send("'two'", TO_CHAT)
              + "]}",
          "{'trigger': {'type': 'http-stub', 'stubId': '%s'}, 'actions': [%s]}"
              .formatted(ID, send("'stub {{request.body}}'", TO_CHAT)),
          "{'trigger': {'type': 'http-request', 'requestPattern': {'url': '/unstubbed',"
              + " 'bodyPatterns': [{'contains': 'yes'}]}}, 'actions': [%s]}"
                  .formatted(send("'request {{request.method}}'", TO_CHAT)));

  private final List<String> seen = new ArrayList<>();
  private String base = "";

  private static String on(String matcher, String body) {
    return ("{'trigger': {'type': 'message', 'channel': {'type': 'websocket',"
            + " 'initiatingRequestPattern': %s}, 'message': {'body': %s}}, 'actions': [%s]}")
        .formatted(CHAT, matcher, send(body, "'channelTarget': {'type': 'originating'}"));
  }

  private static String send(String body, String more) {
    return "{'type': 'send', 'message': {'body': " + body + "}, " + more + "}";
  }

  @Test
  void messagesAndAdminRoutesAgree(@TempDir Path root) throws Exception {
    Served.write(root, "__files/a.txt", "from a file");
    Served.write(
        root,
        "mappings/a.json",
        "{\"id\": \"" + ID + "\", \"request\": {\"url\": \"/notify\"}, \"response\": {}}");
    Served.write(
        root, "message-mappings/a.json", ("{'messageMappings': " + STUBS + "}").replace('\'', '"'));
    try (WireMock4 peer = new WireMock4(root);
        Served ours = new Served(Stubs.builder().root(root))) {
      List<String> expected = observe(peer.url(), ours.client);
      assertThat(expected).contains("first", "0x0001", "stub hello", "close 1000 Closed by server");
      assertThat(observe(ours.server.url(), ours.client)).containsExactlyElementsOf(expected);
    }
  }

  private List<String> observe(String url, Client client) throws InterruptedException {
    seen.clear();
    base = url;
    try (JdkSocket chat = new JdkSocket(url + "/chat?who=ann");
        JdkSocket other = new JdkSocket(url + "/other")) {
      for (String message : List.of("tie", "rank", "{\"say\":1}", "tree", "bytes", "file")) {
        seen.add(chat.say(message).next());
      }
      seen.add(chat.say(new byte[] {-1, 0}).next());
      other.say("tie").say("all");
      seen.addAll(chat.next(2));
      call(client, "POST /notify", "hello");
      seen.add(chat.next());
      call(client, "POST /unstubbed", "no");
      call(client, "POST /unstubbed", "yes");
      seen.add(chat.next());
      editStubs(client, chat);
      readJournal(client);
      DefinitionNode reached =
          admin(
              client,
              "POST /channels/send",
              "{'type': 'websocket', 'initiatingRequest': %s, 'message': {'body': '{{raw}}'}}"
                  .formatted(CHAT),
              "channelsMessaged",
              "channels[0].initiatingRequest.url");
      seen.add(chat.next());
      admin(client, "GET /channels", "", "meta.total");
      String channel = "/channels/" + reached.get("channels").items().get(0).get("id").text();
      admin(client, "GET " + channel, "", "type", "open");
      admin(client, "DELETE " + channel, "");
      seen.add(chat.next());
      admin(client, "GET " + channel, "");
    }
    return List.copyOf(seen);
  }

  private void editStubs(Client client, JdkSocket chat) throws InterruptedException {
    String more = "{'id': '" + ID + "', 'name': 'n', 'priority': 2, 'metadata': {'team': 'a'}, ";
    String path = "/message-mappings/" + ID;
    String byTeam = "{'matchesJsonPath': '$.team'}";
    String stub = on("{'equalTo': 'tie'}", "'added'").replaceFirst("\\{", more);
    admin(client, "POST /message-mappings", stub, "id", "name", "trigger.message");
    seen.add(chat.say("tie").next());
    admin(client, "PUT " + path, stub.replace("added", "edited"), "actions");
    seen.add(chat.say("tie").next());
    admin(client, "GET " + path, "", "metadata");
    admin(client, "GET /message-mappings", "", "meta.total");
    admin(client, "POST /message-mappings/find-by-metadata", byTeam, "messageMappings[0].id");
    admin(client, "POST /message-mappings/remove-by-metadata", byTeam);
    admin(client, "GET " + path, "");
    admin(client, "PUT " + path, stub);
    admin(client, "POST /message-mappings", "{'trigger': {'type': 'http-stub'}}");
    seen.add(chat.say("tie").next());
  }

  private void readJournal(Client client) {
    String tie = "{'body': {'equalTo': 'tie'}}";
    String waiting = "{'pattern': %s, 'timeoutMillis': %d, 'count': 5}";
    admin(client, "POST /messages/wait-for-count", waiting.formatted(tie, 20_000));
    admin(client, "POST /messages/count", tie, "count", "messageJournalDisabled");
    admin(client, "POST /messages/count", "{'channel': " + CHAT + "}", "count");
    String missed = "{'channel': {'url': '/other'}, 'body': {'equalTo': 'tie'}}";
    DefinitionNode event =
        admin(
            client,
            "POST /messages/wait",
            waiting.formatted(missed, 20_000),
            "eventType",
            "wasMatched",
            "message",
            "channel.initiatingRequest.url");
    admin(client, "POST /messages/wait", waiting.formatted("{'body': {'equalTo': '?'}}", 1), "");
    admin(client, "GET /messages/" + event.get("id").text(), "", "message");
    admin(client, "DELETE /messages/" + event.get("id").text(), "");
    String rank = "{'body': {'matches': 'rank'}}";
    admin(client, "POST /messages/find", rank, "messageServeEvents[0].stubMapping.priority");
    admin(client, "POST /messages/remove", rank, "messageServeEvents[0].message");
    admin(client, "POST /messages/remove-by-metadata", "{'matchesJsonPath': '$.team'}");
    admin(client, "POST /messages/count", tie, "count");
    admin(client, "DELETE /messages", "");
    admin(client, "GET /messages", "", "messageServeEvents");
  }

  private Response call(Client client, String line, String body) {
    String[] words = line.split(" ", 2);
    return client.url(base + words[1]).body(Body.text(body)).execute(words[0]).join();
  }

  /** Notes the status, and the values at these paths of the answer. */
  private DefinitionNode admin(Client client, String line, String body, String... paths) {
    Response answer = call(client, line.replace(" ", " /__admin"), body.replace('\'', '"'));
    String name = line.replaceAll("[0-9a-f-]{36}", "ID");
    seen.add(name + " " + answer.status());
    DefinitionNode json =
        DefinitionNode.of(
            paths.length == 0 || !answer.isSuccess()
                ? null
                : Json.read(answer.body().text(), Limits.defaults()));
    for (String path : paths) {
      DefinitionNode node = json;
      for (String step : path.isEmpty() ? new String[0] : path.split("[.\\[]", -1)) {
        node = step.equals("0]") ? node.items().get(0) : node.get(step);
      }
      seen.add(name + " " + path + " " + Json.write(node.value()));
    }
    return json;
  }
}

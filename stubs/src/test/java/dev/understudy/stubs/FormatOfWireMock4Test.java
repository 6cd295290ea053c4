package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.Peers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs differential/wiremock4.txt, whose head explains its format. */
class FormatOfWireMock4Test {
  @TempDir Path root;

  @BeforeEach
  void writeBodyFile() throws IOException {
    Served.write(root, "__files/list.json", "[3,1,2]");
  }

  @Test
  void understudyGivesTheAnswers() throws IOException {
    try (Served served = new Served(Stubs.builder().root(root))) {
      check(served.server.url().toString());
    }
  }

  @Test
  void wireMockGivesTheAnswers() throws IOException {
    try (WireMock4 wireMock = new WireMock4(root)) {
      check(wireMock.url());
    }
  }

  private static void check(String base) throws IOException {
    SoftAssertions softly = new SoftAssertions();
    try (Client client = Client.create()) {
      for (String line : Peers.cases("wiremock4.txt")) {
        List<String> parts = List.of(line.split(" \\| ", -1));
        client.url(base + "/__admin/mappings").execute("DELETE").join();
        Body stub = Body.text(Json.write(Peers.json(parts.get(0))), "application/json");
        Response added = client.url(base + "/__admin/mappings").post(stub).join();
        assertThat(added.status()).as(added.body().text()).isEqualTo(201);
        for (String call : parts.subList(1, parts.size())) {
          String[] words = call.split(" ", 3);
          Response answer =
              client.url(Url.of(base + words[1]).escaped().toString()).execute(words[0]).join();
          String got =
              (answer.status() + " " + new String(answer.body().bytes(), ISO_8859_1)).strip();
          int cut = words[2].indexOf("...");
          softly
              .assertThat(cut < 0 || got.length() < cut ? got : got.substring(0, cut) + "...")
              .as("%s: %s", parts.get(0), call)
              .isEqualTo(words[2]);
        }
      }
    }
    softly.assertAll();
  }
}

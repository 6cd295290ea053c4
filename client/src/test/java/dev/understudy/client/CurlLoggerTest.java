package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Response;
import dev.understudy.testing.Logs;
import dev.understudy.testing.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CurlLoggerTest {
  private final List<String> commands = new CopyOnWriteArrayList<>();
  private final Call masked =
      Client.builder()
          .filter(CurlLogger.to(commands::add))
          .build(request -> completedFuture(Response.of(204)))
          .url("/");

  private static Stream<UnaryOperator<Call>> awkwardCalls() {
    byte[] everyByte = new byte[256];
    for (int i = 0; i < everyByte.length; i++) {
      everyByte[i] = (byte) i;
    }
    return Stream.of(
        call ->
            call.query("q", "it's [1-2] {a,b}")
                .header("X-Quote", "it's \"$HOME\" `id` \\ !")
                .header("X-Empty", "")
                .auth(Auth.basic("a", "b"))
                .cookie("c", "1"),
        call -> call.method("HEAD").virtualHost("shop.test"),
        call -> call.method("DELETE").header("X-Latin", "café\tau lait").header("X-Wide", "履歴"),
        call -> call.body(Body.text("@file 'é' $(id)")),
        call -> call.method("POST").body(Body.text("two\r\nlines %s \\n\n")),
        call -> call.method("PUT").body(Body.bytes(everyByte)),
        call -> call.method("POST").body(Body.multipart(Multipart.of(Part.field("a", "b")))));
  }

  @ParameterizedTest
  @MethodSource("awkwardCalls")
  void aShellRunsTheCommandToTheSameRequest(UnaryOperator<Call> shape, @TempDir Path folder)
      throws Exception {
    Tools.require("curl");
    List<String> arrived = new CopyOnWriteArrayList<>();
    try (Jetty jetty =
            Jetty.start(
                e -> {
                  List<String> headers =
                      e.request().getHeaders().stream().map(Object::toString).sorted().toList();
                  arrived.add(
                      e.request().getMethod()
                          + " "
                          + e.request().getHttpURI().getPathQuery()
                          + headers
                          + Arrays.toString(e.in().readAllBytes()));
                });
        Client client = Client.create()) {
      await(
          shape
              .apply(client.url(jetty.url() + "/a/../it's"))
              .filter(CurlLogger.to(commands::add).withSecrets())
              .execute());
      assertThat(commands.get(0)).hasLineCount(1);
      Tools.run(
          "env",
          "no_proxy=*",
          "sh",
          Files.writeString(folder.resolve("run.sh"), commands.get(0)).toString());
      assertThat(arrived).hasSize(2).containsOnly(arrived.get(0));
    }
  }

  @Test
  void secretsAreMaskedWhereverTheyAre() {
    await(
        masked
            .query("api_key", "hush")
            .auth(Auth.bearer("hush"))
            .cookie("id", "hush")
            .header("X-Api-Key", "hush")
            .header("X-Plain", "kept")
            .get());
    for (Body body :
        List.of(
            Body.form(Form.of("password", "hush", "user", "kept")),
            Body.text(
                "{\"a\": {\"client_secret\" : \"hu\\\"hush\", \"credentials\": {\"k\": [\"hush}\"]}, \"pin\":77777}, \"user\":\"kept\"}",
                "application/json"),
            Body.text(
                "<a token='hush'><w:Password type=\"x\">hush</w:Password><secret><![CDATA[<hush]]></secret><user>kept</user></a>",
                "text/xml"),
            Body.text("<a><entry key=\"api_key\">hush</entry>kept</a>", "text/xml"),
            Body.multipart(
                Multipart.of(
                    Part.field("password", "hush"),
                    Part.field("json", Body.json(Map.of("token", "hush"))),
                    Part.field("user", "kept"))))) {
      await(masked.post(body));
    }
    assertThat(commands)
        .hasSize(6)
        .allSatisfy(
            command -> assertThat(command).contains("***", "kept").doesNotContain("hush", "77777"));
    assertThat(commands.get(0)).contains("'Authorization: Bearer ***'");
  }

  @Test
  void aStreamIsLeftUnreadAndTheDefaultGoesToTheLog() throws Exception {
    try (Logs logs = Logs.capture(CurlLogger.class.getName())) {
      Client client =
          Client.of(request -> request.buffer().thenApply(whole -> Response.ok(whole.body())));
      assertThat(textOf(client.url("/").filter(CurlLogger.create()).post(oneShot("once"))))
          .isEqualTo("once");
      assertThat(logs.next())
          .startsWith("INFO curl ")
          .contains("--data-binary @-", "standard input");
    }
  }
}

package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Form;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.http.MultiPartConfig;
import org.eclipse.jetty.http.MultiPartFormData;
import org.eclipse.jetty.server.FormFields;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestTest {
  record Repo(String name, int stars) {}

  private static Jetty jetty;
  private final Client client = Client.builder().baseUrl(jetty.url()).build();

  @BeforeAll
  static void start() throws Exception {
    jetty = Jetty.start(Jetty::echo);
  }

  @AfterAll
  static void stop() throws Exception {
    jetty.close();
  }

  @AfterEach
  void close() {
    client.close();
  }

  private static String onTheWire(
      ClientBuilder builder, Function<Client, CompletableFuture<Response>> call) throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client own = builder.baseUrl(origin.url()).build()) {
      CompletableFuture<Response> answer = call.apply(own);
      RawSocket socket = origin.accept();
      String message = socket.readMessage();
      socket.send("HTTP/1.1 204 No Content\r\n\r\n");
      await(answer);
      return message.replace("127.0.0.1:" + origin.port(), "origin");
    }
  }

  @Test
  void aPlainGetHasThreeHeaders() throws Exception {
    assertThat(onTheWire(Client.builder(), own -> own.url("").get()))
        .isEqualTo(
            "GET / HTTP/1.1\r\nHost: origin\r\nUser-Agent: Understudy\r\nAccept-Encoding: gzip, deflate\r\n\r\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "/a%2Fb/%7e;v=1,2/../c//d?x=a+b&y=%2b&x&=&z=a/b?c:@ => /a%2Fb/%7e;v=1,2/../c//d?x=a+b&y=%2b&x&=&z=a/b?c:@",
        "/a b/é?q=ü \"x\"#part => /a%20b/%C3%A9?q=%C3%BC%20%22x%22",
        "/100%?p=5% => /100%25?p=5%25",
        "/a? => /a?"
      })
  void aUrlGoesOutAsTypedButForIllegalCharacters(String typed, String sent) throws Exception {
    assertThat(onTheWire(Client.builder(), own -> own.url(typed).get()))
        .startsWith("GET " + sent + " HTTP/1.1\r\n");
  }

  @Test
  void addedValuesAreEncodedOnce() {
    assertThat(
            textOf(
                client
                    .url("/a?k=%20")
                    .pathSegment("b/c d%")
                    .query("q", "a+b&c=%20é")
                    .query("q", "")
                    .get()))
        .startsWith("GET /a/b%2Fc%20d%25?k=%20&q=a%2Bb%26c%3D%2520%C3%A9&q=\n");
  }

  @Test
  void withoutUrlEncodingOnlyWhatBreaksTheLineIsEscaped() throws Exception {
    assertThat(
            onTheWire(
                Client.builder().urlEncoding(false),
                own -> own.url("/{a}|%").query("q", "a+b%2F \r\n").get()))
        .startsWith("GET /{a}|%?q=a+b%2F%20%0D%0A HTTP/1.1\r\n");
  }

  @ParameterizedTest
  @CsvSource({
    "http://h/v2, /users, http://h/v2/users",
    "http://h/v2/, users?a=1, http://h/v2/users?a=1",
    "http://h/v2?key=k, ?a=1, http://h/v2?key=k&a=1",
    "http://h/v2, //other/x, http://h/v2//other/x",
    "http://h, jobs:run, http://h/jobs:run",
    "http://h/v2, http://other/x, http://other/x"
  })
  void aRelativeUrlIsAppendedToTheBase(String base, String given, String called) {
    Client local =
        Client.builder()
            .baseUrl(base)
            .build(request -> completedFuture(Response.ok(Body.text(request.url().text()))));
    assertThat(textOf(local.url(given).get())).isEqualTo(called);
  }

  @Test
  void aUrlThatCannotBeCalledIsExplained() {
    try (Client bare = Client.create()) {
      assertThatThrownBy(() -> bare.url("/users")).hasMessageContaining("baseUrl");
      assertThat(failureOf(bare.handle(Request.get("/users")))).hasMessageContaining("baseUrl");
      assertThat(failureOf(bare.url("ftp://127.0.0.1/").get())).hasMessageContaining("http://");
    }
    assertThatThrownBy(() -> Client.builder().baseUrl("example.com"))
        .hasMessageContaining("http://");
  }

  @Test
  void anyMethodCanBeSent() {
    Call call = client.url("/");
    Body body = Body.text("x");
    assertThat(
            Stream.of(
                    call.get(),
                    call.delete(),
                    call.options(),
                    call.post(body),
                    call.put(body),
                    call.patch(body),
                    call.execute("PROPFIND"),
                    call.method("REPORT").execute(),
                    call.method("SEARCH").stream())
                .map(answer -> textOf(answer).split(" ", 2)[0]))
        .containsExactly(
            "GET", "DELETE", "OPTIONS", "POST", "PUT", "PATCH", "PROPFIND", "REPORT", "SEARCH");
    assertThat(textOf(call.head())).isEmpty();
    assertThat(textOf(call.body(body).get())).endsWith("\n\nx");
  }

  @Test
  void headersAreSetOrAppendedAndOverruleTheClients() throws Exception {
    assertThat(
            onTheWire(
                Client.builder()
                    .header("X-Team", "a")
                    .header("X-Both", "client")
                    .userAgent("")
                    .compression(false),
                own ->
                    own.url("/")
                        .header("X-Both", "1")
                        .header("x-both", "2")
                        .addHeader("X-Both", "3")
                        .cookie("a", "1")
                        .cookie("b", "2")
                        .virtualHost("shop.test")
                        .get()))
        .isEqualTo(
            "GET / HTTP/1.1\r\nX-Both: 2\r\nX-Both: 3\r\nCookie: a=1; b=2\r\nHost: shop.test\r\nX-Team: a\r\n\r\n");
  }

  @Test
  void aCallIsImmutableAndMasksItsSecrets() {
    Call plain = client.url("/");
    Call derived =
        plain
            .header("Authorization", "Bearer hush")
            .query("api_key", "hush")
            .followRedirects(false);
    assertThat(textOf(plain.get())).doesNotContain("hush");
    assertThat(derived.toString()).contains("api_key").doesNotContain("hush");
  }

  @Test
  void anExplicitContentTypeIsSentExactlyInEitherOrder() throws Exception {
    String type = "Application/Vnd.Api+JSON ;v=\"1\"";
    assertThat(
            onTheWire(
                Client.builder(),
                own -> own.url("/").header("Content-Type", type).post(Body.text("{}"))))
        .contains("Content-Type: " + type + "\r\n")
        .doesNotContain("charset");
    assertThat(
            onTheWire(
                Client.builder(),
                own -> own.url("/").json(1).header("Content-Type", type).execute("POST")))
        .contains("Content-Type: " + type + "\r\n");
    assertThat(textOf(client.url("/").json(1).post(Body.bytes(new byte[] {65}))))
        .doesNotContain("content-type");
  }

  @Test
  void everyKindOfBodyArrives(@TempDir Path folder) throws Exception {
    Call call = client.url("/");
    assertThat(textOf(call.post(Body.text("é"))))
        .containsIgnoringCase("content-type: text/plain; charset=utf-8")
        .endsWith("\n\né");
    assertThat(textOf(call.json(new Repo("a", 1)).execute("POST")))
        .contains("application/json")
        .endsWith("{\"name\":\"a\",\"stars\":1}");
    assertThat(textOf(call.post(Body.xml(Body.text("<a>é</a>").xml()))))
        .contains("application/xml")
        .contains("<a>é</a>");
    assertThat(textOf(call.put(Body.file(Files.writeString(folder.resolve("a.txt"), "file")))))
        .contains("content-length: 4")
        .endsWith("\n\nfile");
    assertThat(textOf(call.post(oneShot("stream"))))
        .contains("transfer-encoding: chunked")
        .endsWith("\n\nstream");
    Feed feed = new Feed();
    CompletableFuture<Response> published = call.post(Body.stream(feed));
    feed.send("one").send("two").end();
    assertThat(textOf(published)).endsWith("\n\nonetwo");
  }

  @Test
  void jettyReadsAFormAndAMultipartBodyWithANonAsciiFileName(@TempDir Path folder)
      throws Exception {
    Path file = Files.writeString(folder.resolve("cv.txt"), "x".repeat(200_000));
    try (Jetty parser =
        Jetty.start(
            exchange -> {
              if (exchange.path().equals("/form")) {
                exchange.send(FormFields.getFields(exchange.request()).getValues("a b").toString());
                return;
              }
              try (MultiPartFormData.Parts parts =
                  MultiPartFormData.getParts(
                      exchange.request(),
                      exchange.request(),
                      exchange.header("Content-Type"),
                      new MultiPartConfig.Builder().maxMemoryPartSize(1 << 20).build())) {
                MultiPart.Part upload = parts.getFirst("cv");
                exchange.send(
                    parts.getFirst("note").getContentAsString(UTF_8)
                        + " "
                        + upload.getFileName()
                        + " "
                        + upload.getLength());
              }
            })) {
      assertThat(
              textOf(
                  client
                      .url(parser.url() + "/form")
                      .post(Body.form(Form.of("a b", "é&=+", "a b", "2")))))
          .isEqualTo("[é&=+, 2]");
      assertThat(
              textOf(
                  client
                      .url(parser.url())
                      .post(
                          Body.multipart(
                              Multipart.of(
                                  Part.field("note", "grüß"),
                                  Part.file("cv", "résumé 履歴.txt", Body.file(file)))))))
          .isEqualTo("grüß résumé 履歴.txt 200000");
    }
  }

  @Test
  void filtersRunClientFirstAndMayAnswerThemselves() {
    Function<String, Filter> marking =
        name -> (request, next) -> next.handle(request.withAddedHeader("X-Seen", name));
    try (Client filtered =
        Client.builder()
            .networkFilter(marking.apply("network"))
            .filter(marking.apply("a"))
            .filter(marking.apply("b"))
            .build()) {
      assertThat(textOf(filtered.url(jetty.url()).filter(marking.apply("call")).get()))
          .contains("x-seen: a\nx-seen: b\nx-seen: call\n")
          .containsSubsequence("call", "network");
      assertThat(textOf(filtered.url(jetty.url()).get())).doesNotContain("call");
      Response made =
          await(
              filtered
                  .url(jetty.url() + "/cached")
                  .filter((request, next) -> completedFuture(Response.ok(oneShot("hit"))))
                  .get());
      assertThat(made.url().path()).isEqualTo("/cached");
      assertThat(made.body().isBuffered()).isTrue();
      assertThat(
              failureOf(
                  filtered
                      .url(jetty.url())
                      .filter(
                          (request, next) -> {
                            throw new IllegalStateException("broken");
                          })
                      .get()))
          .hasMessage("broken");
    }
  }

  @Test
  void theClientsCodecWritesAndReadsJson() {
    JsonCodec codec =
        new JsonCodec() {
          @Override
          public byte[] write(Object value) {
            return "written".getBytes(UTF_8);
          }

          @Override
          public Object read(String json, Type type) {
            return "read " + json.endsWith("written");
          }
        };
    try (Client own = Client.builder().jsonCodec(codec).build()) {
      assertThat(await(own.url(jetty.url()).method("POST").json(1).fetch(String.class)))
          .isEqualTo("read true");
    }
  }
}

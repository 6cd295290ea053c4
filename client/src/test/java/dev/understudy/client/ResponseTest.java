package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.JsonType;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class ResponseTest {
  record Repo(String name, int stars) {}

  private static final AtomicReference<Jetty.Script> SCRIPT = new AtomicReference<>();
  private static Jetty jetty;
  private final Client client =
      Client.builder()
          .baseUrl(jetty.url())
          .limits(Limits.defaults().with(Limit.BUFFERED_BODY, 1000))
          .build();

  @BeforeAll
  static void start() throws Exception {
    jetty = Jetty.start(exchange -> SCRIPT.get().run(exchange));
  }

  @AfterAll
  static void stop() throws Exception {
    jetty.close();
  }

  @AfterEach
  void close() {
    client.close();
  }

  private Call answering(Jetty.Script script) {
    SCRIPT.set(script);
    return client.url("/thing");
  }

  private static byte[] compress(String coding, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        coding.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  @Test
  void anAnswerHasItsStatusHeadersCookiesAndUrl() {
    Response response =
        await(
            answering(
                    e ->
                        e.status(404)
                            .add("X-A", "1")
                            .add("X-A", "2")
                            .add("Set-Cookie", "id=7; HttpOnly")
                            .send("gone"))
                .get());
    assertThat(response.status()).isEqualTo(404);
    assertThat(response.statusText()).isEqualTo("Not Found");
    assertThat(response.headers().all("x-a")).containsExactly("1", "2");
    assertThat(response.cookie("id").orElseThrow().isHttpOnly()).isTrue();
    assertThat(response.url().text()).isEqualTo(jetty.url() + "/thing");
    assertThat(response.body().bytes()).isEqualTo(response.body().text().getBytes(UTF_8));
  }

  @Test
  void jsonIsReadAsAClassAGenericTypeOrATreeAndXmlAsADom() {
    Body json =
        await(answering(e -> e.send("[{\"name\":\"a\",\"stars\":2,\"more\":0}]")).get()).body();
    assertThat(json.json(Repo[].class)).containsExactly(new Repo("a", 2));
    assertThat(json.json(new JsonType<List<Repo>>() {})).containsExactly(new Repo("a", 2));
    assertThat(json.json(JsonNode.class).at("/0/stars").asInt()).isEqualTo(2);
    assertThat(
            await(answering(e -> e.send("<a>b</a>")).get())
                .body()
                .xml()
                .getDocumentElement()
                .getTextContent())
        .isEqualTo("b");
  }

  @Test
  void textIsDecodedByItsMarkThenItsCharsetThenAsUtf8() {
    assertThat(
            textOf(
                answering(
                        e ->
                            e.add("Content-Type", "text/plain; charset=iso-8859-1")
                                .send("\uFEFFé".getBytes(UTF_16LE)))
                    .get()))
        .isEqualTo("é");
    assertThat(
            textOf(
                answering(
                        e ->
                            e.add("Content-Type", "text/plain; charset=iso-8859-1")
                                .send("é".getBytes(ISO_8859_1)))
                    .get()))
        .isEqualTo("é");
    assertThat(textOf(answering(e -> e.add("Content-Type", "text/plain").send("é")).get()))
        .isEqualTo("é");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate"})
  void compressionIsUndoneAndLeavesNoFalseHeader(String coding) throws Exception {
    byte[] compressed = compress(coding, "hello ".repeat(50));
    Call call = answering(e -> e.add("Content-Encoding", coding).send(compressed));
    for (Response response :
        List.of(
            await(call.get()),
            await(call.stream()),
            await(call.header("Accept-Encoding", coding).get()))) {
      assertThat(response.body().text()).isEqualTo("hello ".repeat(50));
      assertThat(response.header("Content-Encoding")).isEmpty();
      assertThat(response.header("Content-Length")).isEmpty();
    }
    assertThat(await(call.decompress(false).get()).body().bytes()).isEqualTo(compressed);
    assertThat(await(call.head()).header("Content-Encoding")).contains(coding);
  }

  @Test
  void anEmptyBodyLabelledGzipIsEmpty() {
    assertThat(textOf(answering(e -> e.add("Content-Encoding", "gzip").send("")).get())).isEmpty();
    assertThat(textOf(answering(e -> e.add("Content-Encoding", "gzip").out().flush()).get()))
        .isEmpty();
  }

  @Test
  void anUnknownCodingAndARangeAreLeftAsTheyAre() {
    assertThat(
            await(answering(e -> e.add("Content-Encoding", "compress").send("raw")).get())
                .header("Content-Encoding"))
        .contains("compress");
    assertThat(
            textOf(
                answering(
                        e ->
                            e.status(206)
                                .add("Content-Encoding", "gzip")
                                .send("asked " + e.header("Accept-Encoding")))
                    .header("Range", "bytes=5-")
                    .get()))
        .isEqualTo("asked null");
  }

  @Test
  void aCutCompressedBodyIsAFailure() throws Exception {
    byte[] whole = compress("gzip", "hello");
    assertThat(
            failureOf(
                answering(e -> e.add("Content-Encoding", "gzip").send(Arrays.copyOf(whole, 14)))
                    .get()))
        .isInstanceOf(BodyFormatException.class);
  }

  @Test
  void theLimitCountsDecompressedBytesAndPointsToStreaming() throws Exception {
    byte[] bomb = compress("gzip", "x".repeat(100_000));
    assertThat(bomb.length).isLessThan(1000);
    Call call = answering(e -> e.add("Content-Encoding", "gzip").send(bomb));
    Throwable failure = failureOf(call.get());
    assertThat(failure).isInstanceOf(LimitExceededException.class).hasMessageContaining("stream()");
    assertThat(UpstreamFailures.statusFor(failure)).isEqualTo(500);
    assertThat(await(call.stream()).body().inputStream().readAllBytes()).hasSize(100_000);
  }

  @Test
  void theLimitHoldsForABodyThatCameWithItsHead() {
    assertThat(textOf(answering(e -> e.send("x".repeat(1000))).get())).hasSize(1000);
    assertThat(failureOf(answering(e -> e.send("x".repeat(1001))).get()))
        .isInstanceOf(LimitExceededException.class);
  }

  @Test
  void typedCallsTellAValueFromNoneFromAWrongStatusFromAWrongBody() {
    Call found = answering(e -> e.send("{\"name\":\"a\",\"stars\":2}"));
    assertThat(await(found.fetch(Repo.class))).isEqualTo(new Repo("a", 2));
    assertThat(await(found.find(Repo.class))).contains(new Repo("a", 2));
    assertThat(await(found.find(new JsonType<Map<String, Object>>() {})).orElseThrow())
        .containsEntry("stars", 2);
    assertThat(failureOf(found.fetch(new JsonType<List<Repo>>() {})))
        .isInstanceOf(BodyFormatException.class);

    Call missing = answering(e -> e.status(404).send("no such thing"));
    assertThat(await(missing.find(Repo.class))).isEmpty();
    assertThat(failureOf(missing.fetch(Repo.class)))
        .isInstanceOfSatisfying(
            UnexpectedStatusException.class,
            refusal -> {
              assertThat(refusal.status()).isEqualTo(404);
              assertThat(refusal.response().body().text()).isEqualTo("no such thing");
            });
    assertThat(
            failureOf(
                answering(e -> e.status(500).send("")).query("api_key", "hush").find(Repo.class)))
        .isInstanceOf(UnexpectedStatusException.class)
        .hasMessageContaining("/thing?api_key=*** answered 500");
  }
}

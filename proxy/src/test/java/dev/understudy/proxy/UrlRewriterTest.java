package dev.understudy.proxy;

import static dev.understudy.proxy.Rig.call;
import static dev.understudy.proxy.Rig.gunzip;
import static dev.understudy.proxy.Rig.gzip;
import static dev.understudy.proxy.Rig.head;
import static dev.understudy.proxy.Rig.inPieces;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrlRewriterTest {
  private static final String PROXY = "http://localhost:8080";
  private static final String TARGET = "https://api.shop.test/v1";
  private static final String TEXT = "text/plain";

  @RegisterExtension final Rig rig = new Rig();
  private Request seen;

  private Response exchange(String target, Request request, Response answer) {
    Handler service =
        received ->
            received
                .buffer()
                .thenApply(
                    whole -> {
                      seen = whole;
                      return answer;
                    });
    return call(service.with(UrlRewriter.forTarget(target)), request);
  }

  private Response answer(Response answer) {
    return exchange(TARGET, Request.get(PROXY + "/"), answer);
  }

  private byte[] rewritten(String type, Body body) {
    return answer(Response.ok(body.withContentType(type))).body().bytes();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      https://api.shop.test/v1            | http://localhost:8080
      <a>https://api.shop.test/v1/a?b</a> | <a>http://localhost:8080/a?b</a>
      See https://api.shop.test/v1. Then  | See http://localhost:8080. Then
      HTTPS://API.Shop.test:443/v1/A      | http://localhost:8080/A
      hhttps://api.shop.test/v1#x         | hhttp://localhost:8080#x
      wss://api.shop.test/v1/live         | ws://localhost:8080/live
      "https:\\/\\/api.shop.test\\/v1\\/a"    | "http:\\/\\/localhost:8080\\/a"
      https:\\u002F\\u002Fapi.shop.test\\u002Fv1 | http:\\u002F\\u002Flocalhost:8080
      u=https%3A%2F%2Fapi.shop.test%2Fv1%2Fa | u=http%3A%2F%2Flocalhost%3A8080%2Fa
      https:&#x2F;&#x2F;api.shop.test&#x2F;v1 | http:&#x2F;&#x2F;localhost:8080
      """)
  void anAddressIsReplacedInTheSpellingThatItHas(String sent, String expected) {
    assertThat(answer(Response.ok(Body.text(sent))).body().text()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "http://a.test, http://a.test:8080/",
    "http://a.test:80, http://a.test:8080",
    "http://a.test:808, http://a.test:8080",
    "http://a.test:8080, http://a.test/",
    "http://a.test, http://a.test.evil.test",
    "http://a.test, http://a.tests",
    "http://a.test, http://a.test-2",
    "http://a.test, http://a.test@b.test",
    "http://a.test, https://a.test",
    "http://a.test, http%3A%2F%2Fa.test%3A81",
    "http://10.0.0.1, http://10.0.0.12",
    "http://a.test/v1, http://a.test/v10",
    "http://a.test/v1, http://a.test/v1.1",
    "http://a.test/v1, http://a.test/V1",
    "http://a.test/v1, http://a.test/v1%20b",
    "http://a.test/v1, http://a.test/v"
  })
  void onlyWholeAddressesAreReplaced(String target, String other) {
    assertThat(exchange(target, Request.get(PROXY), Response.ok(Body.text(other))).body().text())
        .isEqualTo(other);
  }

  @Test
  void ipv6AddressesAreReplacedToo() {
    assertThat(
            exchange(
                    "http://[::1]:81",
                    Request.get("http://[::2]/"),
                    Response.ok(Body.text("http://[::1]:81/a http%3A%2F%2F%5B%3A%3A1%5D%3A81")))
                .body()
                .text())
        .isEqualTo("http://[::2]/a http%3A%2F%2F%5B%3A%3A2%5D");
  }

  @ParameterizedTest
  @CsvSource({
    "ISO-8859-1, ISO-8859-1, false",
    "Shift_JIS, Shift_JIS, false",
    "ISO-2022-JP, ISO-2022-JP, false",
    "IBM037, IBM037, false",
    "UTF-8, no-such-charset, true",
    "UTF-8, UTF-16, true",
    "UTF-16BE, UTF-16, false",
    "UTF-16LE, UTF-16, false",
    "UTF-16LE, UTF-16, true",
    "UTF-16LE, UTF-16LE, false",
    "UTF-16BE, '', true",
    "UTF-16LE, '', false",
    "UTF-32LE, '', true",
    "UTF-32BE, UTF-32, false"
  })
  void anyCharsetIsRewrittenAndKept(Charset charset, String label, boolean marked) {
    String text = (marked ? "\uFEFF" : "") + "<a>\u00e9\u65e5 %s/x \u672c</a>";
    assertThat(
            rewritten(
                "text/xml" + (label.isEmpty() ? "" : "; charset=" + label),
                inPieces(text.formatted(TARGET).getBytes(charset), () -> 1)))
        .isEqualTo(text.formatted(PROXY).getBytes(charset));
  }

  @Test
  void bytesThatAreNotValidTextSurvive() {
    assertThat(
            rewritten(
                "text/plain; charset=utf-8",
                Body.bytes(("\u00ff\u00c3" + TARGET + "\u0080").getBytes(ISO_8859_1))))
        .isEqualTo(("\u00ff\u00c3" + PROXY + "\u0080").getBytes(ISO_8859_1));
  }

  private static String multipart(String address) {
    String binary = "\0\u00ff" + TARGET + "\r\n--b?\r\n";
    String measured = "{\"a\":\"" + address + "\"}";
    return "preamble "
        + TARGET
        + "\r\n--b\r\nContent-Type: application/xop+xml; type=\"text/xml\"\r\nContent-Transfer-Encoding: binary\r\n\r\n<To>"
        + address
        + "</To>"
        + "\r\n--b\r\nContent-Type: application/octet-stream\r\nContent-ID: <"
        + TARGET
        + ">\r\n\r\n"
        + binary
        + "\r\n--b\r\nContent-Disposition: form-data; name=link\r\n\r\n"
        + address
        + "\r\n--b\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n"
        + binary
        + "\r\n--b\r\nContent-Type: text/plain\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"
        + TARGET
        + "\r\n--b\r\nContent-Length: "
        + measured.length()
        + "\r\nContent-Type: application/json\r\n\r\n"
        + measured
        + "\r\n--b\r\nContent-Type: multipart/mixed; boundary=in\r\n\r\n--in\r\nContent-Type: text/html\r\n\r\n"
        + address
        + "\r\n--in--"
        + "\r\n--b--\r\nepilogue";
  }

  @Test
  void textPartsAreRewrittenAndAllElseInAMultipartStays() {
    assertThat(
            new String(
                rewritten(
                    "multipart/related; boundary=b",
                    Body.bytes(multipart(TARGET).getBytes(ISO_8859_1))),
                ISO_8859_1))
        .isEqualTo(multipart(PROXY));
  }

  @Test
  void theBytesAreTheSameHoweverTheBodyIsChunked() throws IOException {
    String[][] words = {
      {TARGET + "/", PROXY + "/"},
      {TARGET + ". ", PROXY + ". "},
      {"https:\\/\\/api.shop.test:443\\/v1\"", "http:\\/\\/localhost:8080\""},
      {"https%3a%2f%2fapi.shop.test%2fv1&", "http%3a%2f%2flocalhost%3a8080&"},
      {TARGET + "2"},
      {TARGET + ".x"},
      {"https://api.shop.test:4430/v1"},
      {"https://api.shop"},
      {"h"},
      {"htt"},
      {"w"},
      {" "},
      {"\r\n"},
      {"\u00e9\u6868\u7474"},
      {"\uD83D\uDE00"}
    };
    List<String> charsets =
        List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-16", "UTF-32LE", "GB18030", "IBM037");
    for (int seed = 0; seed < 1500; seed++) {
      Random random = new Random(seed);
      StringBuilder sent = new StringBuilder();
      StringBuilder expected = new StringBuilder();
      for (int i = random.nextInt(12); i >= 0; i--) {
        String[] word = words[random.nextInt(words.length)];
        sent.append(word[0]);
        expected.append(word[word.length - 1]);
      }
      boolean parts = seed % 5 == 0;
      boolean zipped = seed % 3 == 0;
      Charset charset =
          parts ? ISO_8859_1 : Charset.forName(charsets.get(random.nextInt(charsets.size())));
      String ending = random.nextBoolean() ? " " + TARGET : "";
      byte[] plain = (parts ? multipart(TARGET) : sent + ending).getBytes(charset);
      int most = 1 + random.nextInt(40);
      Response response =
          Response.ok(inPieces(zipped ? gzip(plain) : plain, () -> 1 + random.nextInt(most)))
              .withHeader(
                  "Content-Type",
                  parts ? "multipart/related; boundary=b" : "text/plain; charset=" + charset);
      byte[] got =
          answer(zipped ? response.withHeader("Content-Encoding", "gzip") : response)
              .body()
              .bytes();
      assertThat(zipped ? gunzip(got) : got)
          .as("seed %d", seed)
          .isEqualTo(
              (parts ? multipart(PROXY) : expected + ending.replace(TARGET, PROXY))
                  .getBytes(charset));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "application/octet-stream",
        "image/png",
        "application/soap+msbin1",
        "multipart/signed; boundary=b",
        "multipart/mixed"
      })
  void binaryBodiesAreNeverTouched(String type) {
    byte[] bytes = multipart(TARGET).getBytes(ISO_8859_1);
    assertThat(rewritten(type, Body.bytes(bytes))).isEqualTo(bytes);
  }

  @Test
  void aCompressedBodyStaysCompressedWithATrueLength() throws IOException {
    byte[] zipped = gzip(TARGET.getBytes(UTF_8));
    Response response =
        answer(
            Response.ok(Body.bytes(zipped))
                .withHeaders(
                    Headers.of(
                        "Content-Type",
                        TEXT,
                        "Content-Encoding",
                        "gzip",
                        "Content-Length",
                        "" + zipped.length)));
    assertThat(gunzip(response.body().bytes())).asString().isEqualTo(PROXY);
    assertThat(response.header("Content-Length")).contains("" + response.body().length());

    ByteArrayOutputStream deflated = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(deflated)) {
      out.write(TARGET.getBytes(UTF_8));
    }
    response =
        answer(
            Response.ok(Body.bytes(deflated.toByteArray()))
                .withHeaders(Headers.of("Content-Type", TEXT, "Content-Encoding", "deflate")));
    assertThat(new InflaterInputStream(response.body().inputStream())).hasContent(PROXY);
  }

  @Test
  void aSmallBodyThatInflatesHugelyStreams() throws IOException {
    String padding = " ".repeat(20 << 20);
    Response response =
        answer(
            Response.ok(Body.bytes(gzip((padding + TARGET).getBytes(UTF_8))))
                .withHeaders(Headers.of("Content-Type", TEXT, "Content-Encoding", "gzip")));
    assertThat(Arrays.equals(gunzip(response.body().bytes()), (padding + PROXY).getBytes(UTF_8)))
        .isTrue();
  }

  @Test
  void whatHoldsNoAddressOrCannotBeReadKeepsItsBytesAndHeaders() throws IOException {
    Headers headers =
        Headers.of(
            "Content-Type", TEXT, "ETag", "\"1\"", "Content-MD5", "x", "Accept-Ranges", "bytes");
    Response text = Response.ok(Body.text(TARGET)).withHeaders(headers);
    for (Response sent :
        List.of(
            text.withBody(Body.bytes(gzip("nothing".getBytes(UTF_8))))
                .withHeader("Content-Encoding", "gzip"),
            text.withHeader("Content-Encoding", "gzip"),
            text.withHeader("Content-Encoding", "br"),
            text.withHeader("Content-Type", "multipart/mixed; boundary=b"),
            text.withStatus(206).withHeader("Content-Range", "bytes 0-23/99"))) {
      Response got = answer(sent);
      assertThat(got.headers()).isEqualTo(sent.headers());
      assertThat(got.body()).isEqualTo(sent.body());
    }
  }

  @Test
  void aRewrittenBodyHasATagOfItsOwnThatStillWorksInConditions() {
    Response got =
        answer(
            Response.ok(Body.text(TARGET))
                .withHeaders(
                    Headers.of(
                        "Content-Type",
                        TEXT,
                        "ETag",
                        "\"1\"",
                        "Content-Digest",
                        "x",
                        "Accept-Ranges",
                        "bytes")));
    String tag = "\"1-rewritten\"";
    assertThat(got.headers()).isEqualTo(Headers.of("Content-Type", TEXT, "ETag", tag));
    got =
        exchange(
            TARGET,
            Request.get(PROXY)
                .withHeaders(
                    Headers.of("If-None-Match", "\"0\", " + tag, "If-Match", tag, "If-Range", tag)),
            Response.of(304).withHeader("ETag", "\"1\""));
    assertThat(seen.headers())
        .isEqualTo(
            Headers.of("If-None-Match", "\"0\", \"1\"", "If-Match", "\"1\"", "If-Range", tag));
    assertThat(got.header("ETag")).contains(tag);
  }

  @Test
  void headStatesNoLengthThatGetWouldNotKeep() {
    Response sent = Response.of(200).withHeader("Content-Length", "500");
    assertThat(
            exchange(TARGET, Request.of("HEAD", PROXY), sent.withHeader("Content-Type", TEXT))
                .header("Content-Length"))
        .isEmpty();
    assertThat(
            exchange(
                    TARGET, Request.of("HEAD", PROXY), sent.withHeader("Content-Type", "image/png"))
                .header("Content-Length"))
        .contains("500");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "gzip, deflate, br, zstd | gzip, deflate",
        "br;q=1, GZIP;q=0.5, * | GZIP;q=0.5",
        "br | identity"
      })
  void codingsThatCannotBeReadAreNotAskedFor(String sent, String expected) {
    exchange(TARGET, Request.get(PROXY).withHeader("Accept-Encoding", sent), Response.of(204));
    assertThat(seen.header("Accept-Encoding")).contains(expected);
  }

  @Test
  void requestsGetTheTargetsAddress() {
    exchange(
        TARGET,
        Request.post(
                PROXY + "/a?back=http%3A%2F%2Flocalhost%3A8080%2Fb",
                Body.text("<To>" + PROXY + "/svc</To>", "application/soap+xml"))
            .withHeader("Origin", PROXY)
            .withHeader("Referer", PROXY + "/p")
            .withHeader("SOAPAction", "\"" + PROXY + "/Buy\""),
        Response.of(204));
    assertThat(seen.url().target()).isEqualTo("/a?back=https%3A%2F%2Fapi.shop.test%2Fv1%2Fb");
    assertThat(seen.body().text()).isEqualTo("<To>" + TARGET + "/svc</To>");
    assertThat(seen.headers())
        .isEqualTo(
            Headers.of(
                "Content-Type",
                "application/soap+xml",
                "Origin",
                "https://api.shop.test",
                "Referer",
                TARGET + "/p",
                "SOAPAction",
                "\"" + TARGET + "/Buy\""));
  }

  @Test
  void linksAndCookiesPointAtTheProxy() {
    assertThat(
            answer(
                    Response.of(201)
                        .withHeaders(
                            Headers.of(
                                "Location",
                                TARGET + "/7",
                                "Link",
                                "<" + TARGET + "?p=2>; rel=next",
                                "Set-Cookie",
                                "a=1; domain=.Shop.test; Path=/v1/cart; HttpOnly",
                                "Link",
                                "<https://other.test>",
                                "Set-Cookie",
                                "Domain=shop.test; Domain=hop.test; Path=/",
                                "Set-Cookie",
                                "c=3; Path=/v1")))
                .headers())
        .isEqualTo(
            Headers.of(
                "Location",
                PROXY + "/7",
                "Link",
                "<" + PROXY + "?p=2>; rel=next",
                "Set-Cookie",
                "a=1; Path=/cart; HttpOnly",
                "Link",
                "<https://other.test>",
                "Set-Cookie",
                "Domain=shop.test; Domain=hop.test; Path=/",
                "Set-Cookie",
                "c=3; Path=/"));
  }

  @Test
  void aHostThatCouldBreakOutOfMarkupIsNeverWrittenIntoABody() {
    assertThat(
            exchange(TARGET, Request.get("http://x';alert(1);'/"), Response.ok(Body.html(TARGET)))
                .body()
                .text())
        .isEqualTo(TARGET);
  }

  @Test
  void overSocketsLengthsStayTrueAndEventsAreNotHeldBack() throws IOException {
    RawOrigin origin = rig.origin();
    RawSocket caller =
        rig.connect(
            rig.serve(rig.forwarder().to(origin.url()).with(UrlRewriter.forTarget(origin.url()))));
    caller.send(
        head(
            "POST / HTTP/1.1",
            "Host: p.test",
            "Content-Type: text/xml",
            "Expect: 100-continue",
            "Content-Length: 13"));
    caller.readHead();
    caller.send("http://p.test");
    RawSocket service = origin.accept();
    assertThat(service.readMessage())
        .endsWith("Content-Length: " + origin.url().length() + "\r\n\r\n" + origin.url());
    service.send(head("HTTP/1.1 200 OK", "Content-Type: text/event-stream"));
    caller.readHead();
    for (int i = 0; i < 3; i++) {
      service.send("data: " + origin.url() + "\n\n");
      assertThat(caller.readUntil("\n\n")).endsWith("data: http://p.test\n\n");
    }
    caller.close();
    assertThat(service.readToEnd()).isEmpty();
  }

  @Test
  void anAnswerCutWhileItIsGatheredGives502() {
    Response got =
        answer(
            Response.ok(
                Body.stream(Sources.failed(new ConnectionLostException("cut short", null)), 10)
                    .withContentType(TEXT)));
    assertThat(got.status()).isEqualTo(502);
    assertThat(got.body().text()).contains("cut short");
  }
}

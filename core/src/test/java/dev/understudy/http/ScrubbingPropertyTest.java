package dev.understudy.http;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.LogMasking;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.ScrubbingStream;
import dev.understudy.http.internal.redact.SecretNames;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScrubbingPropertyTest {
  private static final List<String> NAMES =
      List.of("password", "api_key", "clientSecret", "Access-Token", "pin");

  /** A document with a secret VALUE under a NAME, after harmless PADDING. */
  private record Template(String type, String text) {}

  private static Stream<Template> templates() {
    String json = "application/json";
    String xml = "application/xml";
    String form = "application/x-www-form-urlencoded";
    return Stream.of(
        new Template(json, "{\"a\":\"PADDING\",\"NAME\" : \"VALUE\",\"b\":\"kept\"}"),
        new Template(json, "{\"a\":\"PADDING\",\"NAME\":{\"k\":[\"}\\\"VALUE\"]},\"b\":\"kept\"}"),
        new Template(json, "[\"PADDING\",{\"name\":\"NAME\",\"value\":\"VALUE\"},\"kept\"]"),
        new Template(json, "[\"PADDING\",\"{\\\"NAME\\\":\\\"VALUE\\\"}\",\"kept\"]"),
        new Template(json, "[\"PADDING\",\"https://h/?NAME=VALUE&b=kept\"]"),
        new Template(xml, "<a>PADDING<w:NAME t='x'>VALUE</w:NAME>kept</a>"),
        new Template(xml, "<a>PADDING<NAME><![CDATA[<VALUE]]></NAME>kept</a>"),
        new Template(xml, "<a>PADDING<entry key=\"NAME\">VALUE</entry>kept</a>"),
        new Template(xml, "<a p='PADDING' NAME='VALUE'>kept</a>"),
        new Template(xml, "<a>PADDING<b>&lt;NAME&gt;VALUE&lt;/NAME&gt;</b>kept</a>"),
        new Template("text/html", "<p>PADDING<input name=NAME value=\"VALUE\">kept"),
        new Template(form, "a=PADDING&NAME=VALUE&b=kept"),
        new Template(form, "a=PADDING&next=%2F%3FNAME%3DVALUE&b=kept"),
        new Template("text/plain", "PADDING NAME=VALUE kept"),
        new Template("text/event-stream", ":PADDING\n\ndata: {\"NAME\":\"VALUE\"}\n\n:kept\n\n"),
        new Template(
            "multipart/form-data; boundary=B",
            "--B\r\n\r\nPADDING\r\n--B\r\nContent-Disposition: form-data; name=\"NAME\"\r\n\r\n"
                + "VALUE\r\n--B\r\n\r\nkept\r\n--B--\r\n"));
  }

  @ParameterizedTest
  @MethodSource("templates")
  void noPlantedSecretSurvivesWhereverTheBodyIsCut(Template template) throws IOException {
    MediaType type = MediaType.parse(template.type());
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      String secret = secret(random);
      Charset charset = type.isMultipart() || random.nextInt(4) > 0 ? UTF_8 : UTF_16LE;
      byte[] body =
          template
              .text()
              .replace("NAME", NAMES.get(random.nextInt(NAMES.size())))
              .replace("VALUE", secret)
              .replace("PADDING", padding(random))
              .getBytes(charset);
      MediaType labelled = MediaType.parse(template.type() + "; charset=" + charset);

      String whole = new String(scrub(new ByteArrayInputStream(body), labelled), charset);
      assertClean(whole, secret, seed);
      assertThat(new String(scrub(cut(body, random), labelled), charset))
          .as("seed %d", seed)
          .isEqualTo(whole);
      assertClean(new String(LogMasking.body(body, labelled), charset), secret, seed);
    }
  }

  @Test
  void aSecretFromAHeaderIsFoundWithoutItsNameWhereverTheBodyIsCut() throws IOException {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      String secret = secret(random);
      Redactor redactor = redactor();
      redactor.headers(Headers.of("Authorization", "Bearer " + secret));
      byte[] body = (padding(random) + secret + " kept").getBytes(UTF_8);
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      ScrubbingStream.copy(cut(body, random), MediaType.parse("text/plain"), redactor, out);
      assertClean(out.toString(UTF_8), secret, seed);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kept $[?(@.password == 'hush')]",
        "kept //a[@token='hush']",
        "kept {'pin': 'hush'}",
        "kept 5\" {\"pin\": \"hush\"}",
        "kept <password>hush",
        "kept\0\1{\"pin\":\"hush\"}",
        "<p>kept<script>a = {\"credentials\": [\"hush\"]}</script>"
      })
  void aLogMasksFragmentsAndExpressionsUnderAnyType(String text) {
    assertThat(LogMasking.text(text)).contains("kept", "***").doesNotContain("hush");
    for (String type : List.of("", "application/javascript", "text/xml")) {
      assertThat(LogMasking.body(text.getBytes(UTF_8), MediaType.parse(type)))
          .asString(UTF_8)
          .contains("kept", "***")
          .doesNotContain("hush");
    }
  }

  @Test
  void aLogCutsOffAMalformedMultipartBody() {
    String body = "--B\r\nContent-Disposition: form-data; name=\"pin\"\r\n\r\nhush";
    for (String type : List.of("multipart/form-data; boundary=B", "multipart/form-data")) {
      assertThat(LogMasking.body(body.getBytes(UTF_8), MediaType.parse(type)))
          .asString(UTF_8)
          .endsWith("***")
          .doesNotContain("hush");
    }
  }

  /** Not even the start or the end of the secret may be left. */
  private static void assertClean(String text, String secret, int seed) {
    assertThat(text)
        .as("seed %d", seed)
        .contains("kept")
        .doesNotContain(secret.substring(0, 4), secret.substring(secret.length() - 4));
  }

  private static String secret(Random random) {
    return "Zq" + Long.toString(random.nextLong() | Long.MIN_VALUE, 36).substring(1) + "7Qz";
  }

  /** Puts the secret at the start, or near the end of one of the scrubbers' buffers. */
  private static String padding(Random random) {
    int[] edges = {80, 80, 1024, 4096, 8192, 65_536};
    return "x".repeat(edges[random.nextInt(edges.length)] + 10 - random.nextInt(80));
  }

  private static InputStream cut(byte[] body, Random random) {
    List<InputStream> pieces = new ArrayList<>();
    for (int at = 0, size; at < body.length; at += size) {
      int left = body.length - at;
      size = 1 + random.nextInt(left > 400 ? left - 300 : 4);
      pieces.add(new ByteArrayInputStream(body, at, size));
    }
    return new SequenceInputStream(Collections.enumeration(pieces));
  }

  private static Redactor redactor() {
    return Redactor.forDisplay(SecretNames.DEFAULT, KnownSecrets.latest());
  }

  private static byte[] scrub(InputStream in, MediaType type) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ScrubbingStream.copy(in, type, redactor(), out);
    return out.toByteArray();
  }
}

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
        new Template(json, "[\"PADDING\",\"https://robot:VALUE@git.test/a\",\"kept\"]"),
        new Template(json, "[\"PADDING\",\"redis:\\/\\/:VALUE@cache\",\"kept\"]"),
        new Template(json, "[\"PADDING\",\"NAME=VALUE;Host=h, kept\"]"),
        new Template(json, "[\"PADDING\",\"host=db NAME=VALUE, kept\"]"),
        new Template(json, "[\"PADDING\",\"db:\\nNAME: VALUE\\nb: kept\"]"),
        new Template(json, "[\"PADDING\",\"sent Bearer VALUEVALUE, kept\"]"),
        new Template(json, "[\"PADDING\",\"Wrong key sk_live_VALUEVALUE, kept\"]"),
        new Template(json, "[\"PADDING\",\"see eyJhbGciOiJIUzI1NiJ9.e30.VALUE. kept\"]"),
        new Template(
            json,
            "[\"PADDING\",\"-----BEGIN PRIVATE KEY-----\\nVALUEVALUE\\nVALUE=\\n-----END kept\"]"),
        new Template(xml, "<a>PADDING<url>amqp://app:VALUE@broker</url>kept</a>"),
        new Template(form, "a=PADDING&repo=https%3A%2F%2Fa%3AVALUE%40h&b=kept"),
        new Template(
            "text/html", "<p>PADDING<input type=hidden name=csrfmiddlewaretoken value=VALUE>kept"),
        new Template("text/html", "<p>PADDING<input value='VALUE' name='authenticity_token'>kept"),
        new Template("text/html", "<p>PADDING<meta name=\"_csrf\" content=\"VALUE\">kept"),
        new Template(form, "a=PADDING&__RequestVerificationToken=VALUE&b=kept"),
        new Template("application/yaml", "a: PADDING\ndb:\n  NAME: two VALUE # kept\n"),
        new Template("application/yaml", "a: PADDING\r\nb:\r\n- 'NAME': 'VALUE'\r\n- kept"),
        new Template("text/yaml", "a: PADDING\nNAME: |\n  VALUE\n\n  VALUE\nb: kept\n"),
        new Template("text/yaml", "a: PADDING\nenv:\n- name: NAME\n  value: VALUE\n- kept"),
        new Template("text/yaml", "a: PADDING\nNAME:\n  two VALUE\nb: kept\n"),
        new Template("text/yaml", "a: PADDING\r\nNAME:\r\n- VALUE\r\n- 'VALUE'\r\nb: kept"),
        new Template("text/yaml", "a: PADDING\nNAME:\n  user: kept\n  all:\n  - key: VALUE\n"),
        new Template("text/yaml", "a: PADDING\nNAME:\n  b: kept\n  NAME:\n    - a VALUE\n"),
        new Template("text/yaml", "a: PADDING\nNAME: 'it''s VALUE'\nNAME: \"\\\"VALUE\"\nb: kept"),
        new Template("text/yaml", "a: PADDING\nenv:\n- \"NAME=VALUE\"\n- kept"),
        new Template("text/yaml", "a: PADDING\ndb: {NAME: \"VALUE\", b: kept}"),
        new Template("application/toml", "a = 'PADDING'\ndb = { NAME = 'VALUE', b = 'kept' }"),
        new Template(
            "application/toml", "a = 'PADDING'\nNAME = \"\"\"\na VALUE\n\"\"\"\nb = 'kept'"),
        new Template("text/plain", "a=PADDING\nGITHUB_TOKEN=VALUE\nDB_PASS=VALUE\nNEXT_TOKEN=kept"),
        new Template(json, "[\"PADDING\",\"host=db NAME='VALUE' kept\"]"),
        new Template(json, "[\"PADDING\",\"Host=h;NAME=\\\"VALUE\\\";kept\"]"),
        new Template(json, "[\"PADDING\",\"Host=h;Pwd={VALUE};kept\"]"),
        new Template(json, "[\"PADDING\",\"https://VALUEVALUE@git.test/kept\"]"),
        new Template(json, "[\"PADDING\",\"jdbc:oracle:thin:scott/VALUE@kept:1521:x\"]"),
        new Template("text/plain", "CONNECT\na:PADDING\npasscode:VALUE\nb:kept\n\n"),
        new Template("text/plain", "CONNECT\na:PADDING\nAuthorization:Basic VALUE==\nb:kept\n\n"),
        new Template(json, "[\"CONNECT\\na:PADDING\\nNAME:VALUE\\nb:kept\\n\\n\\u0000\"]"),
        new Template(json, "{\"a\":\"PADDING\",\"NAME\":\"1.2.3 VALUE\",\"b\":\"kept\"}"),
        new Template(json, "[\"PADDING\",\"postgres://app:p@VALUE@db/kept\"]"),
        new Template(xml, "<a>PADDING<p><name>db.NAME</name> <value>VALUE</value></p>kept</a>"),
        new Template(
            "text/plain",
            "PADDING\n-----BEGIN RSA PRIVATE KEY-----\nProc-Type: 4,ENCRYPTED\n"
                + "DEK-Info: AES-128-CBC,00\n\nVALUEVALUE\nVALUE=\n-----END kept"),
        new Template(
            "text/event-stream",
            ":PADDING\n\n|-----BEGIN PRIVATE KEY-----\n|VALUEVALUE\n|VALUE=\n|-----END\n\n|kept\n\n"
                .replace("|", "data: ")),
        new Template(json, "{\"a\":\"PADDING\",\"logprobs\":[{\"NAME\":\"VALUE\"},\"kept\"]}"),
        new Template(
            json, "{\"a\":\"PADDING\",\"logprobs\":{\"b\":[\"kept\"]},\"token\":\"VALUE\"}"),
        new Template(
            json, "[\"PADDING\",{\"logprobs\":null,\"a\":{\"token\":\"VALUE\"}},\"kept\"]"),
        new Template(form, "a=PADDING&new_password1=VALUE&password2=VALUE&b=kept"),
        new Template(form, "a=PADDING&user%5Bpassword_confirmation%5D=VALUE&b=kept"),
        new Template(json, "{\"a\":\"PADDING\",\"bot_token\":\"VALUE\",\"b\":\"kept\"}"),
        new Template(json, "{\"a\":\"PADDING\",\"SecretString\":\"VALUE\",\"SecretId\":\"kept\"}"),
        new Template(json, "[\"PADDING\",{\"type\":\"password\",\"value\":\"VALUE\"},\"kept\"]"),
        new Template(json, "[\"PADDING\",{\"path\":\"/NAME\",\"value\":\"VALUE\"},\"kept\"]"),
        new Template(
            json,
            "[\"PADDING\",{\"ParameterKey\":\"NAME\",\"ParameterValue\":\"VALUE\"},\"kept\"]"),
        new Template(json, "[\"PADDING\",\"sent bearer VALUEVALUE, kept\"]"),
        new Template("text/html", "<p>PADDING<script>cfg={NAME:'VALUE',b:'kept'}</script>"),
        new Template("text/html", "<p>PADDING<script>cfg={\"NAME\": \"VALUE\"}</script>kept"),
        new Template("text/plain", "CONNECT\na:PADDING\nAuthorization:Token VALUE\nb:kept\n\n"),
        new Template("text/plain", "CONNECT\na:PADDING\nAuthorization: Bearer VALUE\nb:kept\n\n"),
        new Template("text/plain", "a: PADDING\n  NAME: VALUE\nb: kept"),
        new Template("text/plain", "[db]\na = PADDING\nNAME = VALUE\nb = kept"),
        new Template("text/plain", "a=PADDING\nexport NAME=\"a VALUE\"\nb=kept"),
        new Template("text/plain", "a=PADDING\nspring.db.NAME : VALUE\nb=kept"),
        new Template("text/event-stream", ":PADDING\n\ndata: {\"NAME\":\"VALUE\"}\n\n:kept\n\n"),
        new Template(
            "multipart/form-data; boundary=B",
            "--B||PADDING|--B|Content-Disposition: form-data; name=\"NAME\"||VALUE|--B||kept|--B--|"
                .replace("|", "\r\n")));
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

  @ParameterizedTest
  @ValueSource(
      strings = {
        "text/html|<label for=password>Password: </label><input id=password type=password><p>Hello",
        "text/html|<button name=auth value=login>Go</button><input type=submit name=pass value=Skip>",
        "text/html|<div auth=\"true\"><script>var a=1;password=form.p.value;token=read(2)</script>",
        "application/xhtml+xml|<div id=\"password\"><p>Choose one</p></div>",
        "text/html|<script>t={password:'Password',token:\"\"}</script>Basic information",
        "application/json|[{\"type\":\"pin\",\"value\":\"red\"},{\"path\":\"/name\",\"value\":\"Ann\"}]",
        "text/html|<script>r={resetPassword:'/api/v1/reset',password:'#password1'}</script>",
        "application/json|{\"password\":[\"is too short (minimum is 6 characters)\",\"doesn't match Password\"],\"password2\":[\"This field is required.\"]}",
        "image/svg+xml|<svg><g id=\"pin\"><text>Here</text></g></svg>",
        "application/json|{\"html\":\"<input type=\\\"password\\\" name=\\\"password\\\"><b>Sign in</b>\"}",
        "application/json|{\"sdl\":\"input Login {\\n  password: String!\\n}\",\"a\":\"http://auth:8080/a@b\"}",
        "application/json|{\"error\":\"Invalid token: expired\",\"a\":\"https://user:${PASSWORD}@host\"}",
        "application/yaml|password:\n  type: string\nauth: true\nid-token: write\ntoken: ${TOKEN}\npin: {type: integer}",
        "application/yaml|password:\n  type: string\n  format: base64url\n  required:\n  - user\nauth:\n- read",
        "application/json|{\"paths\":{\"/reset-password\":{\"post\":{\"summary\":\"Resets it\"}}}}",
        "application/json|{\"generate-password\":\"^1.7.0\",\"jwt\":\">=0.2.0 <1\",\"auth\":\"1.0.0-beta.1\"}",
        "application/json|{\"jwt\":\"^1.0.0 || ^2.0.0-rc.1 || 3.x\",\"auth\":\"1.0.0 - 2.1.0\"}",
        "text/event-stream|data: {\"logprobs\":{\"content\":[{\"token\":\"Wonderful\",\"top_logprobs\":[{\"token\":\"Fine\"}]},{\"token\":\"day\"}]}}",
        "application/json|{\"Credentials\":{\"Expiration\":1798145700,\"token_type\":\"service\"}}",
        "text/xml|<Credentials><Expiration>2026-12-24T20:55:00Z</Expiration></Credentials>",
        "text/xml|<a><p><name>password</name></p><p><value>1</value><name>pin</name></p><value>2</value></a>",
        "text/plain|ssh://git@h1/a calls{auth=\"oauth2\"} 3\nGET /a?token={token_v2}",
        "text/plain|Password: at least 8 characters\npassword = read(2)\ntoken: str\nBearer authentication"
      })
  void ordinaryMarkupProseAndCodeAreNoSecrets(String sample) throws IOException {
    String[] typeAndText = sample.split("\\|", 2);
    InputStream in = new ByteArrayInputStream(typeAndText[1].getBytes(UTF_8));
    assertThat(scrub(in, MediaType.parse(typeAndText[0])))
        .asString(UTF_8)
        .isEqualTo(typeAndText[1]);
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
  void basicCredentialsAreFoundUnderAnyName() throws IOException {
    byte[] body = "{\"x\":\"Basic YWRtaW46aHVzaA==\"}".getBytes(UTF_8);
    assertThat(scrub(new ByteArrayInputStream(body), MediaType.parse("application/json")))
        .asString(UTF_8)
        .isEqualTo("{\"x\":\"Basic REDACTED\"}");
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

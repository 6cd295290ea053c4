package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongCallsTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  private int run(String line) {
    try (Terminal terminal =
        new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8))) {
      return Main.run(List.of(line.split(" ", -1)), terminal);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "serve no/such/folder | no folder no/such/folder",
        "proxy | --target URL",
        "record | --target URL",
        "proxy --target localhost:80 | http:// or https://",
        "proxy --target http://h:port | port",
        "proxy --target http://h --target-timeout soon | 30s",
        "serve --port 99999 | 65535",
        "serve --prot 1 | Unknown flag --prot",
        "sevre | Unknown command sevre",
        "serve --limit size=1 | buffered-body",
        "serve --limit headers=big | 64k",
        "serve --limit slow-peer=64k | 30s",
        "proxy --target http://h --upstream-proxy http://me:hunter2/x@p:1 | percent-encode",
        "serve --disable-http | --https-port",
        "serve --https-port 0 --https-keystore nothing.p12 | nothing.p12",
        "serve --admin-api-basic-auth hunter2 | USER:PASSWORD",
        "import nothing.har | no file nothing.har",
        "check | --target",
        "--root-dir | needs a value",
        "--extensions com.example.Mine | --extensions is not supported",
        "--proxy-pass-through false | not supported",
        "--use-chunked-encoding body_file | always or never"
      })
  void aWrongCallGetsOneHelpfulLineAndStatusTwo(String line, String help) {
    assertThat(run(line)).isEqualTo(2);
    assertThat(err.toString(UTF_8))
        .hasLineCount(1)
        .startsWith("understudy: ")
        .contains(help)
        .doesNotContain("Exception", "hunter2");
  }

  @Test
  void aFileInThePlaceOfAFolderIsSaidInWords() {
    assertThat(run("serve --port 0 --forward --intercept-tls --allow a.test --ca-dir pom.xml"))
        .isEqualTo(1);
    assertThat(err.toString(UTF_8)).hasLineCount(1).contains("a file is in the way");
  }

  @ParameterizedTest
  @CsvSource({
    "--help,record",
    "serve --help,--bind-address",
    "--version,understudy 1.",
    "completion,--rewrite-urls"
  })
  void helpGoesToStandardOutput(String line, String expected) {
    assertThat(run(line)).isZero();
    assertThat(out.toString(UTF_8)).contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--port=1 --root-dir a --verbose | serve --port=1 --verbose -- a",
        "--proxy-all http://h --record-mappings --match-headers A,B | record --target=http://h --match-header=A,B",
        "--proxy-via p:1 --proxy-timeout=500 --enable-stub-cors | serve --upstream-proxy=http://p:1 --target-timeout=500ms --cors=*",
        "--enable-browser-proxying --allow-proxy-targets a,b | serve --forward --intercept-tls --allow=a --allow=b",
        "--jetty-acceptor-threads 4 --max-template-cache-entries --disable-gzip --disable-http2-plain | serve --disable-http2"
      })
  void wireMocksFlagsBecomeOurs(String given, String ours) {
    assertThat(WireMockFlags.translate(List.of(given.split(" ", -1)), notice -> {}))
        .containsExactly(ours.split(" ", -1));
  }
}

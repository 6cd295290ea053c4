package dev.understudy.cli;

import static dev.understudy.testing.TestTls.pem;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** curl and the JDK's client, run with the very commands that the forward proxy prints. */
class ProxyHttpsTest {
  /** A program that knows nothing of any proxy. */
  static final class Fetch {
    private Fetch() {}

    public static void main(String[] urls) throws Exception {
      HttpClient client = HttpClient.newHttpClient();
      for (String url : urls) {
        System.out.print(
            client
                .send(
                    HttpRequest.newBuilder(URI.create(url)).build(),
                    HttpResponse.BodyHandlers.ofString())
                .body());
      }
    }
  }

  @TempDir Path folder;
  private HttpsServer service;
  private Path serviceCertificate;
  private String byName;
  private String byAddress;

  @BeforeEach
  void startService() throws Exception {
    Tools.require("curl");
    Tools.require("sh");
    service = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    service.setHttpsConfigurator(new HttpsConfigurator(TestTls.localhost().context()));
    service.createContext(
        "/",
        exchange -> {
          byte[] text =
              ("["
                      + exchange.getRequestHeaders().getFirst("Host").split(":", -1)[0]
                      + exchange.getRequestURI()
                      + "]")
                  .getBytes(UTF_8);
          exchange.sendResponseHeaders(200, text.length);
          exchange.getResponseBody().write(text);
          exchange.close();
        });
    service.start();
    byName = "https://localhost:" + service.getAddress().getPort();
    byAddress = "https://127.0.0.1:" + service.getAddress().getPort();
    serviceCertificate =
        Files.writeString(
            folder.resolve("service.pem"),
            pem("CERTIFICATE", TestTls.localhost().keyStore().getCertificate("test").getEncoded()));
  }

  @AfterEach
  void stopService() {
    if (service != null) {
      service.stop(0);
    }
  }

  private Cli start(String command, String... more) throws Exception {
    return Cli.server(
        Stream.concat(
                Stream.of(
                    command,
                    Files.createDirectories(folder.resolve("calls")).toString(),
                    "--forward",
                    "--intercept-tls",
                    "--allow",
                    "localhost",
                    "--allow",
                    "127.0.0.1",
                    "--ca-dir",
                    folder.resolve("Bob's $CA").toString()),
                Stream.of(more))
            .toArray());
  }

  /**
   * Runs the printed line that starts with this program, with arguments in the place of its last
   * word.
   */
  private static String runAdvised(Cli proxy, String program, String... arguments)
      throws Exception {
    String start = "  " + program + " -";
    String line =
        (proxy.printed().contains(start) ? proxy.printed() : proxy.await(start))
            .lines()
            .filter(printed -> printed.startsWith(start))
            .findFirst()
            .orElseThrow();
    String script = line.substring(0, line.lastIndexOf(' ')) + " \"$@\"";
    return Tools.run(
        Stream.concat(
                Stream.of(
                    "sh",
                    "-c",
                    "PATH=\"$0:$PATH\"; " + script,
                    Path.of(Tools.java()).getParent().toString()),
                Stream.of(arguments))
            .toArray(String[]::new));
  }

  private void callBothHosts(Cli proxy) throws Exception {
    assertThat(runAdvised(proxy, "curl", "-sS", byName + "/curl", byAddress + "/curl"))
        .isEqualTo("[localhost/curl][127.0.0.1/curl]");
    String classes =
        Path.of(Fetch.class.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    assertThat(
            runAdvised(
                proxy,
                "java",
                "-cp",
                classes,
                Fetch.class.getName(),
                byName + "/java",
                byAddress + "/java"))
        .endsWith("[localhost/java][127.0.0.1/java]");
  }

  @Test
  void httpsIsRecordedPerHostAndReplayedWithTheServiceGone() throws Exception {
    try (Cli record = start("record", "--target-ca", serviceCertificate.toString())) {
      callBothHosts(record);
      assertThat(record.await("/java")).contains("recorded");
    }
    service.stop(0);
    service = null;
    try (Cli serve = start("serve", "--offline")) {
      callBothHosts(serve);
      assertThat(runAdvised(serve, "curl", "-si", byName + "/curls")).contains(" 404", "/curl");
    }
  }

  @Test
  void ourOwnHttpsAddressIsTheOneThatAnswersShow() throws Exception {
    try (Server target =
            Server.start(request -> completedFuture(Response.ok(Body.text(request.url().text()))));
        Cli proxy =
            Cli.server(
                "proxy",
                "--target",
                target.url(),
                "--rewrite-urls",
                "--https-port",
                0,
                "--https-keystore",
                TestTls.localhost().file(),
                "--keystore-password",
                TestTls.PASSWORD)) {
      String url = proxy.printed().replaceFirst("(?s).* and (https://\\S+).*", "$1") + "/a";
      assertThat(
              Tools.run(
                  "curl", "-sS", "--noproxy", "*", "--cacert", serviceCertificate.toString(), url))
          .isEqualTo(url);
    }
  }

  @Test
  void theAuthorityLivesInTheUsersHomeFolder() throws Exception {
    try (Cli proxy =
        Cli.server(
            List.of("-Duser.home=" + folder),
            Map.of("HOME", folder.toString()),
            "proxy",
            "--forward",
            "--intercept-tls",
            "--allow",
            "localhost")) {
      Path certificate = folder.resolve(".understudy/ca/ca.pem");
      assertThat(proxy.await("trust")).contains(certificate.toString());
      assertThat(certificate).exists();
    }
  }

  @Test
  void withoutInterceptionTheVariableIsAllThatCurlNeeds() throws Exception {
    try (Cli proxy = Cli.server("proxy", "--forward", "--allow", "localhost")) {
      String curl =
          "unset https_proxy no_proxy NO_PROXY; HTTPS_PROXY=$0 curl -sS --cacert \"$1\" \"$2\" || true";
      assertThat(
              Tools.run(
                  "sh", "-c", curl, proxy.url(), serviceCertificate.toString(), byName + "/a"))
          .isEqualTo("[localhost/a]");
      assertThat(
              Tools.run(
                  "sh", "-c", curl, proxy.url(), serviceCertificate.toString(), byAddress + "/a"))
          .contains("403");
    }
  }
}

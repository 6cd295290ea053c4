package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.testing.TestTls.pem;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.HttpException;
import dev.understudy.http.Response;
import dev.understudy.testing.Logs;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  private static final TestTls LOCAL = TestTls.localhost();
  private static final char[] PASSWORD = TestTls.PASSWORD.toCharArray();
  private static Jetty jetty;
  @TempDir Path folder;

  @BeforeAll
  static void start() throws Exception {
    jetty = Jetty.startTls(LOCAL.context(), tls -> {}, Jetty::echo);
  }

  @AfterAll
  static void stop() throws Exception {
    jetty.close();
  }

  private static CompletableFuture<Response> call(ClientBuilder builder, String url) {
    try (Client client =
        builder
            .closeTimeout(Duration.ofSeconds(30))
            .resolver(host -> List.of(InetAddress.getLoopbackAddress()))
            .build()) {
      return client.url(url).get();
    }
  }

  private static byte[] certificate() throws Exception {
    return LOCAL.keyStore().getCertificate("test").getEncoded();
  }

  private Path store(String type) throws Exception {
    Path file = folder.resolve("store");
    if (type.equals("PEM")) {
      return Files.writeString(
          file,
          pem("PRIVATE KEY", LOCAL.keyStore().getKey("test", PASSWORD).getEncoded())
              + pem("CERTIFICATE", certificate()));
    }
    KeyStore store = KeyStore.getInstance(type);
    store.load(null, null);
    store.setKeyEntry(
        "test",
        LOCAL.keyStore().getKey("test", PASSWORD),
        PASSWORD,
        LOCAL.keyStore().getCertificateChain("test"));
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, PASSWORD);
    }
    return file;
  }

  @Test
  void anUnknownCertificateAndAWrongNameAreRefused() {
    assertThat(failureOf(call(Client.builder(), jetty.url())))
        .isInstanceOf(ConnectFailedException.class)
        .hasMessageContaining("TLS failed");
    assertThat(
            failureOf(
                call(Client.builder().tls(LOCAL.context()), "https://other.test:" + jetty.port())))
        .isInstanceOf(ConnectFailedException.class)
        .hasMessageContaining("other.test");
  }

  @Test
  void http2IsNegotiatedUnlessSwitchedOff() {
    assertThat(await(call(Client.builder().tls(LOCAL.context()), jetty.url())).version())
        .isEqualTo("HTTP/2");
    assertThat(
            await(
                    call(
                        ConfigTest.from("understudy.client.http2 = false").tls(LOCAL.context()),
                        jetty.url()))
                .version())
        .isEqualTo("HTTP/1.1");
  }

  @Test
  void http2CarriesStreamedBodiesBothWays() {
    String text = "0123456789".repeat(300_000);
    try (Client client = Client.builder().tls(LOCAL.context()).build()) {
      Response response =
          await(
              client
                  .url(jetty.url())
                  .virtualHost("localhost")
                  .method("POST")
                  .body(oneShot(text))
                  .stream());
      assertThat(response.version()).isEqualTo("HTTP/2");
      assertThat(response.body().text().endsWith("\n\n" + text)).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"PEM", "PKCS12", "JKS"})
  void playsKeysGiveTheTrustAndTheClientCertificate(String type) throws Exception {
    String stores =
        "stores = [{ type = "
            + type
            + ", path = \""
            + store(type).toString().replace('\\', '/')
            + "\", password = changeit }]";
    try (Jetty demanding =
        Jetty.startTls(LOCAL.context(), tls -> tls.setNeedClientAuth(true), Jetty::echo)) {
      assertThat(
              await(
                      call(
                          ConfigTest.from(
                              "play.ws.ssl { trustManager."
                                  + stores
                                  + ", keyManager."
                                  + stores
                                  + " }"),
                          demanding.url()))
                  .status())
          .isEqualTo(200);
      assertThat(
              failureOf(
                  call(ConfigTest.from("play.ws.ssl.trustManager." + stores), demanding.url())))
          .isInstanceOf(HttpException.class);
    }
  }

  @Test
  void aTrustedCertificateCanBeDerInlineOrInAnotherEncoding() throws Exception {
    String pem = pem("CERTIFICATE", certificate());
    for (ClientBuilder builder :
        List.of(
            Client.builder().trust(Files.write(folder.resolve("der"), certificate())),
            Client.builder()
                .trust(Files.writeString(folder.resolve("wide"), "a note\r\n" + pem, UTF_16)),
            Client.builder().trust(store("JKS")),
            Client.builder().trust(LOCAL.file(), TestTls.PASSWORD),
            ConfigTest.from(
                "play.ws.ssl.trustManager.stores = [{ type = PEM, data = \"\"\""
                    + pem
                    + "\"\"\" }]"))) {
      assertThat(await(call(builder, jetty.url())).status()).isEqualTo(200);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "rsa:2048, pkey -traditional, RSA PRIVATE KEY",
    "ec -pkeyopt ec_paramgen_curve:P-256, pkey -traditional, EC PRIVATE KEY",
    "ec -pkeyopt ec_paramgen_curve:P-256, pkcs8 -topk8 -passout pass:changeit, ENCRYPTED PRIVATE KEY"
  })
  void keysAreReadAsOpensslWritesThem(String kind, String conversion, String label)
      throws Exception {
    String openssl = Tools.require("openssl").toString();
    Tools.run(
        "sh",
        "-c",
        "cd \"$1\" && \"$0\" req -x509 -nodes -subj /CN=me -keyout key -out cert -newkey "
            + kind
            + " && \"$0\" "
            + conversion
            + " -in key | cat cert - > both",
        openssl,
        folder.toString());
    assertThat(folder.resolve("both")).content().contains("BEGIN " + label);
    KeyStore trusted = KeyStore.getInstance("JKS");
    trusted.load(null, null);
    trusted.setCertificateEntry(
        "me",
        CertificateFactory.getInstance("X.509")
            .generateCertificate(
                new ByteArrayInputStream(Files.readAllBytes(folder.resolve("cert")))));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(LOCAL.keyStore(), PASSWORD);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    try (Jetty demanding =
        Jetty.startTls(context, tls -> tls.setNeedClientAuth(true), Jetty::echo)) {
      assertThat(
              await(
                      call(
                          Client.builder()
                              .trust(store("PEM"))
                              .clientCertificate(folder.resolve("both"), TestTls.PASSWORD),
                          demanding.url()))
                  .status())
          .isEqualTo(200);
    }
  }

  @Test
  void protocolsCanBeRestricted() throws Exception {
    try (Jetty old =
        Jetty.startTls(LOCAL.context(), tls -> tls.setIncludeProtocols("TLSv1.2"), Jetty::echo)) {
      assertThat(
              await(call(Client.builder().tls(LOCAL.context()).tlsProtocols("TLSv1.2"), old.url()))
                  .status())
          .isEqualTo(200);
      assertThat(
              failureOf(
                  call(
                      ConfigTest.from("play.ws.ssl.enabledProtocols = [TLSv1.3]")
                          .tls(LOCAL.context()),
                      old.url())))
          .hasMessageContaining("TLS failed");
      assertThat(
              failureOf(
                  call(
                      ConfigTest.from("play.ws.ssl.enabledCipherSuites = [TLS_AES_128_GCM_SHA256]")
                          .tls(LOCAL.context()),
                      old.url())))
          .hasMessageContaining("TLS failed");
    }
    assertThatThrownBy(Client.builder().tlsProtocols("TLS9")::build)
        .hasMessageContainingAll("TLS9", "TLSv1.3");
  }

  @Test
  void looseSettingsWorkAndWarn() {
    String elsewhere = "https://other.test:" + jetty.port();
    try (Logs logs = Logs.capture("dev.understudy.client")) {
      assertThat(
              await(
                      call(
                          ConfigTest.from("play.ws.ssl.loose.acceptAnyCertificate = true"),
                          elsewhere))
                  .status())
          .isEqualTo(200);
      assertThat(logs.drain()).singleElement().asString().contains("does not check certificates");
      assertThat(
              await(
                      call(
                          ConfigTest.from("play.ws.ssl.loose.disableHostnameVerification = true")
                              .tls(LOCAL.context()),
                          elsewhere))
                  .status())
          .isEqualTo(200);
      assertThat(
              failureOf(
                  call(
                      ConfigTest.from("play.ws.ssl.loose.disableHostnameVerification = true"),
                      elsewhere)))
          .isInstanceOf(ConnectFailedException.class);
    }
  }

  @Test
  void aStoreThatCannotBeUsedFailsTheBuildWithItsName() throws Exception {
    assertThatThrownBy(Client.builder().trust(folder.resolve("missing"))::build)
        .hasMessageContainingAll("missing", "no such file");
    assertThatThrownBy(
            Client.builder().trust(Files.writeString(folder.resolve("notes"), "hello"))::build)
        .hasMessageContainingAll("notes", "not PEM");
    assertThatThrownBy(Client.builder().trust(LOCAL.file())::build)
        .hasMessageContaining("needs a password");
    assertThatThrownBy(Client.builder().clientCertificate(LOCAL.file(), "wrong")::build)
        .hasMessageContaining("password");
    assertThatThrownBy(
            Client.builder()
                    .clientCertificate(
                        Files.writeString(
                            folder.resolve("cert"), pem("CERTIFICATE", certificate())),
                        "")
                ::build)
        .hasMessageContaining("no private key");
    assertThatThrownBy(
            ConfigTest.from(
                    "play.ws.ssl.trustManager.stores = [{ path = none.pem, classpath = true }]")
                ::build)
        .hasMessageContaining("the resource none.pem");
  }
}

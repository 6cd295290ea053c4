package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Response;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Tools;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Properties;
import javax.security.auth.Subject;
import org.apache.kerby.kerberos.kerb.client.JaasKrbUtil;
import org.apache.kerby.kerberos.kerb.server.SimpleKdcServer;
import org.eclipse.jetty.security.SPNEGOLoginService;
import org.eclipse.jetty.security.authentication.SPNEGOAuthenticator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs against Jetty, with Apache Kerby as the KDC. */
class KerberosTest {
  private static final String ANN = "ann@SHOP.TEST";
  private static final String SERVICE = "HTTP/localhost@SHOP.TEST";
  @TempDir static Path folder;
  private static Properties properties;
  private static SimpleKdcServer kdc;
  private static Jetty jetty;
  private final Client client =
      Client.builder().baseUrl("http://localhost:" + jetty.port()).build();

  @BeforeAll
  static void start() throws Exception {
    properties = (Properties) System.getProperties().clone();
    kdc = new SimpleKdcServer();
    kdc.setWorkDir(folder.toFile());
    kdc.setKdcRealm("SHOP.TEST");
    kdc.setKdcHost("127.0.0.1");
    kdc.setAllowUdp(false);
    kdc.setKdcTcpPort(RawSocket.freePort());
    kdc.init();
    kdc.createPrincipal(ANN, "secret");
    kdc.createPrincipal(SERVICE);
    kdc.exportPrincipal(ANN, folder.resolve("ann.keytab").toFile());
    kdc.exportPrincipal(SERVICE, folder.resolve("service.keytab").toFile());
    kdc.start();
    SPNEGOLoginService login = new SPNEGOLoginService("SHOP.TEST", Jetty.users("ann", ""));
    login.setKeyTabPath(folder.resolve("service.keytab"));
    login.setServiceName("HTTP");
    login.setHostName("localhost");
    jetty = Jetty.guarded(new SPNEGOAuthenticator(), login);
  }

  @AfterAll
  static void stop() throws Exception {
    jetty.close();
    kdc.stop();
    System.setProperties(properties);
  }

  @AfterEach
  void close() {
    client.close();
  }

  @Test
  void aPasswordAKeytabOrASubjectLogsIn() throws Exception {
    Subject subject = JaasKrbUtil.loginUsingPassword(ANN, "secret");
    assertThat(await(client.url("/").get()).status()).isEqualTo(401);
    for (KerberosLogin login :
        List.of(
            KerberosLogin.password(ANN, "secret"),
            KerberosLogin.keytab(ANN, folder.resolve("ann.keytab")),
            KerberosLogin.subject(subject))) {
      Call call = client.url("/").auth(Auth.spnego(login));
      assertThat(await(call.get()).header("WWW-Authenticate").orElseThrow())
          .as("the server's proof")
          .matches("Negotiate .+");
      assertThat(textOf(call.post(oneShot("once")))).endsWith("once");
    }
  }

  @Test
  void theTicketCacheLogsIn() throws Exception {
    Path cache = folder.resolve("cache");
    kdc.getKrbClient().storeTicket(kdc.getKrbClient().requestTgt(ANN, "secret"), cache.toFile());
    assertThat(
            Tools.run(
                "env",
                "KRB5CCNAME=" + cache,
                Tools.java(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.security.krb5.conf=" + System.getProperty("java.security.krb5.conf"),
                "-cp",
                System.getProperty("java.class.path"),
                FromCache.class.getName(),
                "http://localhost:" + jetty.port()))
        .contains("status 200");
  }

  static final class FromCache {
    public static void main(String[] arguments) {
      try (Client client = Client.create()) {
        System.out.println(
            "status "
                + client
                    .url(arguments[0])
                    .auth(Auth.spnego(KerberosLogin.ticketCache()))
                    .get()
                    .join()
                    .status());
      }
    }
  }

  @Test
  void aBareTicketForANamedServiceIsAccepted() {
    Response response =
        await(
            client
                .url(jetty.url())
                .auth(
                    Auth.kerberos(
                        KerberosLogin.password(ANN, "secret").withServicePrincipal(SERVICE)))
                .get());
    assertThat(response.status()).isEqualTo(200);
    String token =
        response.body().text().split("Negotiate ", 2)[1].lines().findFirst().orElseThrow();
    assertThat(HexFormat.of().formatHex(Base64.getDecoder().decode(token), 4, 15))
        .as("the OID of Kerberos 5")
        .isEqualTo("06092a864886f712010202");
  }

  @Test
  void aWrongPasswordAndAnUnknownServiceAreExplained() {
    assertThat(
            failureOf(client.url("/").auth(Auth.spnego(KerberosLogin.password(ANN, "hush"))).get()))
        .isInstanceOf(AuthenticationException.class)
        .hasMessageContaining("login failed")
        .hasMessageNotContaining("hush");
    assertThat(
            failureOf(
                client
                    .url("/")
                    .auth(
                        Auth.spnego(
                            KerberosLogin.password(ANN, "secret")
                                .withServicePrincipal("HTTP/other@SHOP.TEST")))
                    .get()))
        .isInstanceOf(AuthenticationException.class)
        .hasMessageContaining("HTTP/other");
  }

  @Test
  void aServerWhoseProofIsWrongIsNotBelieved() {
    Call call =
        Client.of(
                request ->
                    completedFuture(
                        Response.of(request.query("refuse").isPresent() ? 401 : 200)
                            .withHeader("WWW-Authenticate", "Negotiate AAAA")))
            .url("/")
            .auth(Auth.spnego(KerberosLogin.password(ANN, "secret")));
    assertThat(failureOf(call.get())).isInstanceOf(AuthenticationException.class);
    assertThat(await(call.query("refuse", "").get()).status()).isEqualTo(401);
  }
}

package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.Response;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.jetty.proxy.ProxyHandler;
import org.eclipse.jetty.server.handler.ConnectHandler;
import org.eclipse.jetty.util.Callback;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ProxyTest {
  private static final List<String> SEEN = new CopyOnWriteArrayList<>();
  private static Jetty plain;
  private static Jetty secure;
  private static Jetty proxy;

  @BeforeAll
  static void start() throws Exception {
    plain = Jetty.start(Jetty::echo);
    secure = Jetty.startTls(TestTls.localhost().context(), tls -> {}, Jetty::echo);
    proxy =
        Jetty.serve(
            new ConnectHandler(new ProxyHandler.Forward()) {
              @Override
              public boolean handle(
                  org.eclipse.jetty.server.Request request,
                  org.eclipse.jetty.server.Response response,
                  Callback callback)
                  throws Exception {
                SEEN.add(
                    request.getMethod() + " " + request.getHeaders().get("Proxy-Authorization"));
                return super.handle(request, response, callback);
              }
            });
  }

  @AfterAll
  static void stop() throws Exception {
    proxy.close();
    secure.close();
    plain.close();
  }

  @BeforeEach
  void forget() {
    SEEN.clear();
  }

  private static List<String> seenByTheProxy(ClientBuilder builder) {
    SEEN.clear();
    try (Client client = builder.tls(TestTls.localhost().context()).build()) {
      assertThat(textOf(client.url(plain.url() + "/a").get()))
          .startsWith("GET /a")
          .doesNotContain("proxy-authorization");
      assertThat(textOf(client.url(secure.url() + "/b").get()))
          .startsWith("GET /b")
          .doesNotContain("proxy-authorization");
    }
    return SEEN;
  }

  @Test
  void anHttpProxyForwardsAndTunnelsWithCredentials() {
    String basic = "Basic " + Base64.getEncoder().encodeToString("me:p@ss".getBytes(UTF_8));
    assertThat(seenByTheProxy(Client.builder().proxy("http://me:p%40ss@127.0.0.1:" + proxy.port())))
        .containsExactly("GET " + basic, "CONNECT " + basic);
    assertThat(seenByTheProxy(Client.builder().proxy(proxy.url(), "127.*"))).isEmpty();
    assertThat(
            seenByTheProxy(
                ConfigTest.from(
                    "understudy.client.proxy { url = \""
                        + proxy.url()
                        + "\", except = [\"*.test\"] }")))
        .hasSize(2);
  }

  @Test
  void theJvmsProxyPropertiesCountUnlessSwitchedOff() {
    Properties before = (Properties) System.getProperties().clone();
    try {
      System.setProperty("https.proxyHost", "127.0.0.1");
      System.setProperty("https.proxyPort", "" + proxy.port());
      assertThat(seenByTheProxy(Client.builder())).as("loopback is excepted by default").isEmpty();
      System.setProperty("http.nonProxyHosts", "");
      assertThat(seenByTheProxy(Client.builder())).containsExactly("CONNECT null");
      System.setProperty("http.proxyHost", "127.0.0.1");
      System.setProperty("http.proxyPort", "" + proxy.port());
      assertThat(seenByTheProxy(Client.builder())).containsExactly("GET null", "CONNECT null");
      assertThat(seenByTheProxy(ConfigTest.from("play.ws.useProxyProperties = false"))).isEmpty();
      System.setProperty("http.proxyPort", "eighty");
      assertThatThrownBy(Client.builder()::build).hasMessageContaining("http.proxyPort");
    } finally {
      System.setProperties(before);
    }
  }

  @Test
  void proxyHostServesBothSchemesAndProxyPortAnyHost() {
    Properties before = (Properties) System.getProperties().clone();
    try {
      System.setProperty("http.nonProxyHosts", "");
      System.setProperty("proxyHost", "127.0.0.1");
      System.setProperty("proxyPort", "" + proxy.port());
      assertThat(seenByTheProxy(Client.builder())).containsExactly("GET null", "CONNECT null");
      System.clearProperty("proxyHost");
      System.setProperty("http.proxyHost", "127.0.0.1");
      System.setProperty("https.proxyHost", "127.0.0.1");
      assertThat(seenByTheProxy(Client.builder())).containsExactly("GET null", "CONNECT null");
    } finally {
      System.setProperties(before);
    }
  }

  @Test
  void aSocksProxyIsGivenTheCredentialsAndTheUnresolvedName() throws Exception {
    try (RawOrigin socks = new RawOrigin();
        Client client =
            Client.builder()
                .proxy("socks5://me:pw@127.0.0.1:" + socks.port())
                .resolver(host -> List.of())
                .build()) {
      CompletableFuture<Response> call = client.url("http://far.test:81/x").get();
      RawSocket socket = socks.accept();
      assertThat(socket.read(socket.read(2).charAt(1))).contains("\2");
      assertThat(socket.send("\5\2").read(7)).isEqualTo("\1\2me\2pw");
      assertThat(socket.send("\1\0").read(15)).isEqualTo("\5\1\0\3\10far.test\0Q");
      assertThat(socket.send("\5\0\0\1\0\0\0\0\0\0").readHead())
          .startsWith("GET /x HTTP/1.1\r\nHost: far.test:81\r\n");
      socket.send("HTTP/1.1 204 No Content\r\n\r\n");
      assertThat(await(call).status()).isEqualTo(204);
    }
  }

  @Test
  void aWrongProxyUrlIsRefusedWithoutItsPassword() {
    for (String wrong : List.of("ftp://me:hush@proxy.test", "me:hush@proxy.test:8080")) {
      assertThatThrownBy(() -> Client.builder().proxy(wrong))
          .hasMessageContaining("socks5://")
          .hasMessageNotContaining("hush");
    }
  }

  @Test
  void microsocksCarriesPlainAndSecureCallsAndRefusesAWrongPassword() throws Exception {
    int port = RawSocket.freePort();
    String address = "@127.0.0.1:" + port;
    Process socks =
        new ProcessBuilder(
                Tools.require("microsocks").toString(),
                "-i",
                "127.0.0.1",
                "-p",
                "" + port,
                "-u",
                "me",
                "-P",
                "p@ss")
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    Retry untilItListens =
        Retry.builder()
            .maxAttempts(500)
            .backoff(Duration.ofMillis(10), Duration.ofMillis(50))
            .build();
    try (Client right =
            Client.builder()
                .proxy("socks5://me:p%40ss" + address)
                .tls(TestTls.localhost().context())
                .build();
        Client wrong = Client.builder().proxy("socks5://me:hush" + address).build()) {
      assertThat(textOf(right.url(plain.url() + "/a").filter(untilItListens).get()))
          .startsWith("GET /a");
      Response answer = await(right.url(secure.url() + "/b").post(Body.text("sent")));
      assertThat(answer.version()).isEqualTo("HTTP/2");
      assertThat(answer.body().text()).startsWith("POST /b").endsWith("sent");
      assertThat(failureOf(right.url("http://127.0.0.1:" + RawSocket.freePort()).get()))
          .isInstanceOf(ConnectFailedException.class);
      assertThat(failureOf(wrong.url(plain.url()).get()))
          .isInstanceOf(ConnectFailedException.class)
          .hasMessageContaining("proxy")
          .hasMessageNotContaining("hush");
    } finally {
      socks.destroyForcibly().waitFor();
    }
  }
}

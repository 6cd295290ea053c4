package dev.understudy.proxy;

import static dev.understudy.proxy.Rig.head;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardProxyTest {
  private static final Handler URL_ECHO =
      request ->
          completedFuture(
              Response.ok(
                  Body.text(request.url().text() + " " + request.header("Host").orElse(""))));

  @TempDir static Path folder;
  private static CertificateAuthority authority;
  @RegisterExtension final Rig rig = new Rig();

  @BeforeAll
  static void makeAuthority() {
    authority = CertificateAuthority.in(folder);
  }

  private Server proxy(Forwarder forwarder, String... hosts) {
    AllowList allowed = AllowList.of(hosts);
    return rig.serve(
        Rig.named("own")
            .with(forwarder.toNamedHosts(allowed))
            .with(UrlParameter.allowing(allowed))
            .with(ForwardProxy.tunnelling(allowed, forwarder)));
  }

  private static HttpResponse<String> get(Server proxy, SSLContext tls, String url)
      throws Exception {
    return HttpClient.newBuilder()
        .proxy(
            ProxySelector.of(new InetSocketAddress(InetAddress.getLoopbackAddress(), proxy.port())))
        .sslContext(tls)
        .build()
        .send(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void aWholeUrlGoesToItsHostWhateverTheHostHeaderSays() throws IOException {
    RawOrigin origin = rig.origin();
    Server proxy = proxy(rig.forwarder(), "127.0.0.1");
    RawSocket caller =
        rig.connect(proxy)
            .send(
                head(
                    "GET " + origin.url() + "/?url=a%2Fb HTTP/1.1",
                    "Host: other.test",
                    "Proxy-Connection: keep-alive"));
    RawSocket service = origin.accept();
    assertThat(service.readHead())
        .isEqualTo(head("GET /?url=a%2Fb HTTP/1.1", "Host: 127.0.0.1:" + origin.port()));
    String answer =
        head("HTTP/1.1 302 Found", "Location: " + origin.url() + "/b", "Content-Length: 0");
    service.send(answer);
    assertThat(caller.readHead()).isEqualTo(answer);
  }

  @Test
  void aHostHeaderAloneNamesNoDestination() throws IOException {
    assertThat(
            rig.ask(
                proxy(rig.forwarder(), "127.0.0.1"),
                "GET /a?url=b",
                "Host: 127.0.0.1:" + rig.origin().port()))
        .endsWith("own /a?url=b");
  }

  @Test
  void aTunnelCarriesAnyBytes() throws IOException {
    RawOrigin origin = rig.origin();
    RawSocket caller =
        rig.connect(proxy(rig.forwarder(), "127.0.0.1"))
            .send(head("CONNECT 127.0.0.1:" + origin.port() + " HTTP/1.1", "Host: x") + "\0early");
    RawSocket service = origin.accept().send("\u00ffhello");
    assertThat(caller.readHead()).startsWith("HTTP/1.1 200");
    assertThat(service.read(6)).isEqualTo("\0early");
    service.close();
    assertThat(caller.readToEnd()).isEqualTo("\u00ffhello");
  }

  @Test
  void throughTunnelsAndAnUpstreamProxyTheCallerSeesTheTargetsOwnCertificate() throws Exception {
    Server target = rig.serveTls(Rig.named("secure"));
    AtomicInteger tunnels = new AtomicInteger();
    Filter counting =
        (request, next) -> {
          tunnels.incrementAndGet();
          return next.handle(request);
        };
    Server outer =
        rig.serve(
            Rig.named("own")
                .with(ForwardProxy.tunnelling(AllowList.of("127.0.0.1"), rig.forwarder()))
                .with(counting));
    Server inner =
        proxy(rig.own(Forwarder.builder().upstreamProxy(outer.url()).build()), "127.0.0.1");
    assertThat(get(inner, TestTls.localhost().context(), target.url() + "/a").body())
        .isEqualTo("secure /a");
    assertThat(tunnels).hasValue(1);
  }

  @Test
  void aTunnelThatCannotBeOpenedSaysWhy() throws IOException {
    Server proxy = proxy(rig.forwarder(), "127.0.0.1");
    assertThat(rig.ask(proxy, "CONNECT 127.0.0.1:" + RawSocket.freePort(), "Host: x"))
        .contains("502")
        .containsIgnoringCase("refused");
    assertThat(rig.ask(proxy, "CONNECT 127.0.0.1:" + proxy.port(), "Host: x"))
        .contains("508", "Proxy loop");
  }

  @Test
  void whatIsNotAllowedGets403AndIsNeverConnectedTo() throws IOException {
    RawOrigin forbidden = rig.origin();
    int port = forbidden.port();
    String allowed = "127.0.0.1:" + rig.origin().port();
    Server proxy = proxy(rig.forwarder(), allowed);
    for (String host : List.of("127.0.0.1:" + port, "localhost:" + port, "127.1:" + port)) {
      for (String line :
          List.of(
              "CONNECT " + host,
              "GET http://" + host + "/",
              "GET http://" + allowed + "@" + host + "/",
              "GET /?url=http://" + host,
              "GET /?url=" + PercentEncoding.encode("http://" + host + "#@" + allowed))) {
        assertThat(rig.ask(proxy, line, "Host: " + allowed)).as(line).startsWith("HTTP/1.1 403");
      }
    }
    rig.own(RawSocket.connect(port)).send("first");
    assertThat(forbidden.accept().read(5)).isEqualTo("first");
  }

  @Test
  void aFilterInBetweenCannotLeadOffTheList() throws IOException {
    AllowList allowed = AllowList.of("api.test");
    String elsewhere = rig.origin().url();
    Handler handler =
        URL_ECHO
            .with(rig.forwarder().toNamedHosts(allowed))
            .with((request, next) -> next.handle(request.withUrl(Url.of(elsewhere))))
            .with(UrlParameter.allowing(allowed));
    assertThat(Rig.call(handler, Request.get("http://p/?url=http://api.test")).status())
        .isEqualTo(403);
  }

  @ParameterizedTest
  @CsvSource({
    "url=https%3A%2F%2Fapi.test%2Fa%2520b+c%3Fx%3D1%23f&t=1, 200, https://api.test/a%20b%20c?x=1 api.test",
    "url=https://api.test/a%2Fb?x=1&y=a+b, 200, https://api.test/a%2Fb?x=1&y=a+b api.test",
    "url=http%3A//api.test/%0D%0AX:1, 200, http://api.test/%0D%0AX:1 api.test",
    "url=a&url=b, 400, only once",
    "url=/a, 400, whole URL",
    "url=http://api.test:x, 400, malformed",
    "url=file:///a, 403, only http"
  })
  void theUrlParameterNamesTheDestination(String query, int status, String text) {
    Response response =
        Rig.call(
            URL_ECHO.with(UrlParameter.allowing(AllowList.of("api.test"))),
            Request.get("http://p/?" + query));
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.body().text()).contains(text);
  }

  @Test
  void aRedirectBehindTheUrlParameterComesBackToBeChecked() throws IOException {
    Server target = rig.serve(request -> completedFuture(Response.redirect("../b?c=1")));
    assertThat(
            rig.ask(
                proxy(rig.forwarder(), "127.0.0.1"),
                "GET /?url=" + target.url() + "/x/a",
                "Host: p"))
        .contains("Location: /?url=" + PercentEncoding.encode(target.url() + "/b?c=1") + "\r\n");
  }

  private Server intercepting(Handler next) {
    return rig.serve(
        next.with(
            ForwardProxy.intercepting(AllowList.of("*.shop.test", "127.0.0.1", "::1"), authority)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://api.shop.test/a",
        "https://127.0.0.1:8443/a",
        "https://a-name-that-is-too-long-for-a-common-name.by-some-margin.api.shop.test/a"
      })
  void anOpenedTunnelGivesItsRequestsToTheNextHandler(String url) throws Exception {
    HttpResponse<String> response = get(intercepting(URL_ECHO), authority.clientContext(), url);
    assertThat(response.body()).startsWith(url + " ");
    assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
  }

  @Test
  void anIpv6AddressGetsACertificateToo() {
    Forwarder client =
        rig.own(
            Forwarder.builder()
                .upstreamProxy(intercepting(URL_ECHO).url())
                .trust(authority.certificateFile())
                .build());
    assertThat(Rig.call(client.to("https://[::1]:8443"), Request.get("/a")).body().text())
        .startsWith("https://[::1]:8443/a");
  }

  @Test
  void anOpenedTunnelStillVerifiesTheTarget() throws Exception {
    Server target = rig.serveTls(Rig.named("secure"));
    AllowList allowed = AllowList.of("127.0.0.1");
    Forwarder trusting = rig.own(Forwarder.builder().tls(TestTls.localhost().context()).build());
    assertThat(
            get(
                    intercepting(URL_ECHO.with(trusting.toNamedHosts(allowed))),
                    authority.clientContext(),
                    target.url())
                .body())
        .isEqualTo("secure /");
    assertThat(
            get(
                    intercepting(URL_ECHO.with(rig.forwarder().toNamedHosts(allowed))),
                    authority.clientContext(),
                    target.url())
                .statusCode())
        .isEqualTo(502);
  }

  private SSLSocket tunnel(Server proxy, String host) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), proxy.port());
    assertThat(
            rig.own(new RawSocket(socket))
                .send(head("CONNECT " + host + ":8443 HTTP/1.1", "Host: x"))
                .readHead())
        .startsWith("HTTP/1.1 200");
    return (SSLSocket)
        authority.clientContext().getSocketFactory().createSocket(socket, host, 8443, true);
  }

  @ParameterizedTest
  @CsvSource({
    "GET /a, b.shop.test:8443, 421",
    "GET /a, a.shop.test:9, 421",
    "GET https://b.shop.test:8443/, a.shop.test:8443, 421",
    "CONNECT b.shop.test:443, a.shop.test:8443, 421",
    "GET /a, a.shop.test, https://a.shop.test:8443/a"
  })
  void nothingInsideATunnelLeadsElsewhere(String line, String host, String expected)
      throws IOException {
    assertThat(
            new RawSocket(tunnel(intercepting(URL_ECHO), "a.shop.test"))
                .send(head(line + " HTTP/1.1", "Host: " + host))
                .readMessage())
        .contains(expected);
  }

  @Test
  void aHostKeepsItsCertificateAndOthersGetNone() throws IOException {
    Server proxy = intercepting(URL_ECHO);
    assertThat(tunnel(proxy, "a.shop.test").getSession().getPeerCertificates())
        .isEqualTo(tunnel(proxy, "A.shop.test").getSession().getPeerCertificates());
    assertThat(rig.ask(proxy, "CONNECT other.test:443", "Host: x"))
        .contains("403", "other.test:443", "--allow");
    assertThat(rig.ask(proxy, "CONNECT a.shop.test", "Host: x")).contains("400", "port");
  }
}

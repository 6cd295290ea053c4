package dev.understudy.proxy;

import static dev.understudy.proxy.Rig.head;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForwarderTest {
  private static final String HOST = "Host: proxy.test:8080";
  private static final String CHUNKED = "Transfer-Encoding: chunked";
  private static final String ALL_BYTES =
      IntStream.range(0, 256).mapToObj(Character::toString).collect(Collectors.joining());

  @RegisterExtension final Rig rig = new Rig();
  private RawOrigin origin;
  private String originHost;
  private RawSocket caller;

  @BeforeEach
  void start() throws IOException {
    origin = rig.origin();
    originHost = "Host: 127.0.0.1:" + origin.port();
    proxy(rig.forwarder().to(origin.url()));
  }

  private void proxy(Handler handler) throws IOException {
    caller = rig.connect(rig.serve(handler));
  }

  /** Sends a request without a body, and gives the origin's side once that has read it. */
  private RawSocket reach(String line) throws IOException {
    caller.send(head(line + " HTTP/1.1", HOST));
    RawSocket service = origin.accept();
    service.readHead();
    return service;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/a%2Fb/../c//d;v=1?x=%41&x=+&y",
        "/svc?wsdl",
        "/?",
        "//x",
        "/{a}|^?q=[\"]",
        "/caf\u00c3\u00a9"
      })
  void methodTargetHeadersAndBytesArriveAsSent(String target) throws IOException {
    String[] rest = {
      "x-tag: a",
      "Accept: */*",
      "X-TAG: b, c",
      "X-Empty: ",
      "X-Latin: caf\u00e9",
      "Content-Encoding: gzip",
      "Content-Length: 256"
    };
    String fields = String.join("\r\n", rest);
    caller.send(head("PROPFIND " + target + " HTTP/1.1", HOST, fields) + ALL_BYTES);
    RawSocket service = origin.accept();
    assertThat(service.readMessage())
        .isEqualTo(head("PROPFIND " + target + " HTTP/1.1", originHost, fields) + ALL_BYTES);
    String answer =
        head("HTTP/1.1 299 As You Wish", "Set-Cookie: a=1", fields, "set-cookie: a=2") + ALL_BYTES;
    service.send(answer);
    assertThat(caller.readMessage()).isEqualTo(answer);
  }

  @Test
  void hopByHopHeadersStopInBothDirections() throws IOException {
    String hops =
        "Connection: X-Hop\r\nX-Hop: 1\r\nKeep-Alive: timeout=5\r\nProxy-Connection: keep-alive";
    caller.send(
        head(
            "GET / HTTP/1.1",
            HOST,
            hops,
            "Proxy-Authorization: Basic eDp5",
            "TE: gzip",
            "X-End: 1"));
    RawSocket service = origin.accept();
    assertThat(service.readHead()).isEqualTo(head("GET / HTTP/1.1", originHost, "X-End: 1"));
    service.send(head("HTTP/1.1 200 OK", hops, "Proxy-Authenticate: Basic", "Content-Length: 0"));
    assertThat(caller.readHead()).isEqualTo(head("HTTP/1.1 200 OK", "Content-Length: 0"));
  }

  @ParameterizedTest
  @CsvSource({
    "HEAD, 200 OK, Content-Length: 500",
    "DELETE, 204 No Content, X-A: 1",
    "GET, 304 Not Modified, Content-Length: 9"
  })
  void answersWithoutABodyLeaveBothConnectionsUsable(String method, String status, String header)
      throws IOException {
    RawSocket service = reach(method + " /");
    service.send(head("HTTP/1.1 " + status, header));
    assertThat(caller.readHead()).isEqualTo(head("HTTP/1.1 " + status, header));
    caller.send(head("GET /next HTTP/1.1", HOST));
    assertThat(service.readHead()).startsWith("GET /next ");
    service.send(head("HTTP/1.1 200 OK", "Content-Length: 2") + "ok");
    assertThat(caller.readMessage()).startsWith("HTTP/1.1 200").endsWith("ok");
  }

  @Test
  void earlyHintsComeBeforeTheAnswer() throws IOException {
    RawSocket service = reach("GET /");
    String hints = head("HTTP/1.1 103 Early Hints", "Link: </a.css>; rel=preload");
    service.send(hints);
    assertThat(caller.readHead()).isEqualTo(hints);
    service.send(head("HTTP/1.1 204 No Content"));
    assertThat(caller.readHead()).startsWith("HTTP/1.1 204");
  }

  @Test
  void theTargetDecidesWhetherAnUploadMayContinue() throws IOException {
    String ask = head("PUT / HTTP/1.1", HOST, "Expect: 100-continue", "Content-Length: 4");
    caller.send(ask);
    RawSocket service = origin.accept();
    assertThat(service.readHead()).contains("Expect: 100-continue");
    service.send(head("HTTP/1.1 100 Continue"));
    assertThat(caller.readHead()).startsWith("HTTP/1.1 100");
    caller.send("data");
    assertThat(service.read(4)).isEqualTo("data");
    service.send(head("HTTP/1.1 204 No Content"));
    assertThat(caller.readHead()).startsWith("HTTP/1.1 204");

    caller.send(ask);
    service.readHead();
    service.send(head("HTTP/1.1 401 Unauthorized", "Content-Length: 0"));
    assertThat(caller.readHead()).startsWith("HTTP/1.1 401");
  }

  @Test
  void bodiesStreamBothWaysAndKeepTheirTrailers() throws IOException {
    caller.send(head("POST / HTTP/1.1", HOST, "TE: trailers", CHUNKED) + "3\r\nup1\r\n");
    RawSocket service = origin.accept();
    assertThat(service.readUntil("up1\r\n")).contains("TE: trailers", CHUNKED);
    service.send(head("HTTP/1.1 200 OK", CHUNKED) + "5\r\ndown1\r\n");
    caller.readUntil("down1\r\n");
    caller.send("0\r\nX-Sum: 1\r\n\r\n");
    assertThat(service.readHead()).isEqualTo("0\r\nX-Sum: 1\r\n\r\n");
    service.send("0\r\nX-Sum: 2\r\n\r\n");
    assertThat(caller.readHead()).isEqualTo("0\r\nX-Sum: 2\r\n\r\n");
  }

  @ParameterizedTest
  @CsvSource({
    "ORIGIN/v1/a?b=1#c, http://proxy.test:8080/a?b=1#c",
    "ORIGIN/v1, http://proxy.test:8080",
    "/v1/a, /a",
    "/v1, /",
    "/v1//evil.test, http://proxy.test:8080//evil.test",
    "ORIGIN/v10, ORIGIN/v10",
    "next, next",
    "http://other.test/v1/a, http://other.test/v1/a",
    "http://[bad, http://[bad"
  })
  void aRedirectIsNotFollowedAndPointsAtTheProxyIfItIsBelowTheTarget(String sent, String seen)
      throws IOException {
    proxy(rig.forwarder().to(origin.url() + "/v1/"));
    caller.send(head("GET /old?x HTTP/1.1", HOST));
    RawSocket service = origin.accept();
    assertThat(service.readHead()).startsWith("GET /v1/old?x ");
    service.send(
        head(
            "HTTP/1.1 302 Found",
            "Location: " + sent.replace("ORIGIN", origin.url()),
            "Content-Length: 0"));
    assertThat(caller.readHead())
        .contains("302 Found", "Location: " + seen.replace("ORIGIN", origin.url()) + "\r\n");
  }

  @Test
  void theCallersHostIsKeptOnRequest() throws IOException {
    proxy(rig.own(Forwarder.builder().preserveHost(true).build()).to(origin.url()));
    caller.send(head("GET / HTTP/1.1", HOST));
    assertThat(origin.accept().readHead()).contains(HOST);
  }

  @Test
  void aWholeUrlInTheRequestLineCannotLeadPastTheTarget() throws IOException {
    caller.send(head("GET " + rig.origin().url() + "/a HTTP/1.1", HOST));
    assertThat(origin.accept().readHead()).isEqualTo(head("GET /a HTTP/1.1", originHost));
  }

  @Test
  void aReverseProxyOpensNoTunnel() throws IOException {
    assertThat(
            caller
                .send(head("CONNECT 127.0.0.1:" + origin.port() + " HTTP/1.1", originHost))
                .readMessage())
        .contains("405", "opens no tunnels");
  }

  @Test
  void anUnreachableTargetGives502WithTheCause() throws IOException {
    origin.close();
    Response response =
        Rig.call(rig.forwarder().to(origin.url()), Request.get("http://proxy.test/"));
    assertThat(response.status()).isEqualTo(502);
    assertThat(response.body().text())
        .contains("127.0.0.1:" + origin.port())
        .containsIgnoringCase("refused");
    assertThat(response.attribute(Forwarder.FAILURE))
        .containsInstanceOf(ConnectFailedException.class);
  }

  @Test
  void aSilentTargetGives504WithTheCause() throws IOException {
    proxy(rig.own(Forwarder.builder().timeout(Duration.ofMillis(50)).build()).to(origin.url()));
    reach("GET /");
    assertThat(caller.readMessage()).contains("504 Gateway Timeout", "did not answer", "50 ms");
  }

  @Test
  void anAnswerThatIsNotHttpGives502() throws IOException {
    reach("GET /").send("SSH-2.0-OpenSSH\r\n\r\n");
    assertThat(caller.readMessage()).contains("502 Bad Gateway", "malformed");
  }

  @ParameterizedTest
  @CsvSource({"Content-Length: 10, ''", "Transfer-Encoding: chunked, 4"})
  void anAnswerCutShortNeverLooksComplete(String framing, String size) throws IOException {
    RawSocket service = reach("GET /");
    service.send(head("HTTP/1.1 200 OK", framing) + (size.isEmpty() ? "half" : "4\r\nhalf\r\n"));
    assertThat(caller.readUntil("half")).contains(framing);
    service.close();
    assertThat(caller.readToEnd()).isBlank();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallerThatHangsUpCancelsTheUpstreamCall(boolean midAnswer) throws IOException {
    RawSocket service = reach("GET /");
    if (midAnswer) {
      service.send(head("HTTP/1.1 200 OK", CHUNKED) + "1\r\nx\r\n");
      caller.readUntil("x\r\n");
    }
    caller.close();
    assertThat(service.readToEnd()).isEmpty();
  }

  @Test
  void aWebSocketUpgradeBecomesATunnel() throws IOException {
    String upgrade = "Connection: Upgrade\r\nUpgrade: websocket";
    caller.send(
        head(
            "GET /chat HTTP/1.1",
            HOST,
            "Connection: keep-alive, Upgrade",
            "Upgrade: h2c, WebSocket",
            "Sec-WebSocket-Key: k"));
    RawSocket service = origin.accept();
    assertThat(service.readHead())
        .isEqualTo(head("GET /chat HTTP/1.1", originHost, "Sec-WebSocket-Key: k", upgrade));
    String accept = head("HTTP/1.1 101 Switching Protocols", "Sec-WebSocket-Accept: a", upgrade);
    service.send(accept + ALL_BYTES);
    assertThat(caller.readHead() + caller.read(256)).isEqualTo(accept + ALL_BYTES);
    caller.send(ALL_BYTES).close();
    assertThat(service.readToEnd()).isEqualTo(ALL_BYTES);
  }

  @Test
  void anUpgradeToH2cIsNeverPassedOn() throws IOException {
    caller.send(
        head(
            "GET / HTTP/1.1",
            HOST,
            "Connection: Upgrade, HTTP2-Settings",
            "Upgrade: h2c",
            "HTTP2-Settings: AAMAAABk"));
    assertThat(origin.accept().readHead()).isEqualTo(head("GET / HTTP/1.1", originHost));
  }

  @Test
  void aSwitchToAnotherProtocolThanWebSocketGives502() throws IOException {
    caller.send(head("GET / HTTP/1.1", HOST, "Connection: Upgrade", "Upgrade: websocket"));
    RawSocket service = origin.accept();
    service.readHead();
    service.send(head("HTTP/1.1 101 Switching Protocols", "Connection: Upgrade", "Upgrade: h2c"));
    assertThat(caller.readMessage()).contains("502", "other than WebSocket");
    assertThat(service.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "localhost"})
  void aProxyThatIsItsOwnTargetSaysSo(String host) throws IOException {
    AtomicReference<Handler> forward = new AtomicReference<>();
    AtomicInteger rounds = new AtomicInteger();
    Server server =
        rig.serve(
            request -> {
              rounds.incrementAndGet();
              return forward.get().handle(request);
            });
    forward.set(rig.forwarder().to("http://" + host + ":" + server.port()));
    assertThat(rig.ask(server, "GET /", HOST)).contains("508", "Proxy loop");
    assertThat(rounds).hasValue(1);
  }

  @Test
  void aLoopThroughAnotherProxyEndsTooAndLeavesNoTrace() throws IOException {
    AtomicReference<Handler> forward = new AtomicReference<>();
    Server first = rig.serve(request -> forward.get().handle(request));
    Server second = rig.serve(rig.forwarder().to(first.url()));
    Forwarder forwarder = rig.forwarder();
    forward.set(forwarder.to(second.url()));
    assertThat(rig.ask(first, "GET /", HOST)).contains("508", "Proxy loop");
    proxy(forwarder.to(origin.url()));
    caller.send(head("GET / HTTP/1.1", HOST));
    assertThat(origin.accept().readHead()).doesNotContain("Via");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "example.test",
        "ftp://example.test",
        "http://example.test?a",
        "http://me:secret@example.test"
      })
  void aTargetMustBeABaseUrl(String target) {
    assertThatThrownBy(() -> rig.forwarder().to(target))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("must")
        .hasMessageNotContaining("secret");
  }

  @Test
  void anUpstreamProxyGetsTheWholeUrlAndItsCredentials() throws IOException {
    proxy(
        rig.own(
                Forwarder.builder()
                    .upstreamProxy("http://me:p%40ss@127.0.0.1:" + origin.port())
                    .build())
            .to("http://service.test/v1"));
    caller.send(head("GET /a HTTP/1.1", HOST));
    assertThat(origin.accept().readHead())
        .isEqualTo(
            head(
                "GET http://service.test/v1/a HTTP/1.1",
                "Host: service.test",
                "Proxy-Authorization: Basic bWU6cEBzcw=="));
  }

  @Test
  void aSocksProxyIsGreetedAsOne() throws IOException {
    proxy(
        rig.own(Forwarder.builder().upstreamProxy("socks5://127.0.0.1:" + origin.port()).build())
            .to("http://service.test"));
    caller.send(head("GET /a HTTP/1.1", HOST));
    assertThat(origin.accept().read(3)).isEqualTo("\5\1\0");
    assertThatThrownBy(() -> Forwarder.builder().upstreamProxy("proxy.test:3128"))
        .hasMessageContaining("http://HOST:PORT");
  }
}

package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Filter;
import dev.understudy.http.Url;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;

class AdminSafetyTest {
  private static final String LIST = "GET /__admin/mappings";
  private static final String LOGIN =
      "Authorization: Basic " + Base64.getEncoder().encodeToString("ops:sésame".getBytes(UTF_8));

  private static Served serve(StubServer.Builder server) {
    return new Served(Stubs.builder(), server);
  }

  @Test
  void itListensOnLoopbackByDefault() {
    try (StubServer server = StubServer.start()) {
      assertThat(server.url()).startsWith("http://127.0.0.1:");
      assertThat(server.isAdminOn()).isTrue();
    }
  }

  @Test
  void aPageOfAnotherSiteCannotDriveTheAdminApi() throws Exception {
    try (Served served = new Served()) {
      served.stubs.on(Match.any()).reply(200);
      for (String origin :
          List.of(
              "https://other.example",
              "null",
              "http://127.0.0.1:1",
              served.server.url() + ".other.example")) {
        assertThat(served.raw("POST /__admin/reset", "Origin: " + origin))
            .startsWith("HTTP/1.1 403")
            .doesNotContain("Access-Control");
      }
      assertThat(served.raw("GET /a", "Origin: https://other.example", "Host: other.example"))
          .startsWith("HTTP/1.1 200");
      assertThat(served.raw(LIST, "Origin: " + served.server.url())).startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void onLoopbackAForeignHostIsRefusedUnlessItWasNamed() throws Exception {
    try (Served served = serve(StubServer.builder().adminHost("Stubs.Test"))) {
      for (String host :
          List.of("other.example", "localhost.other.example", "127.0.0.1.other.example")) {
        assertThat(served.raw(LIST, "Host: " + host, "Origin: http://" + host))
            .startsWith("HTTP/1.1 403")
            .contains(host);
      }
      for (String host : List.of("localhost:8080", "[::1]:1", "127.0.0.2", "stubs.test")) {
        assertThat(served.raw(LIST, "Host: " + host)).startsWith("HTTP/1.1 200");
      }
    }
  }

  @Test
  void onANetworkAddressItIsOffUntilItHasCredentialsOrIsOpened() throws Exception {
    try (Served off = serve(StubServer.builder().bindAddress("0.0.0.0"));
        Served locked =
            serve(StubServer.builder().bindAddress("0.0.0.0").adminCredentials("ops", "sésame"));
        Served open = serve(StubServer.builder().bindAddress("0.0.0.0").openAdmin())) {
      assertThat(off.server.isAdminOn()).isFalse();
      assertThat(off.raw(LIST)).startsWith("HTTP/1.1 403").contains("credentials");
      assertThat(off.raw("GET /a")).startsWith("HTTP/1.1 404");
      assertThat(locked.raw(LIST)).startsWith("HTTP/1.1 401").contains("WWW-Authenticate: Basic");
      assertThat(locked.raw(LIST, "Authorization: Basic b3BzOm5v")).startsWith("HTTP/1.1 401");
      assertThat(locked.raw(LIST, LOGIN, "Host: stubs.internal")).startsWith("HTTP/1.1 200");
      assertThat(locked.raw(LIST, LOGIN, "Origin: https://other.example"))
          .startsWith("HTTP/1.1 403");
      assertThat(open.raw(LIST, "Host: stubs.internal")).startsWith("HTTP/1.1 200");
      assertThat(open.raw(LIST, "Origin: https://other.example")).startsWith("HTTP/1.1 403");
    }
  }

  @Test
  void itCanBeKeptToHttps() throws Exception {
    SSLContext tls = TestTls.localhost().context();
    try (Served served = serve(StubServer.builder().https(0, tls).adminRequiresHttps());
        Socket secure =
            tls.getSocketFactory()
                .createSocket("127.0.0.1", Url.of(served.server.httpsUrl().orElseThrow()).port())) {
      assertThat(served.raw(LIST)).startsWith("HTTP/1.1 403");
      assertThat(
              new RawSocket(secure).send(LIST + " HTTP/1.1\r\nHost: localhost\r\n\r\n").readHead())
          .startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void filtersStandAroundTheStubsOnlyAndWithoutTheAdminApiItsPathsAreOrdinary() throws Exception {
    Filter mark =
        (request, next) ->
            next.handle(request).thenApply(response -> response.withHeader("X-Filter", "1"));
    try (Served with = serve(StubServer.builder().filter(mark));
        Served without = serve(StubServer.builder().disableAdmin())) {
      assertThat(with.raw("GET /__administrator")).contains("X-Filter");
      assertThat(with.raw("GET http://other.example:" + with.server.port() + "/__admin/mappings"))
          .contains("X-Filter");
      assertThat(with.raw(LIST)).doesNotContain("X-Filter");
      assertThat(without.raw(LIST)).contains("No stub matches");
    }
  }
}

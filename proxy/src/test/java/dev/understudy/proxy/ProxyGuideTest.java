package dev.understudy.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The examples in docs/proxy.md. */
class ProxyGuideTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aReverseProxyIsAChainOfFilters() throws IOException {
    String users =
        rig.serve(
                request ->
                    completedFuture(
                        Response.ok(
                            Body.text(
                                request.url().text()
                                    + " "
                                    + request.header("X-Tenant").orElse("")))))
            .url();
    String orders = rig.serve(Rig.named("orders")).url();
    // docs:start proxy-chain
    Forwarder forwarder = Forwarder.builder().timeout(Duration.ofSeconds(30)).build();
    Handler proxy =
        Routes.builder()
            .route("/users", forwarder.to(users).with(UrlRewriter.forTarget(users)))
            .route("/orders", forwarder.to(orders))
            .build()
            .with(HeaderRules.builder().setRequestHeader("X-Tenant", "test").build())
            .with(Cors.allowing("http://localhost:5173"));
    Server server = Server.start(proxy);
    // docs:end proxy-chain
    rig.own(forwarder);
    assertThat(rig.ask(rig.own(server), "GET /users/7", "Host: p.test"))
        .endsWith("http://p.test/users/7 test");
  }

  @Test
  void oneOperationIsIntercepted() {
    Forwarder forwarder = rig.forwarder();
    String shop = rig.serve(Rig.named("shop")).url();
    // docs:start proxy-intercept
    Filter noPurchases =
        Intercept.when(request -> request.url().path().equals("/soap"))
            .andBody(body -> body.xml().getElementsByTagNameNS("urn:shop", "Buy").getLength() > 0)
            .answer(request -> completedFuture(Response.of(503)));
    Handler proxy = forwarder.to(shop).with(noPurchases);
    // docs:end proxy-intercept
    assertThat(
            Rig.call(proxy, Request.post("/soap", Body.text("<Buy xmlns='urn:shop'/>"))).status())
        .isEqualTo(503);
    assertThat(
            Rig.call(proxy, Request.post("/soap", Body.text("<List xmlns='urn:shop'/>")))
                .body()
                .text())
        .isEqualTo("shop /soap");
  }

  @Test
  void aForwardProxyShowsItsCallsToAFilter(@TempDir Path folder) throws IOException {
    Forwarder forwarder = rig.forwarder();
    Filter myFilter = (request, next) -> Rig.named(request.url().origin()).handle(request);
    // docs:start proxy-forward
    AllowList allowed = AllowList.of("api.example.com");
    CertificateAuthority authority = CertificateAuthority.in(folder); // or forUser()
    Handler ownAddress = request -> completedFuture(Response.of(404));
    Handler proxy =
        ownAddress
            .with(forwarder.toNamedHosts(allowed))
            .with(myFilter) // sees each HTTPS call in the clear
            .with(ForwardProxy.intercepting(allowed, authority));
    // docs:end proxy-forward
    Forwarder client =
        rig.own(
            Forwarder.builder()
                .upstreamProxy(rig.serve(proxy).url())
                .trust(authority.certificateFile())
                .build());
    assertThat(Rig.call(client.to("https://api.example.com"), Request.get("/a")).body().text())
        .isEqualTo("https://api.example.com /a");
  }
}

package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.Tools;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A page in Chromium reads from a service that knows nothing of CORS. */
class ProxyBrowserTest {
  private static final String PAGE =
      """
      <!doctype html><pre id=out></pre><img src=/hold>
      <script type=module>
      async function get(url, options) {
        try {
          const answer = await fetch(url, options);
          const digest = await crypto.subtle.digest('SHA-256', await answer.arrayBuffer());
          const hex = [...new Uint8Array(digest)].map(b => b.toString(16).padStart(2, '0')).join('');
          const headers = ['content-type', 'content-length', 'content-disposition', 'x-seen'];
          return [answer.status, hex, ...headers.map(name => answer.headers.get(name))].join('|');
        } catch (e) {
          return 'blocked';
        }
      }
      const [service, proxy] = ['%s', '%s'];
      document.cookie = 'session=1';
      out.textContent = [
        'direct: ' + await get(service + '/a.pdf'),
        'preflighted: ' + await get(proxy + '/a.pdf', {method: 'PUT', credentials: 'include', headers: {'X-Key': 'k'}}),
        'named: ' + await get(proxy + '/?url=' + encodeURIComponent(service + '/moved')),
        'forbidden: ' + await get(proxy + '/?url=' + encodeURIComponent(service.replace('127.0.0.1', 'localhost'))),
      ].join('\\n');
      fetch('/done');
      </script>
      """;

  @Test
  void aPageFetchesABinaryFileAcrossOrigins(@TempDir Path profile) throws Exception {
    Path chromium = Tools.require("chromium");
    byte[] file = new byte[3_000_000];
    new Random(1).nextBytes(file);
    Handler files =
        request ->
            completedFuture(
                request.url().path().equals("/moved")
                    ? Response.redirect("a.pdf")
                    : Response.ok(Body.bytes(file).withContentType("application/pdf"))
                        .withHeader("Content-Disposition", "attachment; filename=a.pdf")
                        .withHeader("Access-Control-Allow-Origin", "https://other.test")
                        .withHeader(
                            "X-Seen",
                            request.method() + " " + request.header("Cookie").orElse("-")));
    AtomicReference<String> html = new AtomicReference<>();
    // The image keeps the page loading, and so Chromium waiting, until the script is done.
    CompletableFuture<Response> done = new CompletableFuture<>();
    Handler pages =
        request -> {
          if (request.url().path().equals("/done")) {
            done.complete(Response.of(204));
          }
          return request.url().path().equals("/")
              ? completedFuture(Response.ok(Body.html(html.get())))
              : done.copy();
        };
    try (Server service = Server.start(files);
        Server site = Server.start(pages);
        Cli proxy =
            Cli.server(
                "proxy",
                "--target",
                service.url(),
                "--cors",
                site.url(),
                "--allow",
                "127.0.0.1:" + service.port())) {
      html.set(PAGE.formatted(service.url(), proxy.url()));
      List<String> command =
          new ArrayList<>(
              List.of(
                  chromium.toString(),
                  "--headless",
                  "--disable-gpu",
                  "--disable-quic",
                  "--no-first-run",
                  "--no-proxy-server",
                  "--disable-background-networking",
                  "--disable-component-update",
                  "--disable-sync",
                  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                  "--user-data-dir=" + profile,
                  "--dump-dom",
                  site.url()));
      if (System.getProperty("user.name").equals("root")) {
        command.add(1, "--no-sandbox");
      }
      String download =
          "200|"
              + HexFormat.of()
                  .formatHex(java.security.MessageDigest.getInstance("SHA-256").digest(file))
              + "|application/pdf|3000000|attachment; filename=a.pdf|";
      assertThat(Tools.run(command.toArray(String[]::new)))
          .contains(
              "direct: blocked",
              "preflighted: " + download + "PUT session=1",
              "named: " + download + "GET -",
              "forbidden: 403|");
    }
  }
}

package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.call;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.proxy.Forwarder;
import dev.understudy.proxy.UrlRewriter;
import dev.understudy.server.Server;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressAdviceTest {
  private static final String DISCOVERY = "/.well-known/openid-configuration";
  private static final String SIGNED =
      "Authorization: AWS4-HMAC-SHA256 SignedHeaders=host;x-amz-date";

  @TempDir Path folder;

  /** SELF is the address that the service sees in {@code Host}. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "| / | | {\"next\":\"SELF/2\"} | --rewrite-urls",
        "--rewrite-urls | / | | {\"next\":\"SELF/2\"} |",
        "--preserve-host | / | | {\"next\":\"SELF/2\"} |",
        "| / | | {\"next\":\"SELF0/2\",\"iss\":\"SELF\"} |",
        "| / | | <a xmlns=\"SELF/shop\"/> |",
        "| / | Destination: http://service.test/b | | --rewrite-urls",
        "--preserve-host | / | Destination: http://service.test/b | |",
        "| / | " + SIGNED + " | | --preserve-host",
        "| /?X-Amz-SignedHeaders=date%3Bhost | | | --preserve-host",
        "| /?X-Amz-SignedHeaders=x-host-id | | |",
        "--preserve-host | / | " + SIGNED + " | |",
        "| " + DISCOVERY + " | | {\"jwks_uri\":\"SELF/keys\"} | --preserve-host",
        "--preserve-host | " + DISCOVERY + " | | {\"jwks_uri\":\"SELF/keys\"} |"
      })
  void namesOnceTheFlagThatMendsIt(
      String mode, String url, String header, String body, String flag) {
    List<String> advice = new CopyOnWriteArrayList<>();
    Handler service =
        request ->
            completedFuture(
                Response.ok(
                    Body.text(
                        body == null
                            ? ""
                            : body.replace("SELF", request.url().origin())
                                + "\nlong enough for a file of its own".repeat(20))));
    try (Server target = Server.start(service);
        Forwarder forwarder =
            Forwarder.builder().preserveHost("--preserve-host".equals(mode)).build();
        Recorder recorder =
            Recorder.builder(folder).listener(saved -> advice.addAll(saved.advice())).build()) {
      Handler upstream = forwarder.to(target.url());
      Handler proxy =
          ("--rewrite-urls".equals(mode)
                  ? upstream.with(UrlRewriter.forTarget(target.url()))
                  : upstream)
              .with(recorder);
      Request request = Request.get(url).withHeader("Host", "service.test");
      if (header != null) {
        request = request.withHeader(header.split(": ", 2)[0], header.split(": ", 2)[1]);
      }
      call(proxy, request);
      assertThat(advice).hasSize(flag == null ? 0 : 1);
      call(proxy, request);
    }
    assertThat(advice)
        .hasSize(flag == null ? 0 : 1)
        .allMatch(line -> line.endsWith("; try: " + flag));
  }
}

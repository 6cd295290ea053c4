package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Path;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TerminalLinesTest {
  @TempDir Path folder;

  private static String get(String target) {
    return "GET " + target + " HTTP/1.1\r\nHost: h\r\n\r\n";
  }

  @Test
  void eachCallThatGoesWrongGetsOneTrueLineWithItsHostAndNoSecret() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Cli proxy = Cli.server("proxy", "--forward", "--allow", "127.0.0.1:" + origin.port())) {
      try (RawSocket caller = RawSocket.connect(proxy.port())) {
        caller.send(get(origin.url() + "/left"));
        origin.accept().readHead();
      }
      assertThat(proxy.await("/left"))
          .startsWith("GET " + origin.url() + "/left -> failed (The caller hung up)");

      try (RawSocket caller = RawSocket.connect(proxy.port())) {
        caller.send(get("/?url=http%3A%2F%2Fother.test%2F%3Fapi_key%3Dhunter2")).readMessage();
        caller.send(get(origin.url() + "/cut"));
        RawSocket service = origin.accept();
        service.readHead();
        service.send("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nx").close();
        caller.readToEnd();
      }
      assertThat(proxy.stop())
          .containsOnlyOnce("/cut")
          .containsOnlyOnce("cut short")
          .contains("403")
          .doesNotContain("hunter2");
    }
  }

  @Test
  void theReplayCommandHasTheFlagsThatTheRecordingNeeds() throws Exception {
    Path calls = folder.resolve("my calls");
    try (Cli record =
        Cli.server("record", calls, "--forward", "--allow", "*.a.test", "--cors", "*")) {
      assertThat(record.await("Replay with"))
          .endsWith("serve '" + calls + "' --forward --allow '*.a.test' --offline --cors '*'");
    }
  }

  @Test
  void aLimitOnTimeTakesAUnitOfTime() throws Exception {
    try (Cli serve = Cli.server("serve", folder, "--limit", "slow-peer=1s");
        RawSocket caller = RawSocket.connect(serve.port())) {
      assertThat(caller.send("GET / HT").readToEnd()).contains("slow-peer limit of 1000 ms");
    }
  }

  @Test
  void aCallerThatDoesNotTrustTheAuthorityIsPointedOut() throws Exception {
    try (Cli serve =
        Cli.server(
            "serve",
            folder,
            "--forward",
            "--intercept-tls",
            "--ca-dir",
            folder,
            "--allow",
            "a.test",
            "--offline")) {
      Proxy proxy =
          new Proxy(
              Proxy.Type.HTTP,
              new InetSocketAddress(InetAddress.getLoopbackAddress(), serve.port()));
      URLConnection call = URI.create("https://a.test/").toURL().openConnection(proxy);
      assertThatThrownBy(call::connect).isInstanceOf(SSLException.class);
      assertThat(serve.await("broke off TLS")).contains("certificate authority");
    }
  }
}

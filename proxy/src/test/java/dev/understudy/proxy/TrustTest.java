package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.client.ClientBuilder;
import dev.understudy.http.Request;
import dev.understudy.server.SelfSigned;
import dev.understudy.server.Server;
import dev.understudy.testing.TestTls;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The client and the forwarder mean the same by each word. */
class TrustTest {
  private static final List<Boolean> BOTH = List.of(true, true);
  private static final List<Boolean> OURS_ALONE = List.of(false, true);

  @RegisterExtension final Rig rig = new Rig();
  private final Properties usual = (Properties) System.getProperties().clone();
  private List<Server> servers;
  private Path ours;

  /** The JVM trusts the first server, and the file is for the second. */
  @BeforeEach
  void start(@TempDir Path folder) throws Exception {
    // Made now, the JVM's shared default context keeps the real roots for other tests.
    SSLContext.getDefault();
    TestTls known = TestTls.localhost();
    SelfSigned own = SelfSigned.localhost();
    ours = Files.writeString(folder.resolve("ours.pem"), own.pem());
    servers = List.of(serve(known.context()), serve(own.context()));
    System.setProperty("javax.net.ssl.trustStore", known.file().toString());
    System.setProperty("javax.net.ssl.trustStorePassword", TestTls.PASSWORD);
  }

  @AfterEach
  void restore() {
    System.setProperties(usual);
  }

  private Server serve(SSLContext tls) {
    return rig.own(Server.builder().tls(tls).start(Rig.named("secure")));
  }

  private List<Boolean> reached(ClientBuilder builder) {
    Client client = rig.own(builder.build());
    return servers.stream()
        .map(server -> client.url(server.url()).get().handle((ok, failure) -> ok != null).join())
        .toList();
  }

  private List<Boolean> reached(Forwarder.Builder builder) {
    Forwarder forwarder = rig.own(builder.build());
    return servers.stream()
        .map(server -> Rig.call(forwarder.to(server.url()), Request.get("http://a/")).isSuccess())
        .toList();
  }

  @Test
  void alsoTrustKeepsTheJvmsRoots() {
    assertThat(reached(Client.builder().alsoTrust(ours))).isEqualTo(BOTH);
    assertThat(reached(Forwarder.builder().alsoTrust(ours))).isEqualTo(BOTH);
    assertThat(reached(Forwarder.builder().trust(ours))).isEqualTo(BOTH);
  }

  @Test
  void trustOnlyDropsThemForGood() {
    assertThat(reached(Client.builder().trustOnly(ours).alsoTrust(ours))).isEqualTo(OURS_ALONE);
    assertThat(reached(Forwarder.builder().trustOnly(ours).alsoTrust(ours))).isEqualTo(OURS_ALONE);
    assertThat(reached(Client.builder().trust(ours))).isEqualTo(OURS_ALONE);
  }
}

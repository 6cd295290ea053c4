package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Response;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs against gss-ntlmssp, behind a small server in Python. */
class NtlmTest {
  @TempDir static Path folder;
  private static PythonPeer server;
  private static String url;
  private final Client client = Client.builder().baseUrl(url).build();
  private final Auth ann = Auth.ntlm("SHOP\\ann", "pässword");

  @BeforeAll
  static void start() throws Exception {
    Path users =
        Files.writeString(
            folder.resolve("users"), "SHOP:ann:pässword\nSHOP:bob:" + "long".repeat(20) + "\n");
    server =
        PythonPeer.start(
            "/ntlm_server.py",
            "python3-gssapi or gss-ntlmssp",
            folder,
            Map.of("NTLM_USER_FILE", users.toString(), "LC_ALL", "C.UTF-8"));
    url = server.url();
  }

  @AfterAll
  static void stop() throws Exception {
    if (server != null) {
      server.stop();
    }
  }

  @AfterEach
  void close() {
    client.close();
  }

  @Test
  void oneHandshakeServesLaterCallsOfThatUserAndNobodyElse() {
    assertThat(textOf(client.url("/").auth(ann).get())).isEqualTo("SHOP\\ann sent 0 after 1");
    assertThat(await(client.url("/").get()).status()).isEqualTo(401);
    assertThat(await(client.url("/").auth(Auth.ntlm("SHOP\\ann", "wrong")).get()).status())
        .isEqualTo(401);
    assertThat(textOf(client.url("/").auth(ann).post(Body.text("abc"))))
        .isEqualTo("SHOP\\ann sent 3 after 1");
  }

  @Test
  void concurrentCallsOfTwoUsersDoNotMix() {
    Auth bob = Auth.ntlm("SHOP\\bob", "long".repeat(20));
    List<CompletableFuture<Response>> calls =
        IntStream.range(0, 24)
            .mapToObj(i -> client.url("/").auth(i % 2 == 0 ? ann : bob).get())
            .toList();
    for (int i = 0; i < calls.size(); i++) {
      assertThat(textOf(calls.get(i))).startsWith(i % 2 == 0 ? "SHOP\\ann" : "SHOP\\bob");
    }
  }

  @Test
  void aFullPoolDoesNotTakeAConnectionInMidHandshake() {
    try (Client narrow = Client.builder().baseUrl(url).maxConnectionsPerHost(2).auth(ann).build()) {
      List<CompletableFuture<Response>> calls =
          IntStream.range(0, 12).mapToObj(i -> narrow.url("/").get()).toList();
      assertThat(calls).allSatisfy(call -> assertThat(textOf(call)).startsWith("SHOP\\ann"));
    }
  }

  @Test
  void aLargeBodyArrivesWhole() {
    assertThat(textOf(client.url("/").auth(ann).post(Body.bytes(new byte[500_000]))))
        .isEqualTo("SHOP\\ann sent 500000 after 1");
  }

  @Test
  void aOneShotBodyGoesWithTheLastRound() {
    assertThat(textOf(client.url("/").auth(ann).post(oneShot("once"))))
        .isEqualTo("SHOP\\ann sent 4 after 1");
  }

  @Test
  void theAcceptorChecksTheIntegrityCode() {
    Filter damaging =
        (request, next) -> {
          byte[] message =
              Base64.getDecoder()
                  .decode(request.header("Authorization").orElse("NTLM ").substring(5));
          if (message.length == 0 || message[8] != 3) {
            return next.handle(request);
          }
          message[72] ^= 1;
          return next.handle(
              request.withHeader(
                  "Authorization", "NTLM " + Base64.getEncoder().encodeToString(message)));
        };
    assertThat(await(client.url("/").filter(ann).filter(damaging).get()).status()).isEqualTo(401);
  }
}

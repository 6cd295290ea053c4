package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import dev.understudy.http.Limits;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * WireMock and Understudy side by side on loopback, given the same stubs and sent the same bytes.
 */
public final class Peers implements AutoCloseable {
  public record Answer(int status, String body) {}

  private final WireMockServer wireMock =
      new WireMockServer(
          WireMockConfiguration.options()
              .bindAddress("127.0.0.1")
              .dynamicPort()
              .disableRequestJournal());
  private final StubServer understudy = StubServer.start();

  public Peers() {
    wireMock.start();
  }

  /** The lines of a file of cases, without comments and blank lines. */
  public static List<String> cases(String name) throws IOException {
    try (InputStream in = Peers.class.getResourceAsStream("/differential/" + name)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .toList();
    }
  }

  public static Object json(String text) {
    return Json.read(text, Limits.defaults());
  }

  /** Makes this the only stub of both. */
  public void stub(Object request, Object response) throws IOException {
    Object add =
        Json.object(
            "url",
            "/__admin/mappings",
            "body",
            Json.write(Json.object("request", request, "response", response)));
    for (int port : List.of(wireMock.port(), understudy.port())) {
      assertThat(send(port, Json.object("method", "DELETE", "url", "/__admin/mappings")).status())
          .isEqualTo(200);
      Answer added = send(port, add);
      assertThat(added.status()).as(added.body()).isEqualTo(201);
    }
  }

  public Answer askWireMock(Object request) throws IOException {
    return send(wireMock.port(), request);
  }

  public Answer askUnderstudy(Object request) throws IOException {
    return send(understudy.port(), request);
  }

  /**
   * A request has any of method, url, headers (lines), and body, base64 or parts (by their
   * disposition).
   */
  private static Answer send(int port, Object definition) throws IOException {
    DefinitionNode request =
        DefinitionNode.of(definition)
            .allowOnly("method", "url", "headers", "body", "base64", "parts");
    List<String> headers =
        new ArrayList<>(request.get("headers").items().stream().map(DefinitionNode::text).toList());
    StringBuilder text = new StringBuilder(request.get("body").text(""));
    if (request.has("parts")) {
      headers.add("Content-Type: multipart/form-data; boundary=B");
      request
          .get("parts")
          .fields()
          .forEach(
              (disposition, content) ->
                  text.append(
                      "--B\r\nContent-Disposition: form-data; "
                          + disposition
                          + "\r\n\r\n"
                          + content.text()
                          + "\r\n"));
      text.append("--B--\r\n");
    }
    byte[] body =
        request.has("base64")
            ? Base64.getDecoder().decode(request.get("base64").text())
            : text.toString().getBytes(UTF_8);
    if (headers.stream().noneMatch(header -> header.startsWith("Host:"))) {
      headers.add("Host: localhost:" + port);
    }
    headers.add("Content-Length: " + body.length);
    headers.add("Connection: close");
    try (RawSocket socket = RawSocket.connect(port)) {
      socket.send(
          request.get("method").text("POST")
              + " "
              + request.get("url").text("/")
              + " HTTP/1.1\r\n"
              + String.join("\r\n", headers)
              + "\r\n\r\n"
              + new String(body, ISO_8859_1));
      int status = Integer.parseInt(socket.readHead().substring(9, 12));
      return new Answer(status, new String(socket.readToEnd().getBytes(ISO_8859_1), UTF_8));
    }
  }

  @Override
  public void close() {
    understudy.close();
    wireMock.stop();
  }
}

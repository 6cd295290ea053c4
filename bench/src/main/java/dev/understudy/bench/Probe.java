package dev.understudy.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;

/** A call that the load repeats, which must be answered with {@link Lab#BODY}, bare or in JSON. */
record Probe(String path, Map<String, String> headers, String body) {
  static final Probe PLAIN = get("/things/0");

  static Probe get(String path) {
    return new Probe(path, Map.of(), "");
  }

  static Probe post(String path, String type, String body) {
    return new Probe(path, Map.of("Content-Type", type), body);
  }

  /** Sends it, and checks the answer. An IOException means that nothing listens yet. */
  void check(int port) throws IOException {
    String answer = send(port, 200);
    if (!answer.equals(Lab.BODY) && !answer.contains('"' + Lab.BODY + '"')) {
      throw new IllegalStateException("Port " + port + " gives a wrong answer to " + this);
    }
  }

  /** Sends it with the JDK's own client, and gives the body of an answer with this status. */
  String send(int port, int status) throws IOException {
    HttpURLConnection call =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + port + path).toURL().openConnection(Proxy.NO_PROXY);
    call.setReadTimeout(60_000);
    call.setRequestProperty("Accept", "*/*");
    headers.forEach(call::setRequestProperty);
    try {
      if (!body.isEmpty()) {
        call.setDoOutput(true);
        call.getOutputStream().write(body.getBytes(UTF_8));
      }
      if (call.getResponseCode() != status) {
        throw new IllegalStateException(
            "Port " + port + " answers " + call.getResponseCode() + " to " + this);
      }
      try (InputStream in = status == 200 ? call.getInputStream() : call.getErrorStream()) {
        return new String(in.readAllBytes(), UTF_8);
      }
    } finally {
      call.disconnect();
    }
  }

  /** The request's bytes, as a Lua string. */
  String asLua() {
    StringBuilder text = new StringBuilder(body.isEmpty() ? "GET " : "POST ");
    text.append(path).append(" HTTP/1.1\r\nHost: 127.0.0.1\r\n");
    headers.forEach((name, value) -> text.append(name + ": " + value + "\r\n"));
    text.append(body.isEmpty() ? "" : "Content-Length: " + body.length() + "\r\n");
    return "'" + (text + "\r\n" + body).replace("'", "\\'").replace("\r\n", "\\r\\n") + "'";
  }
}

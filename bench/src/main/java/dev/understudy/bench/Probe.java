package dev.understudy.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** A call that the load repeats, which must be answered with {@link Lab#BODY}, bare or in JSON. */
record Probe(String path, @Nullable String soapAction) {
  static final String ENVELOPE =
      "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body/></s:Envelope>";
  static final Probe PLAIN = new Probe("/things/0", null);

  /** Sends it with the JDK's own client; an IOException means that nothing listens yet. */
  void check(int port) throws IOException {
    HttpURLConnection call =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + port + path).toURL().openConnection(Proxy.NO_PROXY);
    call.setReadTimeout(60_000);
    if (soapAction != null) {
      call.setRequestProperty("SOAPAction", soapAction);
      call.setRequestProperty("Content-Type", "text/xml");
      call.setDoOutput(true);
      call.getOutputStream().write(ENVELOPE.getBytes(UTF_8));
    }
    try (InputStream in = call.getInputStream()) {
      String body = new String(in.readAllBytes(), UTF_8);
      if (call.getResponseCode() != 200
          || !(body.equals(Lab.BODY) || body.contains('"' + Lab.BODY + '"'))) {
        throw new IllegalStateException("Port " + port + " gives a wrong answer to " + this);
      }
    } finally {
      call.disconnect();
    }
  }

  String asLua() {
    return soapAction == null
        ? "wrk.format('GET', '" + path + "')"
        : "wrk.format('POST', '"
            + path
            + "', {SOAPAction = '"
            + soapAction
            + "', ['Content-Type'] = 'text/xml'}, envelope)";
  }
}

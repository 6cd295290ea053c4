package dev.understudy.contracts;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.nio.file.Path;

/** Calls a WSDL contract. */
final class SoapCalls {
  static final Path LIBRARY = Path.of("src/test/resources/wsdl/library.wsdl");
  static final String SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/";
  static final String SOAP_12 = "http://www.w3.org/2003/05/soap-envelope";

  private SoapCalls() {}

  static Handler serving(Path file) {
    Contract contract = Contract.load(file);
    return contract.with(contract.enforce().filter());
  }

  /** A contract at {@code /t}, whose one operation takes {@code t:in} and gives {@code t:out}. */
  static String wsdl(String schemas) {
    return """
        <definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" targetNamespace="urn:t"
            xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/">
          <types>%s</types>
          <message name="in"><part name="p" element="t:in"/></message>
          <message name="out"><part name="p" element="t:out"/></message>
          <portType name="T"><operation name="call"><input message="t:in"/><output message="t:out"/></operation></portType>
          <binding name="T" type="t:T"><soap:binding/><operation name="call"/></binding>
          <service name="T"><port name="T" binding="t:T"><soap:address location="http://t.test/t"/></port></service>
        </definitions>"""
        .formatted(schemas);
  }

  static String envelope(String namespace, String headers, String payload) {
    return "<s:Envelope xmlns:s='"
        + namespace
        + "'><s:Header>"
        + headers
        + "</s:Header><s:Body>"
        + payload
        + "</s:Body></s:Envelope>";
  }

  static Request request(String path, String envelope, String... headers) {
    String type = envelope.contains(SOAP_12) ? "application/soap+xml" : "text/xml";
    return Request.post("http://127.0.0.1:1234" + path, Body.text(envelope, type))
        .withHeaders(Headers.of(headers).with("Content-Type", type));
  }

  static Response post(Handler handler, String path, String payload, String... headers) {
    return send(handler, request(path, envelope(SOAP_11, "", payload), headers));
  }

  static Response send(Handler handler, Request request) {
    return handler.handle(request).toCompletableFuture().join();
  }
}

package dev.understudy.contracts.internal.wsdl;

import static dev.understudy.contracts.internal.wsdl.SoapVersion.SOAP_11;

import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.text.XmlParser;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Builds one SOAP answer. */
final class EnvelopeBuilder {
  private final SoapVersion version;
  private final Document document;
  private final Element header;
  private final Element body;
  private int status = 200;

  EnvelopeBuilder(SoapVersion version) {
    this.version = version;
    document =
        XmlParser.parse(
            "<soap:Envelope xmlns:soap='" + version.envelopeNamespace + "'/>", Limits.defaults());
    header = Dom.append(document.getDocumentElement(), version.name("Header"));
    body = Dom.append(document.getDocumentElement(), version.name("Body"));
  }

  /** A fault that blames the caller. */
  static Response refusal(ReceivedEnvelope request, String reason) {
    EnvelopeBuilder answer = new EnvelopeBuilder(request.version());
    answer.fault(true, reason);
    return answer.relateTo(request, "").build();
  }

  Element header() {
    return header;
  }

  Element body() {
    return body;
  }

  /** Makes the answer a fault, and returns that element. */
  Element fault(boolean callersFault, String reason) {
    Element fault = Dom.append(body, version.name("Fault"));
    // XML cannot hold most control characters, and the reason may quote a request's header.
    String text = reason.replaceAll("[\\p{Cntrl}&&[^\\n]]", " ");
    if (version == SOAP_11) {
      Dom.append(fault, new QName("faultcode"))
          .setTextContent(callersFault ? "soap:Client" : "soap:Server");
      Dom.append(fault, new QName("faultstring")).setTextContent(text);
    } else {
      Dom.append(Dom.append(fault, version.name("Code")), version.name("Value"))
          .setTextContent(callersFault ? "soap:Sender" : "soap:Receiver");
      Element english = Dom.append(Dom.append(fault, version.name("Reason")), version.name("Text"));
      Dom.setAttribute(english, new QName(XMLConstants.XML_NS_URI, "lang"), "en");
      english.setTextContent(text);
    }
    // SOAP 1.2 gives 400 to a fault of the sender, but CXF reads a fault only from a 500.
    status = 500;
    return fault;
  }

  static QName detailName(SoapVersion version) {
    return version == SOAP_11 ? new QName("detail") : version.name("Detail");
  }

  /** Adds the headers that a caller who uses WS-Addressing waits for. */
  EnvelopeBuilder relateTo(ReceivedEnvelope request, String action) {
    request
        .messageId()
        .ifPresent(
            id -> {
              String namespace = id.getNamespaceURI();
              Dom.append(header, new QName(namespace, "Action"))
                  .setTextContent(action.isEmpty() ? namespace + "/fault" : action);
              Dom.append(header, new QName(namespace, "RelatesTo"))
                  .setTextContent(id.getTextContent().strip());
            });
    return this;
  }

  Response build() {
    if (!header.hasChildNodes()) {
      document.getDocumentElement().removeChild(header);
    }
    return Response.of(
        status,
        Body.wrap(XmlParser.write(document))
            .withContentType(version.mediaType + "; charset=utf-8"));
  }
}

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
  /** Whose fault it is, by the names of SOAP 1.1 and 1.2. */
  enum FaultCode {
    SENDER("Client", "Sender"),
    RECEIVER("Server", "Receiver"),
    VERSION_MISMATCH("VersionMismatch", "VersionMismatch");

    private final String in11;
    private final String in12;

    FaultCode(String in11, String in12) {
      this.in11 = in11;
      this.in12 = in12;
    }
  }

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
    return refusal(
        request,
        request.hasUnknownVersion() ? FaultCode.VERSION_MISMATCH : FaultCode.SENDER,
        reason);
  }

  static Response refusal(ReceivedEnvelope request, FaultCode code, String reason) {
    EnvelopeBuilder answer = new EnvelopeBuilder(request.version());
    answer.fault(code, reason);
    return answer.relateTo(request, "").build();
  }

  Element header() {
    return header;
  }

  Element body() {
    return body;
  }

  /** Makes the answer a fault, and returns that element. */
  Element fault(FaultCode code, String reason) {
    Element fault = Dom.append(body, version.name("Fault"));
    // XML cannot hold most control characters, and the reason may quote a request's header.
    String text = reason.replaceAll("[\\p{Cntrl}&&[^\\n]]", " ");
    if (version == SOAP_11) {
      Dom.append(fault, new QName("faultcode")).setTextContent("soap:" + code.in11);
      Dom.append(fault, new QName("faultstring")).setTextContent(text);
    } else {
      Dom.append(Dom.append(fault, version.name("Code")), version.name("Value"))
          .setTextContent("soap:" + code.in12);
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

package dev.understudy.contracts.internal.wsdl;

import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Message;
import dev.understudy.http.Part;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * A message as SOAP, as far as it is that. Not thread-safe.
 *
 * @param type the message's content type
 * @param version that of the envelope, or else what the content type suggests
 * @param body null if the message is no envelope
 * @param problem why it is none
 */
record ReceivedEnvelope(
    MediaType type,
    SoapVersion version,
    String action,
    List<Element> headers,
    @Nullable Element body,
    String problem) {
  private static final Set<String> ADDRESSING =
      Set.of(
          "http://www.w3.org/2005/08/addressing",
          "http://schemas.xmlsoap.org/ws/2004/08/addressing");
  private static final String XOP = "http://www.w3.org/2004/08/xop/include";

  private static final String UNKNOWN_VERSION =
      "must be an envelope in the namespace of SOAP 1.1 or 1.2";

  static ReceivedEnvelope of(Message<?> message) {
    MediaType type =
        MediaType.parse(message.header("Content-Type").or(message.body()::contentType).orElse(""));
    // MTOM gives the envelope's own type, with its action, as start-info.
    MediaType inner = type.parameter("start-info").map(MediaType::parse).orElse(type);
    String action =
        inner
            .parameter("action")
            .or(() -> type.parameter("action"))
            .or(() -> message.header("SOAPAction"))
            .orElse("")
            .strip()
            .replaceAll("^\"|\"$", "");
    SoapVersion version =
        inner.essence().equals(SoapVersion.SOAP_12.mediaType)
            ? SoapVersion.SOAP_12
            : SoapVersion.SOAP_11;
    Element root;
    try {
      root =
          (type.isMultipart() ? rootPart(message.body(), type) : message.body())
              .xml()
              .getDocumentElement();
    } catch (BodyFormatException | LimitExceededException e) {
      return new ReceivedEnvelope(type, version, action, List.of(), null, Futures.describe(e));
    }
    SoapVersion written = SoapVersion.of(root.getNamespaceURI()).orElse(version);
    Optional<Element> body = child(root, written.name("Body"));
    boolean known = Dom.name(root).equals(written.name("Envelope"));
    if (!known && root.getLocalName().equals("Envelope")) {
      return new ReceivedEnvelope(type, version, action, List.of(), null, UNKNOWN_VERSION);
    } else if (!known || body.isEmpty()) {
      return new ReceivedEnvelope(
          type, version, action, List.of(), null, "must be a SOAP envelope with a Body");
    }
    if (type.isMultipart()) {
      // An attachment stands for Base64 text, of which the empty text is a valid sample.
      Dom.descendants(root).stream()
          .filter(each -> XOP.equals(each.getNamespaceURI()))
          .forEach(each -> each.getParentNode().removeChild(each));
    }
    List<Element> headers =
        child(root, written.name("Header")).map(Dom::children).orElse(List.of());
    String addressed =
        addressing(headers, "Action").map(header -> header.getTextContent().strip()).orElse("");
    return new ReceivedEnvelope(
        type, written, action.isEmpty() ? addressed : action, headers, body.get(), "");
  }

  private static Body rootPart(Body body, MediaType type) {
    List<Part> parts = body.multipart().parts();
    return parts.stream()
        .filter(part -> part.headers().first("Content-ID").equals(type.parameter("start")))
        .findFirst()
        .or(() -> parts.stream().findFirst())
        .map(Part::body)
        .orElse(Body.empty());
  }

  static Optional<Element> child(Element parent, QName name) {
    return Dom.children(parent).stream().filter(child -> Dom.name(child).equals(name)).findFirst();
  }

  private static Optional<Element> addressing(List<Element> headers, String name) {
    return headers.stream()
        .filter(
            header ->
                header.getLocalName().equals(name)
                    && ADDRESSING.contains(Dom.name(header).getNamespaceURI()))
        .findFirst();
  }

  boolean hasUnknownVersion() {
    return problem.equals(UNKNOWN_VERSION);
  }

  /** The WS-Addressing header that a reply has to relate to. */
  Optional<Element> messageId() {
    return addressing(headers, "MessageID");
  }

  /** The first element in the body. */
  Optional<Element> payload() {
    return body == null ? Optional.empty() : Dom.children(body).stream().findFirst();
  }

  /** The first text of each element without children, by its name in lower case. */
  Map<String, String> fields() {
    Map<String, String> fields = new HashMap<>();
    for (Element element : body == null ? List.<Element>of() : Dom.descendants(body)) {
      if (Dom.children(element).isEmpty() && !element.getTextContent().isBlank()) {
        fields.putIfAbsent(
            element.getLocalName().toLowerCase(Locale.ROOT), element.getTextContent());
      }
    }
    return fields;
  }
}

package dev.understudy.contracts.internal.wsdl;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/** SOAP's own rules for what stands around a message's parts, which no schema states. */
final class SoapFraming {
  private SoapFraming() {}

  /**
   * How a message breaks them. Of one that is no envelope, or was not read, only the type is
   * judged.
   *
   * @param wrapper the one element of the body, in RPC style
   */
  static List<Violation> check(
      ReceivedEnvelope envelope, SoapVersion version, @Nullable QName wrapper) {
    List<Violation> found = new ArrayList<>();
    String type = envelopeType(envelope.type(), version);
    if (!type.equals(version.mediaType)) {
      String actual = type.isEmpty() ? "is missing" : "is " + type;
      found.add(
          new Violation(
              "header Content-Type",
              "content",
              actual + ", but must be " + version.mediaType + " for SOAP " + version.number));
    }
    Element body = envelope.body();
    if (body == null) {
      return found;
    }
    strayInEnvelope(body, version)
        .map(
            stray ->
                "must hold an optional Header and then one Body, but has "
                    + stray
                    + " out of place")
        .ifPresent(problem -> found.add(new Violation("body /Envelope", "envelope", problem)));
    if (wrapper != null) {
      ReceivedEnvelope.child(body, wrapper)
          .flatMap(call -> firstStray(body, call::isSameNode))
          .map(stray -> "must hold only " + wrapper + ", but also has " + stray)
          .ifPresent(problem -> found.add(new Violation("body /Envelope/Body", "rpc", problem)));
    }
    return found;
  }

  /** With attachments, the envelope's type is a parameter, which may be left out. */
  private static String envelopeType(MediaType type, SoapVersion version) {
    if (!type.essence().equals("multipart/related")) {
      return type.essence();
    }
    return type.parameter("start-info")
        .or(() -> type.parameter("type"))
        .map(inner -> MediaType.parse(inner).essence())
        .filter(inner -> !inner.equals("application/xop+xml"))
        .orElse(version.mediaType);
  }

  private static Optional<String> strayInEnvelope(Element body, SoapVersion version) {
    Element envelope = (Element) body.getParentNode();
    List<Element> children = Dom.children(envelope);
    Element first = children.get(0);
    boolean hasHeader = Dom.name(first).equals(version.name("Header"));
    Element afterHeader = children.get(hasHeader ? 1 : 0);
    // Only SOAP 1.1 allows elements after the body, and only from other namespaces.
    boolean allowsMore = version == SoapVersion.SOAP_11 && afterHeader.isSameNode(body);
    Set<String> reserved = Set.of("", version.envelopeNamespace);
    return firstStray(
        envelope,
        child ->
            child.isSameNode(body)
                || (hasHeader && child.isSameNode(first))
                || (allowsMore && !reserved.contains(Dom.name(child).getNamespaceURI())));
  }

  /** Names the first child that is text or does not belong. */
  private static Optional<String> firstStray(Node parent, Predicate<Element> belongs) {
    for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element element && !belongs.test(element)) {
        return Optional.of("<" + element.getTagName() + ">");
      } else if (child instanceof Text text && !text.getData().isBlank()) {
        return Optional.of("text");
      }
    }
    return Optional.empty();
  }
}

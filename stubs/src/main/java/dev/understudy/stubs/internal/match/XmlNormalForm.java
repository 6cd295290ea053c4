package dev.understudy.stubs.internal.match;

import dev.understudy.http.BodyFormatException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * A document without what equality ignores: comments, white space around values, and the order of
 * differently named siblings. Matchers with the same options share one parsed document.
 *
 * @param anyOrder whether siblings of the same name are sorted too, by their text
 */
record XmlNormalForm(Awareness awareness, boolean anyOrder) implements MatchInput.Format<Document> {
  /** What tells names apart. */
  enum Awareness {
    /** The namespace and the local name. */
    STRICT,
    /** An element's local name alone, and an attribute's name as written. */
    LEGACY,
    /** The name as written; a namespace declaration is an attribute like any other. */
    NONE
  }

  @Override
  public Optional<Document> read(MatchInput value) {
    return XmlDocuments.of(value, awareness == Awareness.STRICT)
        .map(
            shared -> {
              Document copy = shared.getImplementation().createDocument(null, null, null);
              copy.setStrictErrorChecking(false);
              for (Node child = shared.getFirstChild();
                  child != null;
                  child = child.getNextSibling()) {
                if (child.getNodeType() != Node.DOCUMENT_TYPE_NODE) {
                  copy.appendChild(copy.importNode(child, true));
                }
              }
              return normalize(copy);
            });
  }

  /**
   * Parses an expected document.
   *
   * @throws BodyFormatException if it is malformed
   */
  Document parse(MatchInput value) {
    return normalize(XmlDocuments.parse(value, awareness == Awareness.STRICT));
  }

  private Document normalize(Document document) {
    XmlDocuments.remove(document, node -> node.getNodeType() == Node.COMMENT_NODE);
    document.normalize();
    if (awareness == Awareness.LEGACY) {
      dropNamespaces(document.getDocumentElement());
    }
    tidy(document.getDocumentElement());
    return document;
  }

  private static void dropNamespaces(Element element) {
    NamedNodeMap attributes = element.getAttributes();
    for (Node attribute :
        IntStream.range(0, attributes.getLength()).mapToObj(attributes::item).toList()) {
      String name = attribute.getNodeName();
      if (name.equals("xmlns") || name.startsWith("xmlns:")) {
        element.removeAttribute(name);
      }
    }
    for (Node child = element.getFirstChild(), next; child != null; child = next) {
      next = child.getNextSibling();
      if (child instanceof Element inner) {
        dropNamespaces(inner);
      }
    }
    String name = element.getNodeName();
    element.getOwnerDocument().setStrictErrorChecking(false);
    element.getOwnerDocument().renameNode(element, null, name.substring(name.lastIndexOf(':') + 1));
  }

  private void tidy(Node element) {
    for (int i = 0; i < element.getAttributes().getLength(); i++) {
      trim(element.getAttributes().item(i));
    }
    List<Sibling> siblings = new ArrayList<>();
    boolean onlyElements = true;
    for (Node child = element.getFirstChild(), next; child != null; child = next) {
      next = child.getNextSibling();
      if (child.getNodeType() == Node.ELEMENT_NODE) {
        tidy(child);
        siblings.add(
            new Sibling(
                child,
                Objects.requireNonNullElse(child.getLocalName(), child.getNodeName()),
                anyOrder ? child.getTextContent() : ""));
      } else if (trim(child).isEmpty() && child instanceof Text) {
        element.removeChild(child);
      } else {
        onlyElements = false;
      }
    }
    // Among text, the order of elements carries meaning.
    if (onlyElements && siblings.size() > 1) {
      siblings.sort(Comparator.comparing(Sibling::name).thenComparing(Sibling::text));
      siblings.forEach(sibling -> element.appendChild(sibling.node()));
    }
  }

  private static String trim(Node node) {
    String value = Objects.requireNonNullElse(node.getNodeValue(), "").trim();
    node.setNodeValue(value);
    return value;
  }

  private record Sibling(Node node, String name, String text) {}
}

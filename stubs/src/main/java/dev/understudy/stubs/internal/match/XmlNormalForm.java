package dev.understudy.stubs.internal.match;

import dev.understudy.http.BodyFormatException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.w3c.dom.Document;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * A document without what equality ignores: comments, white space around values, and the order of
 * differently named siblings.
 */
enum XmlNormalForm implements Value.Reading<Document> {
  QUALIFIED(true, false),
  QUALIFIED_IN_ANY_ORDER(true, true),
  PLAIN(false, false),
  PLAIN_IN_ANY_ORDER(false, true);

  private final boolean withNamespaces;

  /** Whether siblings of the same name are sorted too, by their text. */
  private final boolean anyOrder;

  XmlNormalForm(boolean withNamespaces, boolean anyOrder) {
    this.withNamespaces = withNamespaces;
    this.anyOrder = anyOrder;
  }

  static XmlNormalForm of(boolean withNamespaces, boolean anyOrder) {
    if (withNamespaces) {
      return anyOrder ? QUALIFIED_IN_ANY_ORDER : QUALIFIED;
    }
    return anyOrder ? PLAIN_IN_ANY_ORDER : PLAIN;
  }

  @Override
  public Optional<Document> read(Value value) {
    return XmlDocuments.of(value, withNamespaces)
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
  Document parse(Value value) {
    return normalize(XmlDocuments.parse(value, withNamespaces));
  }

  private Document normalize(Document document) {
    XmlDocuments.remove(document, node -> node.getNodeType() == Node.COMMENT_NODE);
    document.normalize();
    tidy(document.getDocumentElement());
    return document;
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

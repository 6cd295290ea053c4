package dev.understudy.stubs.internal.drift;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * Gives XML the form of a JSON tree, so that one comparison serves both. Prefixes, comments and the
 * order of differently named elements are lost.
 */
final class XmlTree {
  /** The occurrences of an element. One and many have the same shape. */
  record Elements(List<Object> all) {}

  static final String TEXT = "text()";

  private XmlTree() {}

  static Map<String, Object> of(Document document) {
    Element root = document.getDocumentElement();
    return Map.of(name(root), new Elements(List.of(content(root))));
  }

  private static Object content(Element element) {
    Map<String, Object> fields = new LinkedHashMap<>();
    NamedNodeMap attributes = element.getAttributes();
    for (int i = 0; i < attributes.getLength(); i++) {
      Node attribute = attributes.item(i);
      if (!attribute.getNodeName().startsWith("xmlns")
          && !javax.xml.XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI.equals(
              attribute.getNamespaceURI())) {
        fields.put("@" + name(attribute), attribute.getNodeValue());
      }
    }
    StringBuilder text = new StringBuilder();
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element inner
          && fields.computeIfAbsent(name(inner), name -> new Elements(new ArrayList<>()))
              instanceof Elements elements) {
        elements.all().add(content(inner));
      } else if (child instanceof Text piece) {
        text.append(piece.getData());
      }
    }
    if (fields.isEmpty()) {
      return text.toString().strip();
    }
    fields.put(TEXT, text.toString().strip());
    return fields;
  }

  /** The namespace is spelt out only where it changes. */
  private static String name(Node node) {
    Node parent = node.getParentNode();
    String namespace = node.getNamespaceURI();
    boolean inherited = Objects.equals(namespace, parent == null ? null : parent.getNamespaceURI());
    return inherited || namespace == null
        ? node.getLocalName()
        : "{" + namespace + "}" + node.getLocalName();
  }
}

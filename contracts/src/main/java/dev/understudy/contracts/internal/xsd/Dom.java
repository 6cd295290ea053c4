package dev.understudy.contracts.internal.xsd;

import java.util.ArrayList;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.DOMException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Reads DOM elements. */
public final class Dom {
  private Dom() {}

  /** Whether the DOM lets an element or attribute have this local name. */
  public static boolean isName(Document document, String name) {
    try {
      document.createAttributeNS(null, name);
      return true;
    } catch (DOMException malformed) {
      return false;
    }
  }

  public static QName name(Node node) {
    return new QName(node.getNamespaceURI(), node.getLocalName());
  }

  public static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element element) {
        children.add(element);
      }
    }
    return children;
  }

  /** The element and all below it, in document order. */
  public static List<Element> descendants(Element root) {
    List<Element> all = new ArrayList<>();
    collect(root, all);
    return all;
  }

  private static void collect(Element element, List<Element> all) {
    all.add(element);
    children(element).forEach(child -> collect(child, all));
  }

  /** The name with a prefix, which is declared on the document's root unless it already is. */
  public static String prefixed(Document document, QName name) {
    String uri = name.getNamespaceURI();
    if (uri.isEmpty()) {
      return name.getLocalPart();
    }
    Element root = document.getDocumentElement();
    String prefix = uri.equals(XMLConstants.XML_NS_URI) ? "xml" : root.lookupPrefix(uri);
    if (prefix == null) {
      prefix =
          uri.equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
              ? "xsi"
              : "ns" + root.getAttributes().getLength();
      root.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, "xmlns:" + prefix, uri);
    }
    return prefix + ":" + name.getLocalPart();
  }

  /** Adds an empty element as the last child. */
  public static Element append(Element parent, QName name) {
    Document document = parent.getOwnerDocument();
    Element child = document.createElementNS(namespaceOrNull(name), prefixed(document, name));
    parent.appendChild(child);
    return child;
  }

  public static void setAttribute(Element element, QName name, String value) {
    element.setAttributeNS(
        namespaceOrNull(name), prefixed(element.getOwnerDocument(), name), value);
  }

  private static @Nullable String namespaceOrNull(QName name) {
    return name.getNamespaceURI().isEmpty() ? null : name.getNamespaceURI();
  }
}

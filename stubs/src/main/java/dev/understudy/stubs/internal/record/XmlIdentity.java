package dev.understudy.stubs.internal.record;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.XmlParser;
import dev.understudy.stubs.internal.io.Sha256;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * Hashes the names, attributes, text and order of elements, so that equivalent requests count as
 * one call.
 */
final class XmlIdentity {
  private XmlIdentity() {}

  static Object of(String xml) {
    try {
      return of(XmlParser.parse(xml, Limits.defaults()).getDocumentElement());
    } catch (BodyFormatException | LimitExceededException e) {
      return xml;
    }
  }

  private static String of(Element element) {
    Map<String, List<String>> content = new TreeMap<>();
    NamedNodeMap attributes = element.getAttributes();
    for (int i = 0; i < attributes.getLength(); i++) {
      Node attribute = attributes.item(i);
      if (!attribute.getNodeName().startsWith("xmlns")) {
        content.put("@" + name(attribute), List.of(attribute.getNodeValue()));
      }
    }
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element inner) {
        content.computeIfAbsent("<", name -> new ArrayList<>()).add(of(inner));
      } else if (child instanceof Text text && !text.getData().isBlank()) {
        content.computeIfAbsent("", name -> new ArrayList<>()).add(text.getData().strip());
      }
    }
    return Sha256.ofTree(List.of(name(element), content));
  }

  private static String name(Node node) {
    return "{" + node.getNamespaceURI() + "}" + node.getLocalName();
  }
}

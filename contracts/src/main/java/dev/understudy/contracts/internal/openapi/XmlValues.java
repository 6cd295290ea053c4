package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.Shape;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.XmlParser;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/** Converts between XML and JSON trees, as a schema's {@code xml} hints describe. */
final class XmlValues {
  /** The hints of one schema, with the name that applies if it gives none. */
  private record Hints(Map<String, Object> xml, String fallback) {
    Hints(Shape shape, String fallback) {
      this(Trees.map(shape.annotation("xml")), fallback);
    }

    String name() {
      String name =
          Trees.text(xml.getOrDefault("name", fallback)).replaceAll("[^\\p{L}\\d_.-]", "_");
      return name.matches("[\\p{L}_].*") ? name : "_" + name;
    }

    @Nullable String namespace() {
      return xml.get("namespace") instanceof String namespace && !namespace.isEmpty()
          ? namespace
          : null;
    }

    String qualifiedName() {
      return xml.get("prefix") instanceof String prefix
              && prefix.matches("(?!xmlns$)[\\p{L}_][\\p{L}\\d_.-]*")
              && namespace() != null
          ? prefix + ":" + name()
          : name();
    }

    boolean is(String flag) {
      return Trees.isTrue(xml.get(flag));
    }
  }

  private XmlValues() {}

  /**
   * The document as a tree whose leaves are text.
   *
   * @throws IllegalArgumentException if the schema of an object gives the root another name
   */
  static Object read(Document document, Shape shape) {
    Element root = document.getDocumentElement();
    Hints hints = new Hints(shape, "");
    // A subtype that states no name of its own may go by its own or by its parent's.
    if (hints.xml.containsKey("name")
        && shape.types().contains("object")
        && !shape.hasSubtypes()
        && !List.of(hints.name(), shape.name()).contains(root.getLocalName())) {
      throw new IllegalArgumentException(
          "its root must be <" + hints.name() + ">, not <" + root.getLocalName() + ">");
    }
    return read(root, shape);
  }

  private static Object read(Element element, Shape given) {
    Shape shape = given.withAlternatives();
    List<Element> children = new ArrayList<>();
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element nested) {
        children.add(nested);
      }
    }
    if (shape.types().contains("array")) {
      return readAll(children, shape.item(0));
    } else if (children.isEmpty() && !shape.types().contains("object")) {
      return text(element.getTextContent().strip(), shape);
    }
    Map<String, List<Element>> byName = new LinkedHashMap<>();
    children.forEach(
        it -> byName.computeIfAbsent(it.getLocalName(), n -> new ArrayList<>()).add(it));
    Map<String, Object> object = new LinkedHashMap<>();
    for (String name : shape.propertyNames()) {
      Shape property = shape.property(name);
      Hints hints = new Hints(property, name);
      boolean repeated = property.types().contains("array") && !hints.is("wrapped");
      if (hints.is("attribute")) {
        NamedNodeMap attributes = element.getAttributes();
        for (int i = 0; i < attributes.getLength(); i++) {
          if (hints.name().equals(attributes.item(i).getLocalName())) {
            object.put(name, text(attributes.item(i).getNodeValue(), property));
          }
        }
        continue;
      }
      List<Element> found =
          byName.remove((repeated ? new Hints(property.item(0), name) : hints).name());
      if (found != null) {
        object.put(name, repeated ? readAll(found, property.item(0)) : readOne(found, property));
      }
    }
    byName.forEach((name, found) -> object.putIfAbsent(name, readOne(found, shape.property(name))));
    return object;
  }

  /** XML Schema also spells a boolean as 1 or 0. */
  private static String text(String text, Shape shape) {
    boolean digit = shape.types().contains("boolean") && (text.equals("1") || text.equals("0"));
    return digit ? String.valueOf(text.equals("1")) : text;
  }

  private static Object readOne(List<Element> elements, Shape shape) {
    return elements.size() == 1 ? read(elements.get(0), shape) : readAll(elements, shape);
  }

  private static List<Object> readAll(List<Element> elements, Shape shape) {
    return elements.stream().map(element -> read(element, shape)).toList();
  }

  static byte[] write(@Nullable Object value, Shape shape, Limits limits) {
    try {
      Document document = XmlParser.factory(limits).newDocumentBuilder().newDocument();
      // The names have been cleaned, and the DOM would still refuse some letters.
      document.setStrictErrorChecking(false);
      String name = shape.name().isEmpty() ? "response" : shape.name();
      append(document, document, new Hints(shape, name), value, shape);
      return XmlParser.write(document);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void append(
      Document document, Node parent, Hints hints, @Nullable Object value, Shape given) {
    Shape shape = given.withAlternatives();
    Element element = document.createElementNS(hints.namespace(), hints.qualifiedName());
    parent.appendChild(element);
    if (value instanceof List<?> items) {
      String itemName = shape.item(0).name();
      boolean root = parent instanceof Document && !itemName.isEmpty();
      appendItems(document, element, root ? itemName : hints.name(), items, shape);
    } else if (value instanceof Map) {
      Trees.map(value)
          .forEach(
              (name, member) ->
                  appendMember(document, element, name, member, shape.property(name)));
    } else {
      element.setTextContent(Trees.text(value));
    }
  }

  private static void appendMember(
      Document document, Element parent, String name, @Nullable Object value, Shape shape) {
    Hints hints = new Hints(shape, name);
    if (value instanceof List<?> items && !hints.is("wrapped")) {
      appendItems(document, parent, name, items, shape);
    } else if (value != null && hints.is("attribute")) {
      parent.setAttributeNS(hints.namespace(), hints.qualifiedName(), Trees.text(value));
    } else if (value != null) {
      append(document, parent, hints, value, shape);
    }
  }

  private static void appendItems(
      Document document, Element parent, String name, List<?> items, Shape shape) {
    Shape item = shape.item(0);
    items.forEach(value -> append(document, parent, new Hints(item, name), value, item));
  }
}

package dev.understudy.contracts.internal.xsd;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/**
 * An element of a schema or WSDL file, with its line. Unlike a DOM node, it can be read by several
 * threads. Text content is left out, since those formats keep all meaning in attributes.
 */
public final class SourceElement {
  private final XmlFile file;
  private final int line;
  private final QName name;
  private final @Nullable SourceElement parent;
  private final String adoptedNamespace;
  private final Map<String, String> attributes = new LinkedHashMap<>();
  private final Map<String, String> prefixes;
  private final List<SourceElement> children = new ArrayList<>();

  SourceElement(
      XmlFile file,
      Element element,
      @Nullable SourceElement parent,
      Iterator<Integer> lines,
      String adoptedNamespace) {
    this.file = file;
    this.line = lines.hasNext() ? lines.next() : 0;
    this.name = Dom.name(element);
    this.parent = parent;
    this.adoptedNamespace = adoptedNamespace;
    Map<String, String> inScope = parent == null ? Map.of() : parent.prefixes;
    NamedNodeMap all = element.getAttributes();
    for (int i = 0; i < all.getLength(); i++) {
      Node attribute = all.item(i);
      if (XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
        inScope = new LinkedHashMap<>(inScope);
        inScope.put(
            attribute.getPrefix() == null ? "" : attribute.getLocalName(),
            attribute.getNodeValue());
      } else {
        attributes.put(Dom.name(attribute).toString(), attribute.getNodeValue());
      }
    }
    this.prefixes = inScope;
    for (Element child : Dom.children(element)) {
      children.add(new SourceElement(file, child, this, lines, adoptedNamespace));
    }
  }

  public XmlFile file() {
    return file;
  }

  /** {@code FILE:LINE}. */
  public String place() {
    return file.path() + ":" + line;
  }

  int line() {
    return line;
  }

  public String namespace() {
    return name.getNamespaceURI();
  }

  /** The local name of the tag. */
  public String tag() {
    return name.getLocalPart();
  }

  /** The attributes by name, which is {@code {namespace}name} for a qualified one. */
  public Map<String, String> attributes() {
    return attributes;
  }

  /** The namespaces in scope, by prefix. */
  Map<String, String> prefixes() {
    return prefixes;
  }

  public boolean has(String attribute) {
    return attributes.containsKey(attribute);
  }

  /** An attribute's value without surrounding white space; empty if there is none. */
  public String get(String attribute) {
    return attributes.getOrDefault(attribute, "").strip();
  }

  boolean isTrue(String attribute) {
    return get(attribute).equals("true") || get(attribute).equals("1");
  }

  /** An attribute's value as a qualified name. */
  public QName reference(String attribute) {
    return resolve(get(attribute));
  }

  QName resolve(String prefixed) {
    int colon = prefixed.indexOf(':');
    String prefix = colon < 0 ? "" : prefixed.substring(0, colon);
    String uri = prefix.equals("xml") ? XMLConstants.XML_NS_URI : prefixes.getOrDefault(prefix, "");
    return new QName(uri.isEmpty() ? adoptedNamespace : uri, prefixed.substring(colon + 1));
  }

  /** The {@code name} attribute, in the target namespace. */
  public QName definedName() {
    return new QName(targetNamespace(), get("name"));
  }

  String targetNamespace() {
    SourceElement root = root();
    return root.has("targetNamespace") ? root.get("targetNamespace") : adoptedNamespace;
  }

  /** The enclosing schema, or else the file's root. */
  SourceElement root() {
    return parent == null || tag().equals("schema") ? this : parent.root();
  }

  boolean isFileRoot() {
    return parent == null;
  }

  boolean isGlobal() {
    return root().equals(parent);
  }

  /** The children of its parent, itself among them. */
  List<SourceElement> siblings() {
    return parent == null ? List.of(this) : parent.children();
  }

  public List<SourceElement> children() {
    return children;
  }

  /** The children with one of these local names. */
  public List<SourceElement> children(String... tags) {
    List<String> wanted = List.of(tags);
    return children.stream().filter(child -> wanted.contains(child.tag())).toList();
  }

  public Optional<SourceElement> child(String... tags) {
    return children(tags).stream().findFirst();
  }
}

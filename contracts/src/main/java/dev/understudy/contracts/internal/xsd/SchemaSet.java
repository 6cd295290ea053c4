package dev.understudy.contracts.internal.xsd;

import dev.understudy.http.Limits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;

/** The schemas of one contract, and their global definitions. Thread-safe once all are added. */
public final class SchemaSet {
  static final String XSD = XMLConstants.W3C_XML_SCHEMA_NS_URI;

  /** Schemas import the attributes of the XML namespace from the web, or without a location. */
  private static final String XML_ATTRIBUTES =
      """
      <schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
        <attribute name="lang" type="string"/><attribute name="space" type="NCName"/>
        <attribute name="base" type="anyURI"/><attribute name="id" type="ID"/>
      </schema>""";

  /** A .NET DataSet starts with a schema of its own, which is declared as {@code xs:schema}. */
  private static final String SCHEMA_ELEMENT =
      """
      <schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/2001/XMLSchema">
        <element name="schema"><complexType>
          <sequence><any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence>
          <anyAttribute processContents="skip"/>
        </complexType></element>
      </schema>""";

  private record Key(String kind, QName name) {}

  private final XmlFiles files;
  private final Consumer<String> warnings;
  private final List<SourceElement> schemas = new ArrayList<>();
  private final Set<String> followed = new HashSet<>();
  private final Map<Key, SourceElement> globals = new LinkedHashMap<>();

  public SchemaSet(XmlFiles files, Consumer<String> warnings) {
    this.files = files;
    this.warnings = warnings;
    add(new XmlFile(Path.of("xml.xsd"), XML_ATTRIBUTES, Limits.defaults()).root(""));
    add(new XmlFile(Path.of("XMLSchema.xsd"), SCHEMA_ELEMENT, Limits.defaults()).root(""));
  }

  /** Adds a schema, and the local files that it imports or includes. */
  public void add(SourceElement schema) {
    boolean wholeFile = schema.isFileRoot();
    if (!wholeFile || followed.add(schema.file().path() + " " + schema.targetNamespace())) {
      schemas.add(schema);
      schema.children().forEach(this::define);
    }
  }

  private void define(SourceElement child) {
    switch (child.tag()) {
      case "import", "include", "redefine" -> follow(child);
      case "complexType", "simpleType" ->
          globals.putIfAbsent(new Key("type", child.definedName()), child);
      default -> globals.putIfAbsent(new Key(child.tag(), child.definedName()), child);
    }
  }

  private void follow(SourceElement link) {
    if (link.tag().equals("redefine") && !link.children().isEmpty()) {
      warnings.accept(
          link.place() + ": redefine is not supported, so the original definitions hold");
    }
    if (!link.get("schemaLocation").isEmpty()
        && !List.of(XMLConstants.XML_NS_URI, XSD).contains(link.get("namespace"))) {
      files
          .follow(link, "schemaLocation", link.tag().equals("import") ? "" : link.targetNamespace())
          .filter(root -> root.tag().equals("schema"))
          .ifPresent(this::add);
    }
  }

  List<SourceElement> schemas() {
    return schemas;
  }

  /**
   * A global definition.
   *
   * @param kind {@code element}, {@code attribute}, {@code type}, {@code group} or {@code
   *     attributeGroup}
   */
  public Optional<SourceElement> find(String kind, QName name) {
    return Optional.ofNullable(globals.get(new Key(kind, name)));
  }

  /** The definition that a {@code ref} attribute names, or the element itself if it has none. */
  Optional<SourceElement> dereference(SourceElement use) {
    return use.has("ref") ? find(use.tag(), use.reference("ref")) : Optional.of(use);
  }

  /** The global elements that may stand for an element. */
  List<SourceElement> substitutes(SourceElement head) {
    return globals.values().stream()
        .filter(
            other ->
                other.has("substitutionGroup")
                    && other.reference("substitutionGroup").equals(head.definedName()))
        .toList();
  }

  /** The global types that extend or restrict a type. */
  List<SourceElement> subtypes(SourceElement type) {
    return globals.values().stream()
        .filter(
            other ->
                derivation(other)
                    .filter(step -> step.reference("base").equals(type.definedName()))
                    .isPresent())
        .toList();
  }

  /** A complex type's {@code extension} or {@code restriction}. */
  static Optional<SourceElement> derivation(SourceElement type) {
    return type.child("complexContent", "simpleContent")
        .flatMap(content -> content.child("extension", "restriction"));
  }
}

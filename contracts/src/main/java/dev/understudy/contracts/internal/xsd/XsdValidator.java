package dev.understudy.contracts.internal.xsd;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.http.internal.concurrent.Futures;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.ls.DOMImplementationLS;
import org.w3c.dom.ls.LSInput;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Validates elements with the JDK's validator. Thread-safe.
 *
 * <p>That validator reads one document for each namespace, while a contract may have several, and
 * often forgets an import. So each namespace gets a document that includes all of its schemas, and
 * each schema imports every other namespace.
 */
public final class XsdValidator {
  private static final int MAX_VIOLATIONS = 20;

  /** Past this, the JDK refuses a schema, since it makes a state for each occurrence. */
  private static final int MAX_COUNTED_OCCURRENCES = 5000;

  private static final String CURRENT_ELEMENT =
      "http://apache.org/xml/properties/dom/current-element-node";
  private static final String SCHEMA_ID = "schema:";
  private static final Pattern RULE = Pattern.compile("(?s)([\\w.-]+): (.*)");

  /** The JDK advises to add an import, though every schema that was found is imported already. */
  private static final Pattern UNKNOWN_NAMESPACE =
      Pattern.compile("(?s)src-resolve\\.4\\.\\d: [^']*+'([^']*+)'.*");

  private final List<SourceElement> schemas;
  private final List<String> namespaces;
  private final Schema compiled;

  /** Compiles the schemas. A definition with a flaw gives a warning, and then admits anything. */
  public XsdValidator(SchemaSet set, Consumer<String> warnings) {
    schemas = set.schemas();
    namespaces = schemas.stream().map(SourceElement::targetNamespace).distinct().toList();
    SchemaFactory factory = SchemaFactory.newDefaultInstance();
    try {
      factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "");
      factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      DOMImplementationLS inputs =
          (DOMImplementationLS)
              DocumentBuilderFactory.newDefaultInstance()
                  .newDocumentBuilder()
                  .getDOMImplementation();
      factory.setResourceResolver(
          (type, namespace, publicId, location, base) -> {
            LSInput input = inputs.createLSInput();
            String uri = Objects.toString(namespace, "");
            input.setSystemId(location == null ? "namespace:" + namespaces.indexOf(uri) : location);
            input.setStringData(location == null ? including(uri) : text(schemaAt(location)));
            return input;
          });
      factory.setErrorHandler(
          new DefaultHandler() {
            @Override
            public void error(SAXParseException e) {
              warnings.accept(describe(e));
            }
          });
      String all =
          "<schema xmlns='"
              + SchemaSet.XSD
              + "' targetNamespace='urn:understudy:all'>"
              + imports("", namespaces)
              + "</schema>";
      compiled = factory.newSchema(new StreamSource(new StringReader(all)));
    } catch (SAXParseException e) {
      throw new IllegalArgumentException(describe(e), e);
    } catch (SAXException | ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  private SourceElement schemaAt(String id) {
    return schemas.get(Integer.parseInt(id.substring(SCHEMA_ID.length())));
  }

  private String describe(SAXParseException e) {
    String id = String.valueOf(e.getSystemId());
    SourceElement schema =
        id.startsWith(SCHEMA_ID) ? schemaAt(id) : schemas.get(schemas.size() - 1);
    String cause =
        UNKNOWN_NAMESPACE
            .matcher(String.valueOf(e.getMessage()))
            .replaceFirst("no local schema defines $1");
    return schema.file().path() + ":" + e.getLineNumber() + ": " + cause;
  }

  private String including(String namespace) {
    StringBuilder text = new StringBuilder("<schema xmlns='" + SchemaSet.XSD + "'");
    text.append(namespace.isEmpty() ? "" : attribute("targetNamespace", namespace)).append('>');
    for (int i = 0; i < schemas.size(); i++) {
      if (schemas.get(i).targetNamespace().equals(namespace)) {
        text.append("<include").append(attribute("schemaLocation", SCHEMA_ID + i)).append("/>");
      }
    }
    return text + "</schema>";
  }

  private static String imports(String prefix, List<String> namespaces) {
    return namespaces.stream()
        .map(
            uri ->
                "<" + prefix + "import" + (uri.isEmpty() ? "" : attribute("namespace", uri)) + "/>")
        .collect(Collectors.joining());
  }

  /** A schema by itself, with each element on its original line so that warnings can name it. */
  private String text(SourceElement schema) {
    StringBuilder text = new StringBuilder();
    write(schema, Map.of(), 1, text);
    return text.toString();
  }

  /** Returns the line on which the text then ends. */
  private int write(
      SourceElement element, Map<String, String> declared, int line, StringBuilder text) {
    if (!element.namespace().equals(SchemaSet.XSD)
        || element.tag().matches("annotation|import|include|redefine")) {
      return line;
    }
    text.append("\n".repeat(Math.max(0, element.line() - line)))
        .append("<_xs:")
        .append(element.tag());
    if (!element.prefixes().equals(declared)) {
      element
          .prefixes()
          .forEach(
              (prefix, uri) ->
                  text.append(attribute(prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix, uri)));
    }
    element
        .attributes()
        .forEach(
            (name, value) -> {
              boolean tooMany =
                  name.equals("maxOccurs")
                      && value.matches("\\d+")
                      && Double.parseDouble(value) > MAX_COUNTED_OCCURRENCES;
              boolean ignored =
                  name.startsWith("{") || (name.equals("targetNamespace") && value.isEmpty());
              text.append(ignored ? "" : attribute(name, tooMany ? "unbounded" : value));
            });
    if (isDataSetContent(element)) {
      text.append(attribute("processContents", "lax"));
    }
    if (element.tag().equals("schema")) {
      List<String> others = new ArrayList<>(namespaces);
      others.removeAll(List.of(element.targetNamespace(), element.get("targetNamespace")));
      text.append(attribute("xmlns:_xs", SchemaSet.XSD))
          .append('>')
          .append(imports("_xs:", others));
    } else {
      text.append('>');
    }
    int reached = Math.max(line, element.line());
    for (SourceElement child : element.children()) {
      reached = write(child, element.prefixes(), reached, text);
    }
    text.append("</_xs:").append(element.tag()).append('>');
    return reached;
  }

  /** The wildcard for a .NET DataSet's rows, which only the schema sent with them declares. */
  private static boolean isDataSetContent(SourceElement element) {
    return element.tag().equals("any")
        && !element.has("processContents")
        && element.siblings().stream()
            .anyMatch(
                other ->
                    other.has("ref")
                        && other.reference("ref").equals(new QName(SchemaSet.XSD, "schema")));
  }

  /** An attribute with a leading space, on one line. */
  public static String attribute(String name, String value) {
    StringBuilder text = new StringBuilder(" " + name + "='");
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      text.append(
          c < ' ' || c == '&' || c == '<' || c == '\'' ? "&#" + (int) c + ";" : String.valueOf(c));
    }
    return text.append('\'').toString();
  }

  /** Validates the content of an element as if the element had the name of a global one. */
  public List<Violation> validate(Element element, QName declaration) {
    return validate(element, Dom.children(element), declaration);
  }

  /** Validates as if the element had only these children. */
  public List<Violation> validate(Element element, List<Element> children, QName declaration) {
    Document document = element.getOwnerDocument();
    Element standIn =
        document.createElementNS(
            declaration.getNamespaceURI(), "_as:" + declaration.getLocalPart());
    children.forEach(child -> standIn.appendChild(child.cloneNode(true)));
    // In the tree, the copy sees the prefixes that xsi:type may use.
    element.appendChild(standIn);
    Map<String, Violation> found = new LinkedHashMap<>();
    Validator validator = compiled.newValidator();
    validator.setErrorHandler(
        new DefaultHandler() {
          @Override
          public void error(SAXParseException e) throws SAXException {
            String place = "body " + path((Node) validator.getProperty(CURRENT_ELEMENT), standIn);
            String message =
                String.valueOf(e.getMessage())
                    .replace(standIn.getTagName(), element.getLocalName());
            Matcher rule = RULE.matcher(message);
            // A bad value is reported twice: first with its rule, and then only as invalid.
            found.putIfAbsent(
                place,
                rule.matches()
                    ? new Violation(place, rule.group(1), rule.group(2))
                    : new Violation(place, "schema", message));
            if (found.size() == MAX_VIOLATIONS) {
              throw e;
            }
          }
        });
    try {
      validator.validate(new DOMSource(standIn));
    } catch (SAXException | IOException e) {
      if (found.isEmpty()) {
        return List.of(new Violation("body", "schema", Futures.describe(e)));
      }
    } finally {
      element.removeChild(standIn);
    }
    return List.copyOf(found.values());
  }

  private static String path(@Nullable Node node, Element skipped) {
    if (!(node instanceof Element element)) {
      return "";
    }
    return path(element.getParentNode(), skipped)
        + (element.equals(skipped) ? "" : "/" + element.getLocalName());
  }
}

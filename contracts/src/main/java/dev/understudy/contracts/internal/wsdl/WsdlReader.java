package dev.understudy.contracts.internal.wsdl;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.contracts.internal.xsd.SchemaSet;
import dev.understudy.contracts.internal.xsd.SourceElement;
import dev.understudy.contracts.internal.xsd.XmlFile;
import dev.understudy.contracts.internal.xsd.XmlFiles;
import dev.understudy.contracts.internal.xsd.XsdValidator;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.XmlParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;

/**
 * Reads a WSDL 1.1 file and its local imports. An operation with a flaw is left out, with a
 * warning.
 */
public final class WsdlReader {
  static final String WSDL = "http://schemas.xmlsoap.org/wsdl/";

  /** The namespace of the generated elements that hold each message's parts. */
  private static final String PARTS = "urn:understudy:parts";

  /** A flaw that costs one port or operation. */
  private static final class FlawException extends RuntimeException {
    private static final long serialVersionUID = 1;

    FlawException(SourceElement where, String problem) {
      super(where.place() + ": " + problem);
    }
  }

  private final XmlFile file;
  private final Set<String> warnings;
  private final XmlFiles files;
  private final SchemaSet schemas;
  private final Document names = XmlParser.parse("<names/>", Limits.defaults());
  private final Set<Path> read = new HashSet<>();
  private final List<SourceElement> definitions = new ArrayList<>();
  private final Map<String, QName> generated = new LinkedHashMap<>();
  private final List<SoapOperation> operations = new ArrayList<>();
  private final AtomicReference<XsdValidator> validator = new AtomicReference<>();

  private WsdlReader(XmlFile file, Set<String> warnings) {
    this.file = file;
    this.warnings = warnings;
    files = new XmlFiles(file, warnings::add);
    schemas = new SchemaSet(files, warnings::add);
  }

  /**
   * Reads a contract.
   *
   * @throws IllegalArgumentException if it is no WSDL 1.1, or has no operation that can be served
   */
  public static ContractDocument read(Path path, byte[] bytes, Limits limits) {
    Set<String> warnings = new LinkedHashSet<>();
    return new WsdlReader(XmlFile.decode(path, bytes, limits, warnings::add), warnings).read();
  }

  private ContractDocument read() {
    SourceElement root = file.root("");
    if (!root.namespace().equals(WSDL) || !root.tag().equals("definitions")) {
      throw new IllegalArgumentException(
          file.path()
              + (root.tag().equals("description")
                  ? ": this is WSDL 2.0, and only WSDL 1.1 is supported"
                  : ": this is no WSDL document: its root is <" + root.tag() + ">"));
    }
    add(root);
    readPorts();
    if (operations.isEmpty()) {
      throw new IllegalArgumentException(
          file.path()
              + ": it has no SOAP operation that can be served"
              + warnings.stream().findFirst().map(first -> " (" + first + ")").orElse(""));
    }
    StringBuilder parts =
        new StringBuilder(
            "<xs:schema xmlns:xs='"
                + XMLConstants.W3C_XML_SCHEMA_NS_URI
                + "' targetNamespace='"
                + PARTS
                + "'>");
    generated.forEach(
        (content, name) ->
            parts.append(
                "<xs:element name='"
                    + name.getLocalPart()
                    + "'><xs:complexType><xs:sequence>"
                    + content
                    + "</xs:sequence></xs:complexType></xs:element>"));
    schemas.add(
        new XmlFile(
                file.path().resolveSibling(file.path().getFileName() + "#parts"),
                parts + "</xs:schema>",
                file.limits())
            .root(""));
    validator.set(new XsdValidator(schemas, warnings::add));
    return new WsdlDocument(List.copyOf(warnings), operations, new ServedFiles(files.all()));
  }

  private void add(SourceElement root) {
    if (root.tag().equals("schema")) {
      schemas.add(root);
    } else if (read.add(root.file().path().normalize())) {
      definitions.addAll(root.children());
      root.children("types").forEach(types -> types.children("schema").forEach(schemas::add));
      root.children("import")
          .forEach(link -> files.follow(link, "location", "").ifPresent(this::add));
    }
  }

  private List<SourceElement> all(String tag) {
    return definitions.stream().filter(each -> each.tag().equals(tag)).toList();
  }

  /** The definition that an attribute names. A wrong namespace is forgiven, as most tools do. */
  private SourceElement find(String tag, SourceElement from, String attribute) {
    QName name = from.reference(attribute);
    return definitions.stream()
        .filter(each -> each.tag().equals(tag) && each.get("name").equals(name.getLocalPart()))
        .min(Comparator.comparing(each -> !each.definedName().equals(name)))
        .orElseThrow(
            () -> new FlawException(from, "there is no " + tag + " " + from.get(attribute)));
  }

  private void readPorts() {
    List<SourceElement> ports =
        all("service").stream().flatMap(service -> service.children("port").stream()).toList();
    for (SourceElement port : ports) {
      String location = port.child("address").map(address -> address.get("location")).orElse("");
      skippingFlaws(
          "port " + port.get("name"),
          () -> readBinding(find("binding", port, "binding"), ServedFiles.path(location)));
    }
    if (ports.isEmpty()) {
      all("binding")
          .forEach(
              binding ->
                  skippingFlaws("binding " + binding.get("name"), () -> readBinding(binding, "/")));
    }
  }

  private void skippingFlaws(String what, Runnable step) {
    try {
      step.run();
    } catch (FlawException flaw) {
      warnings.add(flaw.getMessage() + "; " + what + " is left out");
    }
  }

  private void readBinding(SourceElement binding, String path) {
    SourceElement soap = binding.child("binding").orElse(binding);
    SoapVersion version = SoapVersion.of(soap.namespace()).orElse(null);
    if (version == null) {
      return; // .NET lists plain HTTP bindings beside the SOAP ones.
    }
    SourceElement portType = find("portType", binding, "type");
    for (SourceElement bound : binding.children("operation")) {
      skippingFlaws(
          "operation " + bound.get("name"),
          () -> addOnce(operation(bound, portType, soap.get("style"), version, path)));
    }
  }

  /** A service often has one port for HTTP and one for HTTPS, and here those are the same. */
  private void addOnce(SoapOperation operation) {
    if (operations.stream().noneMatch(operation::takesTheCallsOf)) {
      operations.add(operation);
    }
  }

  private SoapOperation operation(
      SourceElement bound,
      SourceElement portType,
      String defaultStyle,
      SoapVersion version,
      String path) {
    String name = bound.get("name");
    SourceElement declared =
        portType.children("operation").stream()
            .filter(each -> each.get("name").equals(name))
            // Overloaded operations differ in the name of their input.
            .min(Comparator.comparing(each -> !inputName(each).equals(inputName(bound))))
            .orElseThrow(() -> new FlawException(bound, "the port type has no such operation"));
    SourceElement soap = bound.child("operation").orElse(bound);
    boolean rpc = (soap.has("style") ? soap.get("style") : defaultStyle).equals("rpc");
    if (rpc && !Dom.isName(names, name)) {
      throw new FlawException(bound, "in RPC style, its name must be an XML name");
    }
    String namespace = portType.definedName().getNamespaceURI();
    // The default actions of WS-Addressing Metadata, section 4.4.4.
    String delimiter = namespace.startsWith("urn:") ? ":" : "/";
    String actions =
        namespace + (namespace.endsWith("/") ? "" : delimiter) + portType.get("name") + delimiter;
    SourceElement input =
        declared.child("input").orElseThrow(() -> new FlawException(declared, "it has no input"));
    MessageShape request =
        shape(
            input,
            bound.child("input").orElse(input),
            rpc ? name : null,
            actions
                + (input.has("name")
                    ? input.get("name")
                    : name + (declared.child("output").isPresent() ? "Request" : "")));
    MessageShape answer =
        declared
            .child("output")
            .map(
                output ->
                    shape(
                        output,
                        bound.child("output").orElse(output),
                        rpc ? name + "Response" : null,
                        actions + (output.has("name") ? output.get("name") : name + "Response")))
            .orElse(null);
    List<MessageShape> faults =
        declared.children("fault").stream()
            .map(
                fault ->
                    shape(
                        fault,
                        fault,
                        null,
                        actions + String.join(delimiter, name, "Fault", fault.get("name"))))
            .toList();
    String shown = name + (version == SoapVersion.SOAP_12 ? " (SOAP 1.2)" : "");
    boolean taken = operations.stream().anyMatch(other -> other.name().equals(shown));
    return new SoapOperation(
        taken ? shown + " at " + path : shown,
        path,
        version,
        soap.get("soapAction"),
        request,
        answer,
        faults,
        schemas,
        validator::get);
  }

  private static String inputName(SourceElement operation) {
    return operation.child("input").map(input -> input.get("name")).orElse("");
  }

  private MessageShape shape(
      SourceElement declared, SourceElement bound, @Nullable String rpcName, String defaultAction) {
    // A MIME binding puts the SOAP body in its first part.
    SourceElement soap =
        bound.child("multipartRelated").flatMap(related -> related.child("part")).orElse(bound);
    SourceElement body = soap.child("body").orElse(soap);
    if (body.get("use").equals("encoded")) {
      throw new FlawException(body, "only literal messages are supported, not encoded ones");
    }
    List<SourceElement> parts =
        new ArrayList<>(find("message", declared, "message").children("part"));
    Map<QName, QName> headers = new LinkedHashMap<>();
    for (SourceElement header : soap.children("header")) {
      for (SourceElement part : find("message", header, "message").children("part")) {
        if (part.get("name").equals(header.get("part"))) {
          headers.put(partName(part), holder(List.of(part)));
          parts.remove(part);
        }
      }
    }
    if (body.has("parts")) {
      parts.removeIf(part -> !List.of(body.get("parts").split("\\s+")).contains(part.get("name")));
    }
    String namespace =
        body.has("namespace") ? body.get("namespace") : declared.definedName().getNamespaceURI();
    QName wrapper = rpcName == null ? null : new QName(namespace, rpcName);
    QName root = wrapper != null || parts.isEmpty() ? wrapper : partName(parts.get(0));
    String action =
        declared.attributes().entrySet().stream()
            .filter(each -> each.getKey().endsWith("}Action"))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(defaultAction);
    return new MessageShape(declared.get("name"), action, holder(parts), wrapper, root, headers);
  }

  private static QName partName(SourceElement part) {
    return part.has("element") ? part.reference("element") : new QName(part.get("name"));
  }

  /** Declares an element whose children are these parts, so that one schema describes them all. */
  private QName holder(List<SourceElement> parts) {
    StringBuilder content = new StringBuilder();
    for (SourceElement part : parts) {
      String kind = part.has("element") ? "element" : "type";
      QName name = part.reference(kind);
      String namespace = name.getNamespaceURI();
      if (!namespace.equals(XMLConstants.W3C_XML_SCHEMA_NS_URI)
          && schemas.find(kind, name).isEmpty()) {
        throw new FlawException(part, "no schema defines the " + kind + " " + part.get(kind));
      } else if (kind.equals("type") && !Dom.isName(names, part.get("name"))) {
        throw new FlawException(part, "a part's name must be an XML name");
      }
      String prefixed = (namespace.isEmpty() ? "" : "p:") + name.getLocalPart();
      content
          .append("<xs:element")
          .append(namespace.isEmpty() ? "" : XsdValidator.attribute("xmlns:p", namespace));
      content.append(
          kind.equals("element")
              ? XsdValidator.attribute("ref", prefixed)
              : XsdValidator.attribute("name", part.get("name"))
                  + XsdValidator.attribute("type", prefixed));
      content.append("/>");
    }
    return generated.computeIfAbsent(
        content.toString(), unused -> new QName(PARTS, "parts" + generated.size()));
  }
}

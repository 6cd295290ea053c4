package dev.understudy.contracts.internal.xsd;

import dev.understudy.contracts.internal.sample.PlausibleValues;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * Writes sample content for one element of a schema: the same on every run, with each optional part
 * once, as far as recursion and size allow. It walks the schema itself, since a sample must be
 * valid for patterns, choices and abstract types. Not thread-safe.
 *
 * <p>The methods that return a boolean give false if the part cannot be written, because it would
 * contain itself. The caller then tries another choice, or leaves the part out.
 */
public final class XmlSampler {
  private static final int OPTIONAL_DEPTH = 8;
  private static final int OPTIONAL_STEPS = 1000;
  private static final int MAX_STEPS = 50_000;
  private static final int MAX_DEPTH = 200;
  private static final QName NIL = new QName(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "nil");
  private static final QName TYPE = new QName(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "type");
  private static final String[] PARTICLES = {
    "element", "sequence", "choice", "all", "group", "any"
  };

  private final SchemaSet schemas;
  private final Map<String, String> preferred;
  private final boolean withOptional;
  private final boolean success;
  private final Set<SourceElement> enclosingTypes = new HashSet<>();
  private final Map<SourceElement, Integer> repeats = new HashMap<>();
  private int steps;
  private int depth;
  private int ids;

  /**
   * Makes a sampler.
   *
   * @param preferred values to use where they fit, by the field's name in lower case
   * @param withOptional whether to write the parts that may be left out
   * @param success whether to avoid the parts that report an error or a next page
   */
  public XmlSampler(
      SchemaSet schemas, Map<String, String> preferred, boolean withOptional, boolean success) {
    this.success = success;
    this.schemas = schemas;
    this.preferred = preferred;
    this.withOptional = withOptional;
  }

  /** Gives an element the content of a global one. */
  public void fill(Element element, QName declaration) {
    content(element, schemas.find("element", declaration).orElseThrow());
  }

  private boolean content(Element element, SourceElement declaration) {
    Optional<SourceElement> type =
        declaration
            .child("complexType")
            .or(() -> schemas.find("type", declaration.reference("type")));
    if (type.isPresent() && type.get().tag().equals("complexType")) {
      return complex(element, declaration, type.get(), false);
    } else if (declaration.has("substitutionGroup")
        && !declaration.has("type")
        && declaration.child("simpleType").isEmpty()) {
      return schemas
          .find("element", declaration.reference("substitutionGroup"))
          .filter(head -> nested(() -> content(element, head)))
          .isPresent();
    }
    return text(element, declaration, declaration);
  }

  private boolean text(Element element, SourceElement declaration, SourceElement typed) {
    Optional<String> value = value(declaration, typed);
    value.ifPresent(element::setTextContent);
    return value.isPresent();
  }

  private Optional<String> value(SourceElement declaration, SourceElement typed) {
    if (declaration.has("fixed")) {
      return Optional.ofNullable(declaration.attributes().get("fixed"));
    }
    SimpleType type = new SimpleType(schemas, typed);
    String name = declaration.get("name");
    int variant = type.isId() ? ids++ : repeats.merge(declaration, 1, Integer::sum) - 1;
    String wanted =
        preferred.getOrDefault(
            name.toLowerCase(Locale.ROOT), declaration.attributes().get("default"));
    return type.isReference()
        ? Optional.empty()
        : Optional.of(type.sample(name, variant, variant == 0 ? wanted : null));
  }

  private boolean complex(
      Element element, SourceElement declaration, SourceElement type, boolean named) {
    if (type.isTrue("abstract")) {
      return schemas.subtypes(type).stream()
          .anyMatch(
              subtype -> attempt(element, () -> complex(element, declaration, subtype, true)));
    } else if (!enclosingTypes.add(type)) {
      return false;
    }
    boolean written =
        type.child("simpleContent").isPresent()
            ? text(element, declaration, type)
            : particles(element, type);
    enclosingTypes.remove(type);
    if (written) {
      attributes(element, type);
      if (named) {
        Dom.setAttribute(
            element, TYPE, Dom.prefixed(element.getOwnerDocument(), type.definedName()));
      }
    }
    return written;
  }

  /** A restriction restates its content; an extension adds to that of its base. */
  private boolean particles(Element element, SourceElement type) {
    SourceElement body = SchemaSet.derivation(type).orElse(type);
    Optional<SourceElement> base = body.tag().equals("extension") ? base(body) : Optional.empty();
    return base.map(inherited -> nested(() -> particles(element, inherited))).orElse(true)
        && all(element, body);
  }

  private Optional<SourceElement> base(SourceElement derivation) {
    return schemas.find("type", derivation.reference("base"));
  }

  private boolean all(Element parent, SourceElement group) {
    return group.children(PARTICLES).stream().allMatch(particle -> occurrences(parent, particle));
  }

  private boolean occurrences(Element parent, SourceElement particle) {
    int required =
        particle.get("minOccurs").matches("\\d{1,9}")
            ? Integer.parseInt(particle.get("minOccurs"))
            : 1;
    for (int i = 0; i < required; i++) {
      if (!attempt(parent, () -> once(parent, particle))) {
        return false;
      }
    }
    boolean room = enclosingTypes.size() < OPTIONAL_DEPTH && steps < OPTIONAL_STEPS;
    if (required == 0
        && withOptional
        && room
        && !spoilsSuccess(particle)
        && !particle.get("maxOccurs").equals("0")
        && !particle.tag().equals("any")) {
      attempt(parent, () -> once(parent, particle));
    }
    return true;
  }

  private boolean spoilsSuccess(SourceElement particle) {
    String name =
        particle.has("ref") ? particle.reference("ref").getLocalPart() : particle.get("name");
    return success && PlausibleValues.spoilsSuccess(name);
  }

  private boolean once(Element parent, SourceElement particle) {
    SourceElement definition = schemas.dereference(particle).orElse(null);
    if (definition == null) {
      return false;
    }
    return switch (particle.tag()) {
      case "element" -> element(parent, definition, !particle.get("minOccurs").equals("0"));
      case "choice" ->
          particle.children(PARTICLES).stream()
              .sorted(Comparator.comparing(this::spoilsSuccess))
              .anyMatch(branch -> occurrences(parent, branch));
      case "any" -> wildcard(parent, particle);
      default -> all(parent, definition);
    };
  }

  private boolean element(Element parent, SourceElement declaration, boolean required) {
    if (declaration.isTrue("abstract")) {
      return schemas.substitutes(declaration).stream()
          .anyMatch(member -> attempt(parent, () -> element(parent, member, required)));
    }
    if (!Dom.isName(parent.getOwnerDocument(), declaration.get("name"))) {
      return false;
    }
    Element element = Dom.append(parent, name(declaration));
    if (attempt(element, () -> content(element, declaration))) {
      return true;
    } else if (required && declaration.isTrue("nillable")) {
      Dom.setAttribute(element, NIL, "true");
      return true;
    }
    return false;
  }

  private boolean wildcard(Element parent, SourceElement any) {
    String namespace =
        switch (any.get("namespace").replaceFirst("(?s)\\s.*", "")) {
          case "", "##any", "##other" -> "urn:example:any";
          case "##targetNamespace" -> any.targetNamespace();
          case "##local" -> "";
          default -> any.get("namespace").replaceFirst("(?s)\\s.*", "");
        };
    // A declared type satisfies a strict wildcard as a declared element would.
    Element element = Dom.append(parent, new QName(namespace, "any"));
    Dom.setAttribute(
        element, TYPE, Dom.prefixed(parent.getOwnerDocument(), new QName(SchemaSet.XSD, "string")));
    return true;
  }

  private void attributes(Element element, SourceElement type) {
    Map<QName, SourceElement> uses = new LinkedHashMap<>();
    collectAttributes(type, uses, new HashSet<>());
    uses.keySet().removeIf(name -> !Dom.isName(element.getOwnerDocument(), name.getLocalPart()));
    uses.forEach(
        (name, use) -> {
          if (use.get("use").equals("required")
              || (withOptional
                  && !use.get("use").equals("prohibited")
                  && !name.getNamespaceURI().equals(XMLConstants.XML_NS_URI))) {
            schemas
                .dereference(use)
                .flatMap(declaration -> value(use.has("fixed") ? use : declaration, declaration))
                .ifPresent(value -> Dom.setAttribute(element, name, value));
          }
        });
  }

  /** What a derived type says of an attribute comes first, and holds. */
  private void collectAttributes(
      SourceElement owner, Map<QName, SourceElement> uses, Set<SourceElement> seen) {
    if (!seen.add(owner)) {
      return;
    }
    SourceElement body = SchemaSet.derivation(owner).orElse(owner);
    body.children("attribute")
        .forEach(use -> uses.putIfAbsent(use.has("ref") ? use.reference("ref") : name(use), use));
    for (SourceElement group : body.children("attributeGroup")) {
      schemas.dereference(group).ifPresent(definition -> collectAttributes(definition, uses, seen));
    }
    base(body).ifPresent(base -> collectAttributes(base, uses, seen));
  }

  private static QName name(SourceElement declaration) {
    String form =
        declaration.has("form")
            ? declaration.get("form")
            : declaration.root().get(declaration.tag() + "FormDefault");
    return declaration.isGlobal() || form.equals("qualified")
        ? declaration.definedName()
        : new QName(declaration.get("name"));
  }

  /** Takes a step, and removes what it appended if it fails. */
  private boolean attempt(Element parent, BooleanSupplier step) {
    Node last = parent.getLastChild();
    boolean written = nested(step);
    while (!written && !Objects.equals(parent.getLastChild(), last)) {
      parent.removeChild(parent.getLastChild());
    }
    return written;
  }

  private boolean nested(BooleanSupplier step) {
    depth++;
    boolean written = ++steps < MAX_STEPS && depth < MAX_DEPTH && step.getAsBoolean();
    depth--;
    return written;
  }
}

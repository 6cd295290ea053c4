package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.match.XmlNormalForm.Awareness;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import javax.xml.XMLConstants;
import org.w3c.dom.Attr;
import org.w3c.dom.Document;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * What settles most comparisons of two documents in {@linkplain XmlNormalForm normal form} without
 * XMLUnit.
 */
final class XmlSignature {
  /** A text that only equal documents share, though not all equal ones do. */
  private final String canonical;

  /** The sorted hashes of texts and plain attributes, which all equal documents share. */
  private final long[] values;

  private XmlSignature(String canonical, long[] values) {
    this.canonical = canonical;
    this.values = values;
  }

  record Reader(XmlNormalForm form) implements MatchInput.Format<XmlSignature> {
    @Override
    public Optional<XmlSignature> read(MatchInput value) {
      return value.as(form).map(document -> of(document, form, text -> true));
    }
  }

  /** Gives an index the values: each by itself, or one hash of them all. */
  record ValuesProbe(Reader reader, boolean together) implements Requirement.Probe<MatchInput> {
    @Override
    public void find(MatchInput value, Consumer<Object> sink) {
      value.as(reader).ifPresent(signature -> keys(signature).forEach(sink::accept));
    }

    LongStream keys(XmlSignature signature) {
      LongStream each = Arrays.stream(signature.values);
      return together ? LongStream.of(each.sum()) : each;
    }
  }

  /** {@code counts} tells which texts go into the values. */
  static XmlSignature of(Document document, XmlNormalForm form, Predicate<String> counts) {
    StringBuilder canonical = new StringBuilder();
    LongStream.Builder values = LongStream.builder();
    add(
        document,
        form.awareness() == Awareness.STRICT,
        canonical,
        (name, text) -> {
          if (counts.test(text)) {
            values.add(ValueProbe.mix(ValueProbe.fieldHash(name, text)));
          }
        });
    long[] sorted = values.build().toArray();
    Arrays.sort(sorted);
    return new XmlSignature(canonical.toString(), sorted);
  }

  /** The separator is NUL, which XML cannot hold. */
  private static void add(
      Node node, boolean qualified, StringBuilder canonical, BiConsumer<String, String> values) {
    String name =
        qualified && node.getLocalName() != null ? node.getLocalName() : node.getNodeName();
    String value = Objects.requireNonNullElse(node.getNodeValue(), "");
    canonical
        .append(node.getNodeType())
        .append(name)
        .append('\0')
        .append(Objects.toString(node.getNamespaceURI(), ""))
        .append('\0')
        .append(value)
        .append('\0');
    if (node instanceof Text) {
      values.accept("", value);
    } else if (node instanceof Attr attribute) {
      if (attribute.getName().indexOf(':') < 0 && !name.equals("xmlns")) {
        values.accept(name, value);
      } else if (qualified && name.equals("type")) {
        // The value of xsi:type is a name, whose prefix stands for a namespace.
        int colon = value.indexOf(':');
        canonical.append(
            attribute
                .getOwnerElement()
                .lookupNamespaceURI(colon < 0 ? null : value.substring(0, colon)));
      }
    } else {
      for (int i = 0; node.hasAttributes() && i < node.getAttributes().getLength(); i++) {
        Node attribute = node.getAttributes().item(i);
        if (!qualified
            || !XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
          add(attribute, qualified, canonical, values);
        }
      }
      for (Node child = node.getFirstChild(); child != null; child = child.getNextSibling()) {
        if (child.getNodeType() != Node.DOCUMENT_TYPE_NODE) {
          add(child, qualified, canonical, values);
        }
      }
    }
    canonical.append('\0').append('\0');
  }

  boolean isSameAs(XmlSignature other) {
    return canonical.equals(other.canonical);
  }

  boolean hasValuesOf(XmlSignature other) {
    for (long value : other.values) {
      if (Arrays.binarySearch(values, value) < 0) {
        return false;
      }
    }
    return true;
  }
}

package dev.understudy.stubs.internal.match;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.XmlParser;
import dev.understudy.stubs.internal.json.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Reads values as XML under the guards of {@link XmlParser}, with or without namespaces, and writes
 * nodes as text.
 */
public final class XmlDocuments {
  private static final MatchInput.Format<Document> QUALIFIED = value -> read(value, true);
  private static final MatchInput.Format<Document> PLAIN = value -> read(value, false);

  /** Making a parser costs more than parsing a typical body, and parsers are not thread-safe. */
  private static final ThreadLocal<Parsers> PARSERS = new ThreadLocal<>();

  /** One thread's guarded parsers. */
  private static final class Parsers {
    /** A parser keeps every name that it has read, and its last document, so it is replaced. */
    private static final int MAX_CHARACTERS = 64 * 1024;

    final Limits limits;
    final DocumentBuilderFactory factory;
    private final Map<Boolean, DocumentBuilder> byAwareness = new HashMap<>();
    private long characters;

    Parsers(Limits limits) {
      this.limits = limits;
      this.factory = XmlParser.factory(limits);
    }

    Document parse(InputSource source, int length, boolean withNamespaces)
        throws SAXException, IOException, ParserConfigurationException {
      DocumentBuilder builder = byAwareness.remove(withNamespaces);
      if (builder == null) {
        factory.setNamespaceAware(withNamespaces);
        factory.setFeature("http://apache.org/xml/features/dom/defer-node-expansion", false);
        builder = factory.newDocumentBuilder();
        builder.setErrorHandler(new DefaultHandler());
      }
      Document document = builder.parse(source);
      characters += length;
      // Entities can make a document far bigger than its text.
      if (characters < MAX_CHARACTERS && document.getDoctype() == null) {
        byAwareness.put(withNamespaces, builder);
      } else {
        byAwareness.clear();
        characters = 0;
      }
      return document;
    }
  }

  private XmlDocuments() {}

  /** The value's document, unless it is malformed. It is shared, so it must not be changed. */
  public static Optional<Document> of(MatchInput value, boolean withNamespaces) {
    return value.as(withNamespaces ? QUALIFIED : PLAIN);
  }

  private static Optional<Document> read(MatchInput value, boolean withNamespaces) {
    try {
      return value.looksLikeXml() ? Optional.of(parse(value, withNamespaces)) : Optional.empty();
    } catch (BodyFormatException e) {
      return Optional.empty();
    }
  }

  /**
   * Parses a new document, which the caller may change. Bytes that are not UTF-8 and have no
   * charset go by their XML declaration.
   *
   * @throws BodyFormatException if it is malformed
   */
  static Document parse(MatchInput value, boolean withNamespaces) {
    checkSize(value);
    if (value.hasUnknownCharset()) {
      try {
        return parse(
            new InputSource(new ByteArrayInputStream(value.bytes())), withNamespaces, value);
      } catch (BodyFormatException ignored) {
        // The declaration does not help, so the text with its replacement characters must do.
      }
    }
    String text = value.text();
    return parse(
        new InputSource(new StringReader(text.startsWith("\uFEFF") ? text.substring(1) : text)),
        withNamespaces,
        value);
  }

  private static void checkSize(MatchInput value) {
    String text = value.text();
    long most = Json.maxNodes(value.limits());
    if (text.length() <= most) {
      return;
    }
    long tags = 0;
    long open = 0;
    for (int i = 0; i + 1 < text.length(); i++) {
      if (text.startsWith("</", i) || text.startsWith("/>", i)) {
        open--;
      }
      if (text.charAt(i) == '<') {
        open += Character.isLetter(text.charAt(i + 1)) ? 1 : 0;
        if (++tags > most) {
          // The depth is an estimate, which only chooses the limit to name.
          value.limits().check(Limit.NESTING, open, "The XML");
          throw new LimitExceededException(
              Limit.BUFFERED_TOTAL, value.limits(), "The memory that the parsed XML would take");
        }
      }
    }
  }

  /** This thread's guarded factory. */
  static DocumentBuilderFactory factory(Limits limits) {
    return parsers(limits).factory;
  }

  private static Parsers parsers(Limits limits) {
    Parsers parsers = PARSERS.get();
    if (parsers == null || !parsers.limits.equals(limits)) {
      parsers = new Parsers(limits);
      PARSERS.set(parsers);
    }
    return parsers;
  }

  private static Document parse(InputSource source, boolean withNamespaces, MatchInput value) {
    Limits limits = value.limits();
    try {
      return parsers(limits).parse(source, value.text().length(), withNamespaces);
    } catch (SAXException | IOException | ParserConfigurationException e) {
      if (String.valueOf(e.getMessage()).contains("JAXP00010006")) {
        throw new LimitExceededException(Limit.NESTING, limits, "The XML");
      }
      throw new BodyFormatException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Writes a node without an XML declaration. */
  public static String write(Node node, boolean indented, Limits limits) {
    try {
      TransformerFactory factory = TransformerFactory.newDefaultInstance();
      factory.setAttribute("indent-number", 2);
      Transformer transformer = factory.newTransformer();
      transformer.setOutputProperty(OutputKeys.INDENT, indented ? "yes" : "no");
      transformer.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      BoundedWriter text = new BoundedWriter(limits, "The formatted XML");
      try {
        transformer.transform(new DOMSource(node), new StreamResult(text));
      } finally {
        text.check(); // The transformer wraps what the writer throws.
      }
      return text.toString();
    } catch (TransformerException e) {
      throw new BodyFormatException("The XML cannot be written: " + e.getMessage(), e);
    }
  }

  /** Removes, at any depth, the nodes that pass the test. */
  public static void remove(Node parent, Predicate<Node> unwanted) {
    for (Node child = parent.getFirstChild(), next; child != null; child = next) {
      next = child.getNextSibling();
      if (unwanted.test(child)) {
        parent.removeChild(child);
      } else {
        remove(child, unwanted);
      }
    }
  }
}

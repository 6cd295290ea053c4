package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import java.text.NumberFormat;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.namespace.NamespaceContext;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathExpression;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Node;

/**
 * A compiled XPath 1.0 expression. Without declared namespaces it goes by local names. Thread-safe.
 */
public final class XPathQuery {
  private static final Pattern LITERAL = Pattern.compile("'[^']*+'|\"[^\"]*+\"");
  private static final Pattern SYSTEM_PROPERTY = Pattern.compile("system-property\\s*+\\(");

  private static final String DEADLINE = "understudy-deadline";

  /**
   * A predicate that is always true, and whose variable checks the deadline when it is read. A bare
   * variable could be a position, for which the JDK walks the document by other rules for prefixes.
   */
  private static final String CHECK = "[self::node()[$" + DEADLINE + "]]";

  /**
   * What a check goes after: a literal (group 1, left alone), the start of a predicate, or a later
   * step that can visit much of the document for each node. A path's first step gets none, since
   * the JDK treats prefixes differently in a first step that has a predicate.
   */
  private static final Pattern CHECKED =
      Pattern.compile(
          "("
              + LITERAL
              + ")|(?<!])(?=\\[)|(?<=[\\w\\])]|[/:@]\\*)(?<![\\s)\\]](?:or|and|div|mod))(?://(?:[\\w-]++::)?|/(?:following|preceding|ancestor|descendant)[\\w-]*+::)"
              + "(?:[\\w*][\\w.:*-]*+)(?:\\(\\))?+(?!\\s*+[\\[(:]|[^\\p{ASCII}])");

  private final String expression;
  private final Map<String, String> namespaces;
  private final @Nullable SimpleXPath simple;
  private final ObjectPool<XPathExpression> expressions;
  private final Limits limits;

  /**
   * Compiles an expression.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  public XPathQuery(String expression, Map<String, String> namespaces, Limits limits) {
    if (SYSTEM_PROPERTY.matcher(LITERAL.matcher(expression).replaceAll("")).find()) {
      throw new IllegalArgumentException("system-property() is not available");
    }
    this.expression = expression;
    this.namespaces = Map.copyOf(namespaces);
    this.limits = limits;
    this.simple = SimpleXPath.compile(expression, namespaces);
    this.expressions = new ObjectPool<>(this::compileWithChecks);
    if (simple == null) {
      expressions.use(compiled -> compiled); // A malformed one fails here.
    }
  }

  /** What is true of every document in which it finds something. */
  List<Requirement<MatchInput>> requirements() {
    return XPathLiterals.requirements(expression, !namespaces.isEmpty());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof XPathQuery query
        && expression.equals(query.expression)
        && namespaces.equals(query.namespaces);
  }

  @Override
  public int hashCode() {
    return expression.hashCode();
  }

  private XPathExpression compileWithChecks() {
    String checked =
        CHECKED
            .matcher(expression)
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        found.group() + (found.group(1) == null ? CHECK : "")));
    try {
      return compile(checked, namespaces);
    } catch (IllegalArgumentException e) {
      // It is malformed, or the checks take it over the JDK's limit on operators.
      return compile(expression, namespaces);
    }
  }

  private static XPathExpression compile(String expression, Map<String, String> namespaces) {
    XPath compiler = XPathFactory.newDefaultInstance().newXPath();
    compiler.setXPathVariableResolver(
        name -> {
          MatchDeadline.check();
          return DEADLINE.equals(name.getLocalPart()) ? Boolean.TRUE : null;
        });
    if (!namespaces.isEmpty()) {
      compiler.setNamespaceContext(new Prefixes(namespaces));
    }
    try {
      return compiler.compile(expression);
    } catch (XPathExpressionException | RuntimeException | StackOverflowError e) {
      throw new IllegalArgumentException((e.getCause() == null ? e : e.getCause()).getMessage(), e);
    }
  }

  /**
   * The nodes that it finds, or else the one number, text or boolean that it gives. Nothing if the
   * value is not XML.
   *
   * @throws IllegalArgumentException if the expression cannot be evaluated
   */
  public List<Object> evaluate(MatchInput value) {
    Document document = XmlDocuments.of(value, !namespaces.isEmpty()).orElse(null);
    if (document == null) {
      return List.of();
    }
    List<Object> found = simple == null ? null : simple.evaluate(document);
    return found != null
        ? found
        : MatchDeadline.enforce(
            limits, () -> expressions.use(compiled -> evaluate(compiled, document)));
  }

  private static List<Object> evaluate(XPathExpression expression, Document document) {
    try {
      Object result = expression.evaluateExpression(document).value();
      if (!(result instanceof XPathNodes nodes)) {
        return List.of(result);
      }
      List<Object> found = new ArrayList<>();
      nodes.forEach(found::add);
      return found;
    } catch (XPathExpressionException | RuntimeException | StackOverflowError e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** A result as WireMock shows it: an element as indented XML, a number with grouped digits. */
  public String text(Object result) {
    MatchDeadline.check();
    if (result instanceof Node node) {
      return switch (node.getNodeType()) {
        case Node.DOCUMENT_NODE, Node.ELEMENT_NODE -> XmlDocuments.write(node, true, limits);
        case Node.TEXT_NODE, Node.ATTRIBUTE_NODE -> node.getTextContent();
        default -> "[" + node.getNodeName() + ": " + node.getNodeValue() + "]";
      };
    }
    return result instanceof Number
        ? NumberFormat.getInstance(Locale.US).format(result)
        : result.toString();
  }

  private record Prefixes(Map<String, String> uris) implements NamespaceContext {
    @Override
    public String getNamespaceURI(String prefix) {
      return prefix.equals(XMLConstants.XML_NS_PREFIX)
          ? XMLConstants.XML_NS_URI
          : uris.getOrDefault(prefix, XMLConstants.NULL_NS_URI);
    }

    @Override
    public @Nullable String getPrefix(String uri) {
      Iterator<String> prefixes = getPrefixes(uri);
      return prefixes.hasNext() ? prefixes.next() : null;
    }

    @Override
    public Iterator<String> getPrefixes(String uri) {
      return uris.keySet().stream().filter(prefix -> uri.equals(uris.get(prefix))).iterator();
    }
  }
}

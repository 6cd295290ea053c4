package dev.understudy.stubs.internal.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.text.XmlParser;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/** Makes an {@code equalToXml} with placeholders for secrets and SOAP's per-call values. */
final class XmlPattern {
  private static final Set<String> FRESH_ELEMENTS =
      Set.of("MessageID", "Created", "Expires", "Nonce");
  private static final Pattern FRESH_NAMESPACES =
      Pattern.compile(".*(/addressing|oasis-200401-wss-wssecurity-\\w+-1\\.0\\.xsd)/?");

  private final Url url;
  private final String opening;
  private boolean open;

  private XmlPattern(Url url, String opening) {
    this.url = url;
    this.opening = opening;
  }

  /** The matcher, if the text is well-formed and XML comparison suits it. */
  static Optional<Map<String, Object>> of(String text, Url url) {
    Document document;
    try {
      document = XmlParser.parse(text, Limits.defaults());
    } catch (BodyFormatException | LimitExceededException e) {
      return Optional.empty();
    }
    if (document.getDoctype() != null || isMixed(document.getDocumentElement())) {
      return Optional.empty();
    }
    // Another delimiter keeps recorded text that looks like a placeholder from acting as one.
    String opening = "${";
    String plain = new String(XmlParser.write(document), UTF_8);
    for (int i = 1; plain.contains(opening); i++) {
      opening = "$" + i + "{";
    }
    XmlPattern pattern = new XmlPattern(url, opening);
    pattern.visit(document.getDocumentElement());
    if (!pattern.open) {
      return Optional.of(Json.object("equalToXml", text));
    }
    String xml = new String(XmlParser.write(document), UTF_8);
    return Optional.of(
        Json.object(
            "equalToXml",
            WildcardMatchers.shown(xml.substring(xml.indexOf("?>") + 2)),
            "enablePlaceholders",
            true,
            "placeholderOpeningDelimiterRegex",
            opening.equals("${") ? null : WildcardMatchers.quote(opening)));
  }

  /** WireMock matches no document that has text beside elements. */
  private static boolean isMixed(Element element) {
    boolean hasText = false;
    boolean hasElements = false;
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      hasText |= child instanceof Text text && !text.getData().isBlank();
      hasElements |= child instanceof Element;
      if (child instanceof Element inner && isMixed(inner)) {
        return true;
      }
    }
    return hasText && hasElements;
  }

  private void visit(Element element) {
    NamedNodeMap attributes = element.getAttributes();
    for (int i = 0; i < attributes.getLength(); i++) {
      Node attribute = attributes.item(i);
      if (!attribute.getNodeName().startsWith("xmlns")) {
        leaveOpen(attribute, isFresh(attribute));
      }
    }
    boolean fresh = FRESH_ELEMENTS.contains(element.getLocalName()) && hasFreshNamespace(element);
    for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element inner) {
        visit(inner);
      } else if (child instanceof Text text && !text.getData().isBlank()) {
        leaveOpen(text, fresh || isTo(element));
      }
    }
  }

  /** WS-Addressing's To repeats the URL, whose host and port vary between runs. */
  private static boolean isTo(Element element) {
    return element.getLocalName().equals("To") && hasFreshNamespace(element);
  }

  private static boolean isFresh(Node attribute) {
    return attribute.getLocalName().equals("Id") && hasFreshNamespace(attribute);
  }

  private static boolean hasFreshNamespace(Node node) {
    return node.getNamespaceURI() != null
        && FRESH_NAMESPACES.matcher(node.getNamespaceURI()).matches();
  }

  private void leaveOpen(Node node, boolean fresh) {
    String value = node.getNodeValue().strip();
    String text = WildcardMatchers.withAnyOrigin(value, url);
    if (fresh
        || value.equals(Redactor.ANY)
        || (value.startsWith("cid:") && value.indexOf(' ') < 0)) {
      node.setNodeValue(opening + "xmlunit.ignore}");
      open = true;
    } else if (WildcardMatchers.in(text)) {
      node.setNodeValue(
          opening
              + "xmlunit.matchesRegex(^"
              + WildcardMatchers.regex(text, "[\\s\\S]*", XmlPattern::quote)
              + "$)}");
      open = true;
    }
  }

  /** Commas, brackets and braces have a meaning in a placeholder even after a backslash. */
  private static String quote(String text) {
    StringBuilder regex = new StringBuilder();
    text.chars()
        .forEach(
            c ->
                regex.append(
                    Character.isLetterOrDigit(c) || c > 0x7F || "/:=-_".indexOf(c) >= 0
                        ? String.valueOf((char) c)
                        : "\\x" + HexFormat.of().toHexDigits((byte) c)));
    return regex.toString();
  }
}

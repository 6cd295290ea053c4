package dev.understudy.stubs.internal.template;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.XPathQuery;
import dev.understudy.stubs.internal.match.XmlDocuments;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/** Helpers that query and format XML. Names are matched without their prefixes. */
final class XmlHelpers {
  private final Limits limits;
  private final ExpressionCache<XPathQuery> queries;

  XmlHelpers(Limits limits) {
    this.limits = limits;
    this.queries =
        new ExpressionCache<>(expression -> new XPathQuery(expression, Map.of(), limits));
  }

  void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("xPath", call -> find("", call));
    helpers.put("soapXPath", call -> find("/Envelope/Body/", call));
    helpers.put("formatXml", this::format);
  }

  private Object find(String prefix, HelperCall call) {
    Object expression = call.argument(0);
    if (expression == null) {
      throw new HelperArgumentException(call.helperName + " needs XML and an XPath");
    }
    MatchInput xml = call.renderContext.model().valueOf(String.valueOf(call.subject));
    if (XmlDocuments.of(xml, false).isEmpty()) {
      throw new HelperArgumentException(call.subject + " is not valid XML");
    }
    try {
      XPathQuery query = queries.get(prefix + expression);
      List<TextWithMembers> results =
          query.evaluate(xml).stream()
              .map(
                  result ->
                      new TextWithMembers(() -> query.text(result), name -> member(result, name)))
              .toList();
      return results.isEmpty() ? "" : new MultiValue<>(results);
    } catch (IllegalArgumentException e) {
      throw new HelperArgumentException(expression + " is not a valid XPath expression");
    }
  }

  private static @Nullable Object member(Object result, String name) {
    if (!(result instanceof Node node)) {
      return null;
    }
    return switch (name) {
      case "name" -> node.getNodeName();
      case "text" -> node.getTextContent();
      case "attributes" -> attributes(node.getAttributes());
      default -> null;
    };
  }

  private static Map<String, String> attributes(@Nullable NamedNodeMap nodes) {
    Map<String, String> attributes = new LinkedHashMap<>();
    for (int i = 0; nodes != null && i < nodes.getLength(); i++) {
      attributes.put(nodes.item(i).getNodeName(), nodes.item(i).getNodeValue());
    }
    return attributes;
  }

  private Object format(HelperCall call) throws IOException {
    FormatOptions formatting = FormatOptions.of(call);
    Document document =
        XmlDocuments.of(MatchInput.of(formatting.text(), limits), false)
            .orElseThrow(() -> new HelperArgumentException("formatXml was given malformed XML"));
    XmlDocuments.remove(document, node -> node instanceof Text && node.getNodeValue().isBlank());
    return XmlDocuments.write(document, formatting.pretty(), limits);
  }
}

package dev.understudy.stubs.internal.match;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * Evaluates the XPaths that most stubs use, such as {@code //order/id/text()}: names after slashes,
 * and perhaps an attribute or {@code text()} at the end. The JDK gives the same results, but first
 * copies the document into a model of its own, which costs more than the rest of a call.
 */
final class SimpleXPath {
  private static final String NAME = "[A-Za-z_][\\w.-]*+";
  private static final Pattern STEP =
      Pattern.compile(
          "(?<slashes>//?+)(?:(?<text>text\\(\\)\\z)|\\*\\[local-name\\(\\) ?= ?'(?<local>"
              + NAME
              + ")']|(?<any>\\*)|(?<at>@)?+(?:(?<prefix>"
              + NAME
              + "):)?+(?<name>"
              + NAME
              + "))");
  private static final int MAX_STEPS = 20;

  /**
   * One step.
   *
   * @param anyDepth whether it follows two slashes
   * @param namespace null for any
   * @param name null for any
   */
  private record Step(
      boolean anyDepth, short type, @Nullable String namespace, @Nullable String name) {
    boolean accepts(Node node) {
      if (node.getNodeType() != type) {
        return false;
      }
      String written = node.getNodeName();
      return (name == null
              || (written.endsWith(name)
                  && written.indexOf(':') + 1 + name.length() == written.length()))
          && (namespace == null || namespace.equals(Objects.toString(node.getNamespaceURI(), "")));
    }
  }

  private final List<Step> steps;

  private SimpleXPath(List<Step> steps) {
    this.steps = steps;
  }

  /** Null if the expression is of another kind. */
  static @Nullable SimpleXPath compile(String expression, Map<String, String> namespaces) {
    List<Step> steps = new ArrayList<>();
    Matcher step = STEP.matcher(expression);
    for (int at = 0; at < expression.length(); at = step.end()) {
      if (!step.region(at, expression.length()).lookingAt() || steps.size() == MAX_STEPS) {
        return null;
      }
      String prefix = step.group("prefix");
      String name = step.group("name");
      boolean attribute = step.group("at") != null;
      if ((prefix != null && namespaces.getOrDefault(prefix, "").isEmpty())
          || (attribute && step.end() < expression.length())) {
        return null;
      }
      steps.add(
          new Step(
              step.group("slashes").length() == 2,
              step.group("text") != null
                  ? Node.TEXT_NODE
                  : attribute ? Node.ATTRIBUTE_NODE : Node.ELEMENT_NODE,
              name == null ? null : prefix == null ? "" : namespaces.get(prefix),
              name == null ? step.group("local") : name));
    }
    // The JDK compares a lone //name with the name as written, and WireMock's stubs rely on that.
    boolean lone = namespaces.isEmpty() && expression.matches("//" + NAME);
    return steps.isEmpty() || lone ? null : new SimpleXPath(List.copyOf(steps));
  }

  /** The nodes in document order; null if the document has something that is left to the JDK. */
  @Nullable List<Object> evaluate(Document document) {
    List<Object> found = new ArrayList<>();
    return visit(document, 1, found) ? found : null;
  }

  /** Bit {@code n} of {@code open} says that step {@code n} may apply to the parent's children. */
  private boolean visit(Node parent, int open, List<Object> found) {
    int last = steps.size() - 1;
    if (open >> last != 0 && steps.get(last).type() == Node.ATTRIBUTE_NODE) {
      for (int i = 0; parent.hasAttributes() && i < parent.getAttributes().getLength(); i++) {
        Node attribute = parent.getAttributes().item(i);
        if (steps.get(last).accepts(attribute) && !attribute.getNodeName().matches("xmlns(:.*)?")) {
          found.add(attribute);
        }
      }
    }
    for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child.getNodeType() == Node.CDATA_SECTION_NODE
          || child.getNodeType() == Node.DOCUMENT_TYPE_NODE) {
        return false;
      }
      int below = 0;
      for (int n = 0; n <= last; n++) {
        if ((open & (1 << n)) != 0) {
          below |=
              (steps.get(n).anyDepth() ? 1 << n : 0) | (steps.get(n).accepts(child) ? 2 << n : 0);
        }
      }
      if (below >> steps.size() != 0) {
        found.add(child);
        below -= 1 << steps.size();
      }
      if (below != 0 && child instanceof Element && !visit(child, below, found)) {
        return false;
      }
    }
    return true;
  }
}

package dev.understudy.stubs.internal.match;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/**
 * Lets an index tell apart expressions such as {@code //order[id='7']}: a path finds something only
 * in a document where each text that its predicates ask for is the value of some node.
 */
record XPathLiterals(boolean withNamespaces) implements Requirement.Probe<MatchInput> {
  private static final String NAME_TEST = "(?:text\\(\\)|@?+[A-Za-z_*][\\w.:*-]*+|\\.)";
  private static final String LITERAL = "\\s*+=\\s*+(?:'([^']*+)'|\"([^\"]*+)\")";
  private static final Pattern STEP = Pattern.compile("/{1,2}+" + NAME_TEST + "|\\[\\d++]");

  /** One of the conditions that {@code and} joins; group 1 is set if it is about a node's value. */
  private static final Pattern CONDITION =
      Pattern.compile(
          "(?:\\[|(?<=['\"])\\s++and)\\s*+(?:(?:local-name|name|namespace-uri)\\(\\.?\\)|("
              + NAME_TEST
              + "(?:/{1,2}+"
              + NAME_TEST
              + ")*+))"
              + LITERAL
              + "(?:\\s*+])?+");

  /** None, unless the whole expression is a path of plain steps and such predicates. */
  static List<Requirement<MatchInput>> requirements(String expression, boolean withNamespaces) {
    List<Requirement<MatchInput>> found = new ArrayList<>();
    Matcher step = STEP.matcher(expression);
    Matcher condition = CONDITION.matcher(expression).useTransparentBounds(true);
    for (int at = 0; at < expression.length(); ) {
      if (step.region(at, expression.length()).lookingAt()) {
        at = step.end();
      } else if (at > 0 && condition.region(at, expression.length()).lookingAt()) {
        at = condition.end();
        String text = Objects.requireNonNullElse(condition.group(2), condition.group(3));
        if (condition.group(1) != null) {
          found.add(new Requirement<>(new XPathLiterals(withNamespaces), text.hashCode()));
        }
      } else {
        return List.of();
      }
    }
    // Another axis could reach comments or namespaces, whose values are not among the keys.
    return expression.contains("::") ? List.of() : found;
  }

  @Override
  public void find(MatchInput value, Consumer<Object> sink) {
    XmlDocuments.of(value, withNamespaces).ifPresent(document -> visit(document, sink));
  }

  /** The {@link String#hashCode} of a text that is never put together. */
  private static final class TextHash {
    int hash;
    int factor = 1;

    void append(String text) {
      for (int i = 0; i < text.length(); i++) {
        hash = 31 * hash + text.charAt(i);
        factor *= 31;
      }
    }

    void append(TextHash text) {
      hash = hash * text.factor + text.hash;
      factor *= text.factor;
    }
  }

  private static TextHash visit(Node parent, Consumer<Object> sink) {
    for (int i = 0; parent.hasAttributes() && i < parent.getAttributes().getLength(); i++) {
      sink.accept(parent.getAttributes().item(i).getNodeValue().hashCode());
    }
    TextHash all = new TextHash();
    // To XPath, adjacent texts and CDATA sections are one node.
    TextHash run = new TextHash();
    for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Text text) {
        run.append(text.getData());
        if (!(child.getNextSibling() instanceof Text)) {
          sink.accept(run.hash);
          all.append(run);
          run = new TextHash();
        }
      } else if (child instanceof Element) {
        all.append(visit(child, sink));
      }
    }
    sink.accept(all.hash);
    return all;
  }
}

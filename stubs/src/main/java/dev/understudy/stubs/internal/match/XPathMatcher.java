package dev.understudy.stubs.internal.match;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code matchesXPath}. As in WireMock, a number, text or boolean counts as a result even if it is
 * false.
 *
 * @param operator what one of the results must match, or null if any result will do
 */
record XPathMatcher(XPathQuery query, @Nullable ValueMatcher operator) implements ValueMatcher {
  private static final Logger LOG = LoggerFactory.getLogger(XPathMatcher.class);

  static ValueMatcher compile(DefinitionNode node, Limits limits) {
    DefinitionNode operand = node.get("matchesXPath");
    String expression = (operand.isObject() ? operand.get("expression") : operand).text();
    ValueMatcher operator = operand.isObject() ? OperatorCompiler.compile(operand, limits) : null;
    Map<String, String> namespaces = new HashMap<>();
    (operand.has("xPathNamespaces") ? operand : node)
        .get("xPathNamespaces")
        .fields()
        .forEach((prefix, uri) -> namespaces.put(prefix, uri.text()));
    try {
      return new XPathMatcher(new XPathQuery(expression, namespaces, limits), operator);
    } catch (IllegalArgumentException e) {
      // WireMock loads such a stub, so its folder must load here too.
      LOG.warn(
          "The XPath {} cannot be used, so it never matches: {}",
          MatchDisplay.content(expression),
          e.getMessage());
      return value -> false;
    }
  }

  @Override
  public boolean matches(MatchInput value) {
    try {
      return operator == null
          ? !query.evaluate(value).isEmpty()
          : MatchDeadline.enforce(
              value.limits(), () -> results(query, value).anyMatch(operator::matches));
    } catch (IllegalArgumentException | BodyFormatException inapplicable) {
      return false;
    }
  }

  @Override
  public List<Requirement<MatchInput>> requirements() {
    List<Requirement<MatchInput>> found = new ArrayList<>(query.requirements());
    if (operator != null) {
      found.addAll(Requirement.ofAny(new Results(query), operator));
    }
    return found;
  }

  private record Results(XPathQuery query) implements Requirement.Selector<MatchInput> {
    @Override
    public List<MatchInput> select(MatchInput value) {
      try {
        return results(query, value).toList();
      } catch (IllegalArgumentException | BodyFormatException inapplicable) {
        return List.of();
      }
    }
  }

  @Override
  public double distance(MatchInput value) {
    if (matches(value)) {
      return 0;
    }
    try {
      return operator == null
          ? 1
          : results(query, value).limit(100).mapToDouble(operator::distance).min().orElse(1);
    } catch (IllegalArgumentException | BodyFormatException inapplicable) {
      return 1;
    }
  }

  private static Stream<MatchInput> results(XPathQuery query, MatchInput value) {
    return query.evaluate(value).stream()
        .map(result -> MatchInput.of(query.text(result), value.limits()));
  }

  @Override
  public String hint(MatchInput value) {
    return value.looksLikeXml() ? "" : "not XML";
  }
}

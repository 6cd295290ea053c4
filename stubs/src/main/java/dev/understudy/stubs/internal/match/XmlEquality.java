package dev.understudy.stubs.internal.match;

import static org.xmlunit.diff.ComparisonType.ATTR_NAME_LOOKUP;
import static org.xmlunit.diff.ComparisonType.ATTR_VALUE;
import static org.xmlunit.diff.ComparisonType.CHILD_LOOKUP;
import static org.xmlunit.diff.ComparisonType.CHILD_NODELIST_LENGTH;
import static org.xmlunit.diff.ComparisonType.ELEMENT_NUM_ATTRIBUTES;
import static org.xmlunit.diff.ComparisonType.ELEMENT_TAG_NAME;
import static org.xmlunit.diff.ComparisonType.NAMESPACE_URI;
import static org.xmlunit.diff.ComparisonType.NODE_TYPE;
import static org.xmlunit.diff.ComparisonType.NO_NAMESPACE_SCHEMA_LOCATION;
import static org.xmlunit.diff.ComparisonType.PROCESSING_INSTRUCTION_DATA;
import static org.xmlunit.diff.ComparisonType.PROCESSING_INSTRUCTION_TARGET;
import static org.xmlunit.diff.ComparisonType.SCHEMA_LOCATION;
import static org.xmlunit.diff.ComparisonType.TEXT_VALUE;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.XmlNormalForm.Awareness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import javax.xml.transform.dom.DOMSource;
import org.w3c.dom.Document;
import org.xmlunit.XMLUnitException;
import org.xmlunit.diff.Comparison;
import org.xmlunit.diff.ComparisonResult;
import org.xmlunit.diff.ComparisonType;
import org.xmlunit.diff.DOMDifferenceEngine;
import org.xmlunit.diff.DefaultNodeMatcher;
import org.xmlunit.diff.DifferenceEvaluator;
import org.xmlunit.diff.ElementSelector;

/**
 * {@code equalToXml}: XMLUnit compares the documents in their {@linkplain XmlNormalForm normal
 * form}.
 */
final class XmlEquality implements ValueMatcher {
  /** An estimate of the distance needs no more differences than this. */
  private static final int MAX_DIFFERENCES = 50;

  private final ObjectPool<Document> expected;
  private final XmlNormalForm form;
  private final DifferenceEvaluator evaluator;

  private final XmlSignature.Reader signatures;

  /** Of the expected document, without the values that a matching one need not have. */
  private final XmlSignature signature;

  /** Whether a match needs every value of the expected document, and no other. */
  private final boolean needsAllValues;

  private XmlEquality(
      Supplier<Document> expected,
      XmlNormalForm form,
      DifferenceEvaluator evaluator,
      boolean comparesAll,
      boolean placeholders) {
    this.signature =
        XmlSignature.of(
            expected.get(),
            form,
            text -> comparesAll && !(placeholders && text.contains("xmlunit")));
    this.signatures = new XmlSignature.Reader(form);
    this.needsAllValues = comparesAll && !placeholders;
    this.expected = new ObjectPool<>(expected);
    this.form = form;
    this.evaluator = evaluator;
  }

  static ValueMatcher compile(DefinitionNode node, Limits limits) {
    DefinitionNode awareness = node.get("namespaceAwareness");
    XmlNormalForm form =
        new XmlNormalForm(
            Awareness.valueOf(
                awareness.isPresent() ? awareness.oneOf("STRICT", "LEGACY", "NONE") : "STRICT"),
            node.get("ignoreOrderOfSameNode").bool(false));
    Set<ComparisonType> counted =
        EnumSet.of(
            NODE_TYPE,
            ELEMENT_TAG_NAME,
            NAMESPACE_URI,
            TEXT_VALUE,
            ELEMENT_NUM_ATTRIBUTES,
            ATTR_NAME_LOOKUP,
            ATTR_VALUE,
            CHILD_NODELIST_LENGTH,
            CHILD_LOOKUP,
            SCHEMA_LOCATION,
            NO_NAMESPACE_SCHEMA_LOCATION,
            PROCESSING_INSTRUCTION_TARGET,
            PROCESSING_INSTRUCTION_DATA);
    for (DefinitionNode exempt : node.get("exemptedComparisons").items()) {
      counted.remove(
          ComparisonType.valueOf(
              exempt.oneOf(
                  Arrays.stream(ComparisonType.values()).map(Enum::name).toArray(String[]::new))));
    }
    DifferenceEvaluator placeholders =
        node.get("enablePlaceholders").bool(false)
            ? XmlPlaceholders.compile(node, limits)
            : (comparison, outcome) -> outcome;
    DifferenceEvaluator evaluator =
        (comparison, outcome) -> {
          boolean counts =
              counted.contains(comparison.getType())
                  && comparison.getControlDetails().getValue() != null;
          return placeholders.evaluate(comparison, counts ? outcome : ComparisonResult.EQUAL);
        };
    DefinitionNode operand = node.get("equalToXml");
    String text = operand.text();
    try {
      return new XmlEquality(
          () -> form.parse(MatchInput.of(text, limits)),
          form,
          evaluator,
          node.get("exemptedComparisons").items().isEmpty(),
          node.get("enablePlaceholders").bool(false) && text.contains("xmlunit"));
    } catch (BodyFormatException | LimitExceededException e) {
      throw operand.problem("the text is not XML: " + e.getMessage());
    }
  }

  @Override
  public boolean matches(MatchInput value) {
    XmlSignature actual = value.as(signatures).orElse(null);
    return actual != null
        && actual.hasValuesOf(signature)
        && ((needsAllValues && actual.isSameAs(signature))
            || compare(value, 1).filter(diff -> diff.differences.isEmpty()).isPresent());
  }

  @Override
  public List<Requirement<MatchInput>> requirements() {
    XmlSignature.ValuesProbe probe = new XmlSignature.ValuesProbe(signatures, needsAllValues);
    return probe.keys(signature).mapToObj(key -> new Requirement<>(probe, key)).toList();
  }

  @Override
  public double distance(MatchInput value) {
    return compare(value, MAX_DIFFERENCES)
        .map(diff -> (double) diff.differences.size() / diff.comparisons)
        .orElse(1.0);
  }

  @Override
  public String hint(MatchInput value) {
    return compare(value, 1)
        .map(result -> result.differences.isEmpty() ? "" : describe(result.differences.get(0)))
        .orElse("not XML");
  }

  private static String describe(Comparison difference) {
    String place = difference.getControlDetails().getXPath();
    return "differs in "
        + difference.getType().getDescription()
        + " at "
        + (place == null ? difference.getTestDetails().getXPath() : place);
  }

  /** Empty if the value cannot be compared. */
  private Optional<DiffResult> compare(MatchInput value, int maxDifferences) {
    Optional<Document> actual = value.as(form);
    if (actual.isEmpty()) {
      return Optional.empty();
    }
    DiffResult diff = new DiffResult();
    // The engine only needs a factory for sources that are not trees yet.
    DOMDifferenceEngine engine = new DOMDifferenceEngine(XmlDocuments.factory(value.limits()));
    engine.setDifferenceEvaluator(evaluator);
    ElementSelector any =
        (control, test) -> {
          MatchDeadline.check();
          return true;
        };
    engine.setNodeMatcher(new DefaultNodeMatcher(any));
    engine.addComparisonListener(
        (comparison, result) -> {
          MatchDeadline.check();
          diff.comparisons++;
        });
    engine.addDifferenceListener((comparison, result) -> diff.differences.add(comparison));
    engine.setComparisonController(difference -> diff.differences.size() >= maxDifferences);
    try {
      return MatchDeadline.enforce(
          value.limits(),
          () ->
              expected.use(
                  document -> {
                    engine.compare(new DOMSource(document), new DOMSource(actual.get()));
                    return Optional.of(diff);
                  }));
    } catch (XMLUnitException e) {
      if (e.getCause() instanceof LimitExceededException over) {
        throw over;
      }
      return Optional.empty();
    }
  }

  private static final class DiffResult {
    final List<Comparison> differences = new ArrayList<>();
    int comparisons;
  }
}

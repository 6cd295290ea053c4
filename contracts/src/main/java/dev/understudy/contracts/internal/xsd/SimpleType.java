package dev.understudy.contracts.internal.xsd;

import dev.understudy.contracts.internal.sample.PatternSamples;
import dev.understudy.contracts.internal.sample.PlausibleValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** A built-in type with all the facets that restrict it, which can make a sample value. */
final class SimpleType {
  private static final int MAX_DERIVATIONS = 50;
  private static final int MAX_LENGTH = 100_000;
  private static final Set<String> FRACTIONAL = Set.of("decimal", "double", "float");
  private static final Pattern WHOLE = Pattern.compile("(?i).*(integer|int|long|short|byte)");

  private final SchemaSet schemas;
  private final Map<String, String> facets = new HashMap<>();
  private final List<String> patterns = new ArrayList<>();
  private List<String> enumeration = List.of();
  private String builtIn = "string";
  private @Nullable SimpleType item;

  /** The type of an element or attribute, or the one that a type definition describes. */
  SimpleType(SchemaSet schemas, SourceElement definition) {
    this(schemas, definition, "type", 0);
  }

  private SimpleType(SchemaSet schemas, SourceElement owner, String attribute, int depth) {
    this.schemas = schemas;
    if (owner.tag().endsWith("Type")) {
      derive(owner, depth);
    } else {
      follow(owner, attribute, depth);
    }
  }

  /** Goes on with the type that is written inside {@code owner}, or named by its attribute. */
  private void follow(SourceElement owner, String attribute, int depth) {
    Optional<SourceElement> inline = owner.child("simpleType", "complexType");
    if (inline.isPresent()) {
      derive(inline.get(), depth + 1);
    } else if (owner.has(attribute)) {
      QName name = owner.resolve(owner.get(attribute).replaceFirst("(?s)\\s.*", ""));
      if (name.getNamespaceURI().equals(SchemaSet.XSD)) {
        builtIn = name.getLocalPart();
      } else {
        schemas.find("type", name).ifPresent(type -> derive(type, depth + 1));
      }
    }
  }

  private void derive(SourceElement type, int depth) {
    SourceElement step =
        type.child("restriction", "list", "union")
            .or(() -> SchemaSet.derivation(type))
            .orElse(null);
    if (step == null || depth > MAX_DERIVATIONS) {
      return;
    }
    switch (step.tag()) {
      case "list" -> item = new SimpleType(schemas, step, "itemType", depth + 1);
      case "union" -> follow(step, "memberTypes", depth);
      default -> {
        // A restriction is at least as narrow as its base, so the first facet of a name holds.
        step.children().forEach(facet -> facets.putIfAbsent(facet.tag(), facet.get("value")));
        if (enumeration.isEmpty()) {
          enumeration = values(step, "enumeration");
        }
        if (step.child("pattern").isPresent()) {
          patterns.add(javaRegex(String.join("|", values(step, "pattern"))));
        }
        follow(step, "base", depth);
      }
    }
  }

  private static List<String> values(SourceElement restriction, String facet) {
    return restriction.children(facet).stream()
        .map(each -> each.attributes().getOrDefault("value", ""))
        .toList();
  }

  /** XML Schema has no anchors, and has classes for names, Unicode blocks and subtraction. */
  private static String javaRegex(String regex) {
    StringBuilder java = new StringBuilder();
    int inClass = 0;
    for (int i = 0; i < regex.length(); i++) {
      char c = regex.charAt(i);
      if (c == '\\' && i + 1 < regex.length()) {
        char next = regex.charAt(++i);
        String names = next == 'i' ? "A-Za-z_" : "A-Za-z0-9._\\-";
        java.append(
            next != 'i' && next != 'c' ? "\\" + next : inClass > 0 ? names : "[" + names + "]");
      } else if (inClass > 0 && regex.startsWith("-[", i)) {
        boolean negated = regex.startsWith("-[^", i);
        java.append(negated ? "&&[" : "&&[^");
        i += negated ? 2 : 1;
        inClass++;
      } else {
        java.append(inClass == 0 && (c == '^' || c == '$') ? "\\" : "").append(c);
        inClass += c == '[' ? 1 : c == ']' ? -1 : 0;
      }
    }
    return java.toString().replace("\\p{Is", "\\p{In");
  }

  /** Whether a value has to name something else in the document, which a sample cannot. */
  boolean isReference() {
    return builtIn.matches("IDREFS?|ENTITY|ENTITIES|NOTATION");
  }

  boolean isId() {
    return builtIn.equals("ID");
  }

  /**
   * A value for a field.
   *
   * @param variant tells the repeats of a field apart
   * @param preferred a value to use if it fits
   */
  String sample(String name, int variant, @Nullable String preferred) {
    if (preferred != null && !isId() && accepts(preferred)) {
      return preferred;
    } else if (!enumeration.isEmpty()) {
      List<String> allowed = enumeration.stream().filter(this::accepts).toList();
      return allowed.isEmpty() ? enumeration.get(0) : allowed.get(variant % allowed.size());
    } else if (item != null) {
      return String.join(" ", Collections.nCopies(lengthNear(1), item.sample(name, variant, null)));
    }
    List<String> candidates = isNumber() ? numbers(name, variant) : texts(name, variant);
    return candidates.stream()
        .filter(this::accepts)
        .findFirst()
        .or(
            () ->
                patterns.stream()
                    .flatMap(regex -> matching(regex, name.hashCode() + (long) variant).stream())
                    .findFirst())
        .orElse(candidates.get(0));
  }

  private Optional<String> matching(String regex, long seed) {
    // The generator knows no subtraction; the test of its results does.
    return PatternSamples.matching(
        regex.replaceAll("&&\\[[^]]*]", ""), seed, lengthNear(0), this::accepts);
  }

  private boolean isNumber() {
    return FRACTIONAL.contains(builtIn) || WHOLE.matcher(builtIn).matches();
  }

  private List<String> numbers(String name, int variant) {
    List<BigDecimal> numbers = new ArrayList<>();
    if (FRACTIONAL.contains(builtIn)) {
      numbers.add(new BigDecimal(PlausibleValues.decimal(name, variant)));
    }
    for (long whole :
        new long[] {PlausibleValues.integer(name, variant), 1L + variant, -1L - variant, 0}) {
      numbers.add(BigDecimal.valueOf(whole));
    }
    List<BigDecimal> bounds = bounds().stream().flatMap(bound -> number(bound).stream()).toList();
    for (BigDecimal bound : bounds) {
      numbers.add(bound);
      for (int scale : new int[] {0, bound.scale(), bound.scale() + 1}) {
        BigDecimal rounded = bound.setScale(Math.max(scale, 0), RoundingMode.FLOOR);
        numbers.addAll(
            List.of(rounded, rounded.add(rounded.ulp()), rounded.subtract(rounded.ulp())));
      }
    }
    return numbers.stream().map(BigDecimal::toPlainString).toList();
  }

  private List<String> bounds() {
    return Stream.of("minInclusive", "maxInclusive", "minExclusive", "maxExclusive")
        .flatMap(facet -> Stream.ofNullable(facets.get(facet)))
        .toList();
  }

  private List<String> texts(String name, int variant) {
    String plain = PlausibleValues.text(name, variant);
    String word = "sample" + (variant + 1);
    String first =
        switch (builtIn) {
          case "boolean" -> String.valueOf(PlausibleValues.flag(name, true));
          case "dateTime" -> format("date-time", name, variant);
          case "date", "time", "duration" -> format(builtIn, name, variant);
          case "anyURI" -> format("uri", name, variant);
          case "gYear" -> "2025";
          case "gYearMonth" -> "2025-03";
          case "gMonth" -> "--03";
          case "gMonthDay" -> "--03-10";
          case "gDay" -> "---10";
          case "language" -> "en";
          case "base64Binary" ->
              Base64.getEncoder().encodeToString(fitted("sample").getBytes(StandardCharsets.UTF_8));
          case "hexBinary" -> "5A".repeat(lengthNear(4));
          case "string", "normalizedString", "token", "anyType", "anySimpleType" -> plain;
          default -> word;
        };
    List<String> texts = new ArrayList<>(List.of(first));
    if (first.equals(plain) || first.equals(word) || builtIn.equals("anyURI")) {
      texts.add(fitted(first));
    }
    for (String bound : bounds()) {
      texts.add(bound);
      texts.addAll(XsdTimes.neighbours(bound));
    }
    return texts;
  }

  private static String format(String format, String name, int variant) {
    return PlausibleValues.ofFormat(format, name, variant).orElseThrow();
  }

  private String fitted(String text) {
    int length = lengthNear(text.length());
    return (text + "x".repeat(length)).substring(0, length).replaceFirst(" $", "x");
  }

  private int lengthNear(int wanted) {
    return Math.min(
        MAX_LENGTH,
        count(
            "length",
            Math.max(count("minLength", 0), Math.min(wanted, count("maxLength", wanted)))));
  }

  private int count(String facet, int otherwise) {
    return number(facets.getOrDefault(facet, ""))
        .map(value -> (int) Math.max(0, value.doubleValue()))
        .orElse(otherwise);
  }

  private static Optional<BigDecimal> number(String text) {
    return text.matches("[+-]?(\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})([eE][+-]?\\d{1,3})?")
        ? Optional.of(new BigDecimal(text))
        : Optional.empty();
  }

  private boolean accepts(String value) {
    boolean counted = item == null && !builtIn.endsWith("Binary");
    int length = value.codePointCount(0, value.length());
    return (enumeration.isEmpty() || enumeration.contains(value))
        && (!counted || lengthNear(length) == length)
        && patterns.stream().allMatch(regex -> matches(regex, value))
        && (!builtIn.equals("boolean") || value.matches("true|false|0|1"))
        && (isNumber()
            ? number(value).filter(this::acceptsNumber).isPresent()
            : withinBounds(bound -> XsdTimes.compare(value, bound)));
  }

  private static boolean matches(String regex, String value) {
    try {
      return Pattern.matches(regex, value);
    } catch (PatternSyntaxException | StackOverflowError unknown) {
      return false;
    }
  }

  private boolean acceptsNumber(BigDecimal value) {
    int sign = value.signum();
    boolean inRange =
        switch (builtIn) {
          case "positiveInteger" -> sign > 0;
          case "negativeInteger" -> sign < 0;
          case "nonPositiveInteger" -> sign <= 0;
          case "byte", "unsignedByte" -> value.abs().doubleValue() <= Byte.MAX_VALUE;
          case "short", "unsignedShort" -> value.abs().doubleValue() <= Short.MAX_VALUE;
          default -> true;
        };
    return inRange
        && (sign >= 0 || !builtIn.matches("unsigned.*|nonNegativeInteger"))
        && value.scale()
            <= (FRACTIONAL.contains(builtIn) ? count("fractionDigits", value.scale()) : 0)
        && value.precision() <= count("totalDigits", value.precision())
        && withinBounds(bound -> number(bound).map(value::compareTo));
  }

  /** {@code order} compares a value with a bound, and is empty if they cannot be compared. */
  private boolean withinBounds(Function<String, Optional<Integer>> order) {
    return holds("minInclusive", order, sign -> sign >= 0)
        && holds("minExclusive", order, sign -> sign > 0)
        && holds("maxInclusive", order, sign -> sign <= 0)
        && holds("maxExclusive", order, sign -> sign < 0);
  }

  private boolean holds(
      String facet, Function<String, Optional<Integer>> order, Predicate<Integer> test) {
    String bound = facets.get(facet);
    return bound == null || order.apply(bound).filter(test).isPresent();
  }
}

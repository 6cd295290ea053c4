package dev.understudy.contracts.internal.schema;

import dev.understudy.contracts.internal.sample.PatternSamples;
import dev.understudy.contracts.internal.sample.PlausibleValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a valid value for an answer. It proposes values, the most plausible first, and takes the
 * first that the validator accepts. Nothing is random, so a schema always gives the same value.
 */
public final class SampleGenerator {
  /** A valid value, which may be null. */
  public record Sample(@Nullable Object value) {}

  /** An {@code oneOf}, {@code anyOf} or {@code if} of one schema. */
  private record Choice(SchemaNode owner, String keyword) {}

  /**
   * Where a value goes.
   *
   * @param variant tells the items of a list apart
   * @param lean whether to leave out all that is optional
   */
  private record Slot(String name, int variant, boolean lean) {
    Slot leaner() {
      return new Slot(name, variant, true);
    }
  }

  /** Below this depth, and after this many values, only what is required is made. */
  private static final int FULL_DEPTH = 6;

  private static final int FULL_VALUES = 600;

  /** After this many attempts, the schema is taken to allow no value. */
  private static final int MOST_ATTEMPTS = 50_000;

  private static final int MOST_DEPTH = 100;
  private static final List<@Nullable Object> EMPTY_VALUES = Arrays.asList(null, List.of(), "");
  private static final List<String> TYPES =
      List.of("object", "array", "string", "number", "integer", "boolean");

  private final SchemaValidator validator;
  private final boolean success;

  /** Whether an object may get implausible members, to tell overlapping alternatives apart. */
  private final boolean lastResort;

  /** For each object or list being made, the schemas that give it members. */
  private final List<Set<SchemaNode>> enclosing = new ArrayList<>();

  private int attempts;

  private SampleGenerator(SchemaValidator validator, boolean success, boolean lastResort) {
    this.validator = validator;
    this.success = success;
    this.lastResort = lastResort;
  }

  /**
   * A value for a field of this name; empty if none was found.
   *
   * @param success whether the answer reports success, and so should name no error or next page
   */
  public static Optional<Sample> generate(
      SchemaValidator validator, Shape shape, String name, boolean success) {
    Slot slot = new Slot(name, 0, false);
    return new SampleGenerator(validator, success, false)
        .value(shape, slot)
        .or(() -> new SampleGenerator(validator, success, true).value(shape, slot));
  }

  private Optional<Sample> value(Shape shape, Slot slot) {
    return value(shape, slot, Set.of());
  }

  private Optional<Sample> value(Shape shape, Slot slot, Set<Choice> made) {
    if (++attempts > MOST_ATTEMPTS || shape.parts.stream().anyMatch(part -> part.allowsNothing)) {
      return Optional.empty();
    }
    return firstValid(shape, given(shape, slot.variant))
        .or(
            () ->
                openChoice(shape, made)
                    .map(choice -> choose(shape, slot, made, choice))
                    .orElseGet(() -> ofAnyType(shape, slot)))
        .or(() -> firstValid(shape, Collections.singletonList(null)));
  }

  private Optional<Sample> firstValid(Shape shape, List<?> values) {
    return values.stream().map(Sample::new).filter(it -> isValid(shape, it)).findFirst();
  }

  private boolean isValid(Shape shape, Sample sample) {
    return validator.accepts(shape, sample.value);
  }

  /** The values that the document itself offers, starting at the variant's. */
  private static List<Object> given(Shape shape, int variant) {
    List<Object> values = new ArrayList<>();
    boolean closed = !shape.rule("enum").isEmpty() || !shape.rule("const").isEmpty();
    // A parent's example would lack what its subtype adds.
    boolean extended = shape.parts.stream().filter(p -> !p.map("properties").isEmpty()).count() > 1;
    for (SchemaNode part : shape.parts) {
      if (!extended || !part.list("allOf").isEmpty()) {
        values.add(part.source.get("example"));
        values.addAll(Trees.list(part.source.get("examples")));
      }
    }
    Object fallback = shape.annotation("default");
    if (!Set.of("", "[]", "{}").contains(String.valueOf(fallback))) {
      values.add(fallback);
    }
    values.addAll(shape.rule("const"));
    shape.rule("enum").forEach(allowed -> values.addAll(Trees.list(allowed)));
    List<Object> distinct =
        values.stream().filter(v -> v != null).distinct().collect(Collectors.toList());
    if (!closed && variant >= distinct.size()) {
      return List.of();
    }
    Collections.rotate(distinct, -variant);
    return distinct;
  }

  private static Optional<Choice> openChoice(Shape shape, Set<Choice> made) {
    return shape.parts.stream()
        .flatMap(
            part ->
                Stream.of("oneOf", "anyOf", "if")
                    .filter(key -> part.lists.containsKey(key) || part.single.containsKey(key))
                    .map(key -> new Choice(part, key)))
        .filter(choice -> !made.contains(choice))
        .findFirst();
  }

  private Optional<Sample> choose(Shape shape, Slot slot, Set<Choice> made, Choice choice) {
    Set<Choice> madeNow = new HashSet<>(made);
    madeNow.add(choice);
    List<List<SchemaNode>> branches = branches(shape, choice);
    Collections.rotate(branches, -slot.variant);
    for (List<SchemaNode> branch : branches) {
      Optional<Sample> sample =
          value(shape.and(branch), slot, madeNow).filter(found -> found.value != null);
      if (sample.isPresent()) {
        return sample;
      }
    }
    return Optional.empty();
  }

  private static List<List<SchemaNode>> branches(Shape shape, Choice choice) {
    if (choice.keyword.equals("if")) {
      Shape owner = Shape.of(choice.owner);
      List<SchemaNode> met = new ArrayList<>(owner.under("if"));
      met.addAll(owner.under("then"));
      return new ArrayList<>(List.of(met, owner.under("else")));
    }
    // A subtype that includes its parent has made the parent's choice already.
    return choice.owner.list(choice.keyword).stream()
        .sorted(Comparator.comparing(it -> !shape.includes(it.single.getOrDefault("$ref", it))))
        .map(List::of)
        .collect(Collectors.toList());
  }

  private Optional<Sample> ofAnyType(Shape shape, Slot slot) {
    if (!shape.rule("enum").isEmpty() || !shape.rule("const").isEmpty()) {
      return Optional.empty();
    }
    Set<String> types = shape.types();
    if (types.isEmpty()) {
      types = new LinkedHashSet<>(slot.name.isEmpty() ? List.of() : List.of("string"));
      types.addAll(TYPES);
    }
    Predicate<Object> isValid = value -> validator.accepts(shape, value);
    for (String type : types) {
      Optional<Sample> sample =
          switch (type) {
            case "object", "array" -> container(shape, slot, type);
            case "string" ->
                SampleScalars.string(shape, slot.name, slot.variant, isValid).map(Sample::new);
            case "number", "integer" ->
                SampleScalars.number(
                        shape, type.equals("integer"), slot.name, slot.variant, isValid)
                    .map(Sample::new);
            case "boolean" -> {
              boolean flag = PlausibleValues.flag(slot.name, success) == (slot.variant == 0);
              yield firstValid(shape, List.of(flag, !flag));
            }
            default -> Optional.empty();
          };
      if (sample.isPresent()) {
        return sample;
      }
    }
    return Optional.empty();
  }

  /** A schema that contains itself appears once more, in its lean form. */
  private Optional<Sample> container(Shape shape, Slot slot, String type) {
    Set<SchemaNode> identity =
        shape.parts.stream()
            .filter(part -> !part.maps.isEmpty() || part.single.containsKey("items"))
            .collect(Collectors.toSet());
    int repeats = identity.isEmpty() ? 0 : Collections.frequency(enclosing, identity);
    if ((repeats > 1 && type.equals("object")) || enclosing.size() > MOST_DEPTH) {
      return Optional.empty();
    }
    boolean lean = slot.lean || repeats > 0 || enclosing.size() >= FULL_DEPTH;
    enclosing.add(identity);
    try {
      Slot own = lean || attempts > FULL_VALUES ? slot.leaner() : slot;
      return type.equals("object") ? object(withSubtype(shape), own) : array(shape, own);
    } finally {
      enclosing.remove(enclosing.size() - 1);
    }
  }

  /** A parent with a discriminator stands for one of its subtypes. */
  private static Shape withSubtype(Shape shape) {
    for (SchemaNode part : shape.parts) {
      SchemaNode.Discriminator by = part.discriminator;
      if (by != null && by.mapping().values().stream().noneMatch(shape::includes)) {
        Optional<SchemaNode> subtype =
            by.mapping().values().stream().filter(it -> Shape.of(it).includes(part)).findFirst();
        if (subtype.isPresent() && part.list("oneOf").isEmpty() && part.list("anyOf").isEmpty()) {
          return shape.and(List.of(subtype.get()));
        }
      }
    }
    return shape;
  }

  private Optional<Sample> object(Shape shape, Slot slot) {
    Map<String, Sample> tags = discriminatorValues(shape);
    Set<String> required = new LinkedHashSet<>(tags.keySet());
    shape.rule("required").forEach(names -> required.addAll(Trees.texts(names)));
    Set<String> names = shape.propertyNames();
    names.addAll(required);
    int least = Math.min(MOST_ATTEMPTS, shape.least("minProperties"));
    names.addAll(freeNames(shape, names.isEmpty() ? Math.max(1, least) : least - names.size()));
    Map<String, Object> full = new LinkedHashMap<>();
    for (String name : names) {
      Shape property = shape.property(name);
      boolean spoils =
          success
              && !lastResort
              && PlausibleValues.spoilsSuccess(name)
              && !property.types().contains("boolean");
      if (!property.has("writeOnly")
          && (!(slot.lean || spoils) || required.contains(name) || full.size() < least)) {
        Optional<Sample> member =
            Optional.ofNullable(tags.get(name))
                .or(() -> firstValid(property, spoils ? EMPTY_VALUES : List.of()))
                .or(() -> value(property, new Slot(name, slot.variant, slot.lean)));
        if (member.isPresent()) {
          full.put(name, member.get().value);
        } else if (required.contains(name)) {
          return Optional.empty();
        }
      }
    }
    return firstValid(shape, List.of(full))
        .or(() -> withFewerMembers(shape, full, required))
        .or(
            () ->
                lastResort
                    ? firstValid(
                        shape, List.of(OverlappingAlternatives.ruleOut(validator, shape, full)))
                    : Optional.empty());
  }

  /** For rules across members: takes optional ones away, the last first, then one at a time. */
  private Optional<Sample> withFewerMembers(
      Shape shape, Map<String, Object> full, Set<String> required) {
    List<String> optional = full.keySet().stream().filter(n -> !required.contains(n)).toList();
    Stream<List<String>> prefixes =
        IntStream.range(0, optional.size())
            .mapToObj(n -> optional.subList(0, optional.size() - 1 - n));
    return Stream.concat(prefixes, optional.stream().map(List::of))
        .map(
            kept -> {
              Map<String, Object> fewer = new LinkedHashMap<>(full);
              fewer.keySet().removeIf(name -> !required.contains(name) && !kept.contains(name));
              return new Sample(fewer);
            })
        .filter(sample -> ++attempts < MOST_ATTEMPTS && isValid(shape, sample))
        .findFirst();
  }

  private Map<String, Sample> discriminatorValues(Shape shape) {
    Map<String, Sample> values = new LinkedHashMap<>();
    for (SchemaNode part : shape.parts) {
      SchemaNode.Discriminator by = part.discriminator;
      if (by != null) {
        // The most specific subtype is the one that includes the most.
        List<String> tags =
            by.mapping().entrySet().stream()
                .filter(entry -> shape.includes(entry.getValue()))
                .sorted(Comparator.comparing(entry -> -Shape.of(entry.getValue()).parts.size()))
                .map(Map.Entry::getKey)
                .toList();
        firstValid(
                shape.property(by.property()),
                tags.isEmpty() && !part.name.isEmpty() ? List.of(part.name) : tags)
            .ifPresent(tag -> values.put(by.property(), tag));
      }
    }
    return values;
  }

  /** Keys for an object that is used as a map. */
  private List<String> freeNames(Shape shape, int count) {
    Shape keys = Shape.of(shape.under("propertyNames"));
    Optional<String> pattern =
        shape.parts.stream().flatMap(part -> part.propertyPatterns.keySet().stream()).findFirst();
    boolean isMap =
        pattern.isPresent()
            || shape.least("minProperties") > 0
            || shape.under("additionalProperties").stream().anyMatch(it -> !it.source.isEmpty());
    List<String> names = new ArrayList<>();
    for (int i = 0; isMap && i < count; i++) {
      String plain = "key" + (i + 1);
      if (pattern.isPresent()) {
        PatternSamples.matching(pattern.get(), i, 0, key -> validator.accepts(keys, key))
            .ifPresent(names::add);
      } else if (validator.accepts(keys, plain)) {
        names.add(plain);
      } else {
        value(keys, new Slot("key", i, true)).ifPresent(key -> names.add(Trees.text(key.value)));
      }
    }
    return names;
  }

  private Optional<Sample> array(Shape shape, Slot slot) {
    List<SchemaNode> contained = shape.under("contains");
    int containing = contained.isEmpty() ? 0 : Math.max(1, shape.least("minContains"));
    int fixed = shape.parts.stream().mapToInt(it -> it.list("prefixItems").size()).max().orElse(0);
    int least = Math.max(shape.least("minItems"), containing == 0 ? 0 : fixed + containing);
    int wanted = Math.max(least, slot.lean ? 0 : Math.max(1, fixed));
    List<String> words = PlausibleValues.words(slot.name);
    String name = String.join("_", words).replaceFirst("ies$", "y").replaceFirst("(?<!s|u)s$", "");
    List<Object> items = new ArrayList<>();
    for (int variant = 0;
        items.size() < Math.min(wanted, shape.most("maxItems")) && variant < 2L * wanted + 8;
        variant++) {
      int index = items.size();
      Shape item = shape.item(index);
      Optional<Sample> sample =
          value(
              index >= fixed && index < fixed + containing ? item.and(contained) : item,
              new Slot(name, slot.variant + variant, slot.lean));
      if (sample.isEmpty()) {
        break;
      } else if (!shape.has("uniqueItems") || !items.contains(sample.get().value)) {
        items.add(sample.get().value);
      }
    }
    return firstValid(shape, List.of(items));
  }
}

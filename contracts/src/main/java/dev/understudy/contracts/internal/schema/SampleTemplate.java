package dev.understudy.contracts.internal.schema;

import dev.understudy.contracts.internal.sample.PlausibleValues;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.JsonNumber;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A generated value as JSON text, whose main object can take other values for its members as long
 * as it stays valid. The main object is the value itself, a list's first item, or what a {@code
 * data} member wraps. Thread-safe.
 */
public final class SampleTemplate {
  private static final String GAP = "\u0000members\u0000";

  private record Member(int index, String name, Shape shape) {}

  private final SchemaValidator validator;
  private final Limits limits;
  private final Shape whole;
  private final String before;
  private final String after;
  private final List<String> texts = new ArrayList<>();
  private final Map<String, Member> members = new HashMap<>();

  /** Whether checking a member alone is not enough. */
  private boolean hasCrossRules;

  public SampleTemplate(
      SchemaValidator validator, Shape whole, @Nullable Object sample, Limits limits) {
    this.validator = validator;
    this.limits = limits;
    this.whole = whole;
    String text = Json.write(cutOut(whole, sample));
    String gap = Json.write(GAP);
    int at = text.indexOf(gap);
    before = at < 0 ? text : text.substring(0, at) + "{";
    after = at < 0 ? "" : "}" + text.substring(at + gap.length());
  }

  /** The form in which names agree: {@code pet_id} and {@code petId} do. */
  public static String key(String name) {
    return String.join("", PlausibleValues.words(name));
  }

  /** Notes the main object's members, and returns the value with a gap in its place. */
  private @Nullable Object cutOut(Shape shape, @Nullable Object value) {
    hasCrossRules |= shape.hasCrossRules();
    if (value instanceof List<?> list && !list.isEmpty()) {
      hasCrossRules |= list.size() > 1 && shape.has("uniqueItems");
      List<Object> copy = new ArrayList<>(list);
      copy.set(0, cutOut(shape.item(0), list.get(0)));
      return copy;
    } else if (!(value instanceof Map)) {
      return value;
    }
    Map<String, Object> object = new LinkedHashMap<>(Trees.map(value));
    Object data = object.get("data");
    if (!object.containsKey("id") && (data instanceof Map || data instanceof List)) {
      object.put("data", cutOut(shape.property("data"), data));
      return object;
    }
    List<String> tags =
        shape.withAlternatives().parts.stream()
            .map(part -> part.discriminator == null ? "" : part.discriminator.property())
            .toList();
    object.forEach(
        (name, member) -> {
          if (!tags.contains(name)) {
            members.putIfAbsent(key(name), new Member(texts.size(), name, shape.property(name)));
          }
          texts.add(Json.write(name) + ":" + Json.write(member));
        });
    return GAP;
  }

  /** Whether the main object has a member with this {@link #key}. */
  public boolean has(String key) {
    return members.containsKey(key);
  }

  /** The JSON, with each of these values that names a member by its {@link #key}, and fits. */
  public String render(Map<String, Object> values) {
    String[] current = texts.toArray(String[]::new);
    values.forEach(
        (key, value) -> {
          Member member = members.get(key);
          if (member != null && !replace(current, member, value)) {
            respelled(value).ifPresent(other -> replace(current, member, other));
          }
        });
    return join(current);
  }

  private String join(String[] current) {
    return before + String.join(",", current) + after;
  }

  private boolean replace(String[] current, Member member, @Nullable Object value) {
    if (!validator.accepts(member.shape, value)) {
      return false;
    }
    String old = current[member.index];
    current[member.index] = Json.write(member.name) + ":" + Json.write(value);
    if (hasCrossRules && !validator.accepts(whole, Json.readData(join(current), limits))) {
      current[member.index] = old;
      return false;
    }
    return true;
  }

  /** An ID is often a number in one place and text in another. */
  private static Optional<Object> respelled(@Nullable Object value) {
    if (value instanceof String text && TextValues.isNumber(text)) {
      return Optional.of(SampleScalars.number(text));
    }
    return value instanceof JsonNumber ? Optional.of(value.toString()) : Optional.empty();
  }
}

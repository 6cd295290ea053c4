package dev.understudy.contracts.internal.schema;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives the text of a parameter, form field or XML element the type that its schema expects. Text
 * that is not of that type stays text, for the validator to report. Thread-safe.
 */
public final class TextValues {
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d{0,400})(\\.\\d{1,400})?([eE][-+]?\\d{1,3})?");

  /** Also as XML Schema and most services read one: {@code +1}, {@code 007}, {@code .5}. */
  private static final Pattern LOOSE_NUMBER =
      Pattern.compile("[-+]?(\\d{1,400}(\\.\\d{0,400})?|\\.\\d{1,400})");

  private final Shape shape;
  private final Set<String> types;
  private final List<Object> listed = new ArrayList<>();
  private final Limits limits;

  public TextValues(Shape shape, Limits limits) {
    this.shape = shape.withAlternatives();
    this.types = this.shape.types();
    this.limits = limits;
    listed.addAll(this.shape.rule("const"));
    this.shape.rule("enum").forEach(values -> listed.addAll(Trees.list(values)));
  }

  static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  public Shape shape() {
    return shape;
  }

  public boolean allows(String type) {
    return types.contains(type);
  }

  /** Whether the schema allows a list or object, and no plain value. */
  public boolean isOnly(String containerType) {
    return allows(containerType)
        && !(allows("string") || allows("number") || allows("integer") || allows("boolean"));
  }

  /** Converts text, or a tree whose leaves are text. */
  public @Nullable Object convert(@Nullable Object raw) {
    if (raw instanceof String text) {
      return convertText(text);
    } else if (raw instanceof List<?> list) {
      TextValues item = new TextValues(shape.item(0), limits);
      List<Object> items = new ArrayList<>();
      list.forEach(value -> items.add(item.convert(value)));
      return items;
    } else if (raw instanceof Map<?, ?> map) {
      if (allows("array") && !allows("object")) {
        // The brackets of a[0]=x held positions.
        return convert(new ArrayList<>(map.values()));
      }
      Map<String, Object> object = new LinkedHashMap<>();
      Trees.map(map)
          .forEach(
              (name, value) ->
                  object.put(name, new TextValues(shape.property(name), limits).convert(value)));
      return object;
    }
    return raw;
  }

  private @Nullable Object convertText(String text) {
    for (Object value : listed) {
      if (text.equals(String.valueOf(value))) {
        return value;
      }
    }
    boolean numeric = allows("integer") || allows("number");
    if (numeric && isNumber(text)) {
      return SampleScalars.number(text);
    } else if (numeric && !allows("string") && LOOSE_NUMBER.matcher(text).matches()) {
      return SampleScalars.number(new BigDecimal(text).toPlainString());
    } else if (allows("boolean") && (text.equals("true") || text.equals("false"))) {
      return Boolean.valueOf(text);
    } else if ((allows("object") && text.startsWith("{"))
        || (allows("array") && text.startsWith("["))) {
      try {
        return Json.readStrict(text, limits);
      } catch (DefinitionException notJson) {
        return text;
      }
    } else if (isOnly("array")) {
      return Collections.singletonList(convertItem(text));
    }
    boolean nullable = allows("null") || shape.parts.stream().anyMatch(part -> part.nullable);
    return text.isEmpty() && nullable && !allows("string") ? null : text;
  }

  private @Nullable Object convertItem(String text) {
    TextValues item = new TextValues(shape.item(0), limits);
    return item.isOnly("array") && !text.startsWith("[") ? text : item.convert(text);
  }
}

package dev.understudy.stubs.internal.template;

import com.github.jknack.handlebars.ValueResolver;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds what {@code a.b} stands for. Handlebars would call any Java method of that name; this knows
 * only the members of maps and the few harmless methods that templates written for WireMock use.
 */
final class MemberResolver implements ValueResolver {
  static final MemberResolver INSTANCE = new MemberResolver();

  private MemberResolver() {}

  @Override
  public Object resolve(@Nullable Object owner, String name) {
    Object member = null;
    if (owner instanceof Map<?, ?> map) {
      member = map.get(name);
      if (member == null && !map.containsKey(name)) {
        member = ofMap(map, name);
      }
    } else if (owner instanceof TextWithMembers shown) {
      member = shown.member(name);
    } else if (owner instanceof Collection<?> items) {
      member = ofCollection(items, name);
    } else if (owner instanceof CharSequence text) {
      member = ofText(text, name);
    } else if (owner instanceof Number number) {
      member = ofNumber(number, name);
    } else if (owner instanceof FormattedDate moment && name.equals("time")) {
      member = moment.toInstant().toEpochMilli();
    }
    if (member == null && owner != null && name.equals("toString")) {
      member = owner.toString();
    }
    return member == null ? UNRESOLVED : member;
  }

  @Override
  public Object resolve(@Nullable Object value) {
    return value instanceof Map ? value : UNRESOLVED;
  }

  @Override
  public Set<Map.Entry<String, Object>> propertySet(@Nullable Object owner) {
    Map<String, Object> members = new LinkedHashMap<>();
    if (owner instanceof Map<?, ?> map) {
      map.forEach((key, value) -> members.put(String.valueOf(key), value));
    }
    return members.entrySet();
  }

  private static @Nullable Object ofMap(Map<?, ?> map, String name) {
    return switch (name) {
      case "size" -> map.size();
      case "empty", "isEmpty" -> map.isEmpty();
      case "keySet" -> map.keySet();
      case "values" -> map.values();
      default -> null;
    };
  }

  private static @Nullable Object ofCollection(Collection<?> items, String name) {
    return switch (name) {
      case "size", "length" -> items.size();
      case "empty", "isEmpty" -> items.isEmpty();
      case "first", "last" ->
          items instanceof MultiValue<?> values && !values.isEmpty()
              ? values.get(name.equals("first") ? 0 : values.size() - 1)
              : null;
      case "single", "isSingle" -> items instanceof MultiValue ? items.size() == 1 : null;
      default -> null;
    };
  }

  private static @Nullable Object ofText(CharSequence text, String name) {
    return switch (name) {
      case "length" -> text.length();
      case "empty", "isEmpty" -> text.length() == 0;
      case "blank", "isBlank" -> text.toString().isBlank();
      case "trim" -> text.toString().trim();
      case "strip" -> text.toString().strip();
      case "toUpperCase" -> text.toString().toUpperCase(Locale.ROOT);
      case "toLowerCase" -> text.toString().toLowerCase(Locale.ROOT);
      case "hashCode" -> text.toString().hashCode();
      default -> null;
    };
  }

  private static @Nullable Object ofNumber(Number number, String name) {
    return switch (name) {
      case "intValue" -> (int) number.doubleValue();
      case "longValue" ->
          number instanceof Long ? number : Long.valueOf((long) number.doubleValue());
      case "doubleValue" -> number.doubleValue();
      default -> null;
    };
  }
}

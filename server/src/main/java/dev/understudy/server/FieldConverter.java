package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Part;
import dev.understudy.http.internal.concurrent.Futures;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns one submitted value into a component's type. */
final class FieldConverter {
  /** Says what the value must be, in words for the caller. */
  static final class InvalidValue extends Exception {
    private static final long serialVersionUID = 1;

    InvalidValue(String message) {
      super(message, null, false, false);
    }
  }

  private record Conversion(String expected, Function<String, ?> parser) {}

  private static final String WHOLE = "must be a whole number";
  private static final String NUMBER = "must be a number";

  /** Bounded, since arithmetic on a number of a million digits would take minutes. */
  private static final Pattern DECIMAL =
      Pattern.compile(
          "[+-]?([0-9]{1,400}(\\.[0-9]{0,400})?|\\.[0-9]{1,400})([eE][+-]?[0-9]{1,3})?");

  private static final Map<Class<?>, Conversion> KNOWN =
      Map.ofEntries(
          Map.entry(Byte.class, new Conversion(WHOLE, Byte::valueOf)),
          Map.entry(Short.class, new Conversion(WHOLE, Short::valueOf)),
          Map.entry(Integer.class, new Conversion(WHOLE, Integer::valueOf)),
          Map.entry(Long.class, new Conversion(WHOLE, Long::valueOf)),
          Map.entry(BigInteger.class, new Conversion(WHOLE, text -> new BigInteger(decimal(text)))),
          Map.entry(
              Float.class, new Conversion(NUMBER, text -> finite(Float.valueOf(decimal(text))))),
          Map.entry(
              Double.class, new Conversion(NUMBER, text -> finite(Double.valueOf(decimal(text))))),
          Map.entry(
              BigDecimal.class, new Conversion(NUMBER, text -> new BigDecimal(decimal(text)))),
          Map.entry(Boolean.class, new Conversion("must be true or false", FieldConverter::truth)),
          Map.entry(
              LocalDate.class,
              new Conversion("must be a date such as 2030-12-31", LocalDate::parse)),
          Map.entry(URI.class, new Conversion("must be a URL", URI::create)));

  private static final ClassValue<Optional<Conversion>> BY_TYPE =
      new ClassValue<>() {
        @Override
        protected Optional<Conversion> computeValue(Class<?> type) {
          Conversion known = KNOWN.get(MethodType.methodType(type).wrap().returnType());
          return known != null
              ? Optional.of(known)
              : type.isEnum() ? Optional.of(constants(type)) : factory(type);
        }
      };

  private FieldConverter() {}

  static boolean has(Class<?> type) {
    return type == String.class || type == Part.class || BY_TYPE.get(type).isPresent();
  }

  /**
   * Null for blank text, which is how a browser sends a field that was left empty; a string keeps
   * it.
   */
  static @Nullable Object convert(Class<?> type, Object given) throws InvalidValue {
    if (type.isInstance(given)) {
      return given;
    } else if (!(given instanceof String text)) {
      throw new InvalidValue("must not be a file");
    } else if (text.isBlank()) {
      return null;
    } else if (type == Part.class) {
      throw new InvalidValue("must be a file");
    } else {
      Conversion conversion = BY_TYPE.get(type).orElseThrow();
      try {
        return conversion.parser().apply(text.strip());
      } catch (IllegalArgumentException | DateTimeException e) {
        throw new InvalidValue(conversion.expected());
      }
    }
  }

  private static String decimal(String text) {
    if (!DECIMAL.matcher(text).matches()) {
      throw new NumberFormatException();
    }
    return text;
  }

  private static Number finite(Number number) {
    if (!Double.isFinite(number.doubleValue())) {
      throw new NumberFormatException();
    }
    return number;
  }

  private static boolean truth(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "on", "yes", "1" -> true;
      case "false", "off", "no", "0" -> false;
      default -> throw new IllegalArgumentException();
    };
  }

  private static Conversion constants(Class<?> type) {
    Map<String, Object> byName = new LinkedHashMap<>();
    for (Object constant : type.getEnumConstants()) {
      byName.put(((Enum<?>) constant).name(), constant);
    }
    return new Conversion(
        "must be one of " + String.join(", ", byName.keySet()),
        text ->
            byName.containsKey(text)
                ? byName.get(text)
                : byName.entrySet().stream()
                    .filter(entry -> entry.getKey().equalsIgnoreCase(text))
                    .findFirst()
                    .orElseThrow(IllegalArgumentException::new)
                    .getValue());
  }

  private static Optional<Conversion> factory(Class<?> type) {
    return Stream.of("parse", "fromString", "valueOf", "of")
        .flatMap(
            name ->
                Arrays.stream(type.getDeclaredMethods())
                    .filter(method -> method.getName().equals(name)))
        .filter(
            method ->
                Modifier.isStatic(method.getModifiers())
                    && !Modifier.isPrivate(method.getModifiers())
                    && type.isAssignableFrom(method.getReturnType())
                    && method.getParameterCount() == 1
                    && (method.getParameterTypes()[0] == String.class
                        || method.getParameterTypes()[0] == CharSequence.class)
                    && method.trySetAccessible())
        .findFirst()
        .map(
            method ->
                new Conversion(
                    "is not a valid " + type.getSimpleName(), text -> call(method, text)));
  }

  private static Object call(Method factory, String text) {
    try {
      return factory.invoke(null, text);
    } catch (InvocationTargetException e) {
      throw Futures.unchecked(requireNonNull(e.getCause()));
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}

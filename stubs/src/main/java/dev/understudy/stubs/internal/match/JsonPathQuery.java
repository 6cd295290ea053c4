package dev.understudy.stubs.internal.match;

import com.jayway.jsonpath.Configuration;
import com.jayway.jsonpath.InvalidPathException;
import com.jayway.jsonpath.JsonPath;
import com.jayway.jsonpath.Option;
import com.jayway.jsonpath.spi.json.JsonProvider;
import com.jayway.jsonpath.spi.json.JsonSmartJsonProvider;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.JsonNumber;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A compiled JSONPath whose regex filters are bounded. Thread-safe. */
public final class JsonPathQuery {
  private static final JsonProvider PROVIDER = new JsonSmartJsonProvider();
  private static final MatchInput.Format<Object> DOCUMENT = JsonPathQuery::parse;
  private static final Pattern FILTER_REGEX =
      Pattern.compile(
          "=~\\s*+/((?:[^/\\\\]++|\\\\.)*+)/([a-zA-Z]*)|/((?:[^/\\\\]++|\\\\.)*+)/([a-zA-Z]*)\\s*+=~");
  private static final Pattern FUNCTION = Pattern.compile("\\w\\(");

  /** JsonPath's own parser reads a decimal of up to this length as a double. */
  private static final int LONGEST_DOUBLE = 18;

  private final String expression;
  private final Limits limits;

  /**
   * Null if the path calls a function: those keep their arguments from one document to the next.
   */
  private final @Nullable JsonPath compiled;

  private final Configuration strict;
  private final Configuration lenient;

  /**
   * Compiles an expression.
   *
   * @throws InvalidPathException if it is malformed
   */
  public JsonPathQuery(String expression, Limits limits) {
    JsonPath path;
    try {
      path = JsonPath.compile(expression);
    } catch (RuntimeException | StackOverflowError e) {
      throw new InvalidPathException(String.valueOf(e.getMessage()), e);
    }
    this.expression = expression;
    this.limits = limits;
    this.compiled = FUNCTION.matcher(expression).find() ? null : path;
    List<BoundedRegex> regexes = filterRegexes(expression, limits);
    this.strict = Configuration.builder().jsonProvider(new BoundedProvider(regexes)).build();
    this.lenient = strict.addOptions(Option.DEFAULT_PATH_LEAF_TO_NULL);
  }

  String expression() {
    return expression;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof JsonPathQuery query && expression.equals(query.expression);
  }

  @Override
  public int hashCode() {
    return expression.hashCode();
  }

  /**
   * The value as a document to query, unless it is not JSON. It is shared, so it must not be
   * changed.
   */
  public static Optional<Object> document(MatchInput value) {
    return value.as(DOCUMENT);
  }

  private static Optional<Object> parse(MatchInput value) {
    if (value.json().isPresent()) {
      return Optional.ofNullable(convert(value.json().get().value()));
    }
    try {
      // JsonPath accepts still more, such as keys without quotes and trailing commas.
      return Optional.ofNullable(PROVIDER.parse(value.text()));
    } catch (RuntimeException malformed) {
      return Optional.empty();
    }
  }

  /**
   * Copies a tree into the types that JsonPath's parser gives, whose text shows in matches and
   * templates.
   */
  public static @Nullable Object convert(@Nullable Object tree) {
    if (tree instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> object = new LinkedHashMap<>();
      map.forEach((key, value) -> object.put(key, convert(value)));
      return object;
    } else if (tree instanceof List<?> list) {
      Object array = PROVIDER.createArray();
      for (int i = 0; i < list.size(); i++) {
        PROVIDER.setArrayIndex(array, i, convert(list.get(i)));
      }
      return array;
    } else if (tree instanceof JsonNumber number) {
      if (number.isIntegral()) {
        return number.exact();
      }
      String text = number.toString();
      double rounded = number.doubleValue();
      return text.length() <= LONGEST_DOUBLE || Double.toString(rounded).equalsIgnoreCase(text)
          ? Double.valueOf(rounded)
          : new BigDecimal(text);
    }
    return tree;
  }

  /**
   * Evaluates the path; one that leads nowhere throws {@link
   * com.jayway.jsonpath.PathNotFoundException}.
   */
  public @Nullable Object read(Object document) {
    return MatchDeadline.<@Nullable Object>enforce(limits, () -> path().read(document, strict));
  }

  /** Evaluates the path, taking a missing last member for null. */
  public @Nullable Object readLeniently(Object document) {
    return MatchDeadline.<@Nullable Object>enforce(limits, () -> path().read(document, lenient));
  }

  /** Removes what the path leads to from a document, which must not be a shared one. */
  public void delete(Object document) {
    MatchDeadline.enforce(limits, () -> path().delete(document, lenient));
  }

  private JsonPath path() {
    return compiled == null ? JsonPath.compile(expression) : compiled;
  }

  private static List<BoundedRegex> filterRegexes(String expression, Limits limits) {
    List<BoundedRegex> regexes = new ArrayList<>();
    for (Matcher found = FILTER_REGEX.matcher(expression); found.find(); ) {
      int group = found.group(1) == null ? 3 : 1;
      String flags = found.group(group + 1).replaceAll("[^dixmsuU]", "");
      try {
        regexes.add(
            new BoundedRegex(
                (flags.isEmpty() ? "" : "(?" + flags + ")") + found.group(group), 0, limits));
      } catch (IllegalArgumentException ignored) {
        // The path compiled, so this only looks like a regex, inside a quoted text.
      }
    }
    return regexes;
  }

  /**
   * Checks the deadline at each step through a document. JsonPath runs regexes without a bound, but
   * unwraps each operand first: so each is first run there under the step limit.
   */
  private static final class BoundedProvider extends JsonSmartJsonProvider {
    private final List<BoundedRegex> regexes;

    BoundedProvider(List<BoundedRegex> regexes) {
      this.regexes = regexes;
    }

    @Override
    public boolean isMap(@Nullable Object value) {
      MatchDeadline.check();
      return super.isMap(value);
    }

    @Override
    public boolean isArray(@Nullable Object value) {
      MatchDeadline.check();
      return super.isArray(value);
    }

    @Override
    public @Nullable Object unwrap(@Nullable Object operand) {
      MatchDeadline.check();
      if (regexes.isEmpty()) {
        return operand;
      }
      for (Object item : operand instanceof List<?> list ? list : Collections.singleton(operand)) {
        if (item instanceof String || item instanceof Number) {
          regexes.forEach(regex -> regex.matches(item.toString()));
        }
      }
      return operand;
    }
  }
}

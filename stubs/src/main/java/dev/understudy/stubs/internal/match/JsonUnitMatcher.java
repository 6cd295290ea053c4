package dev.understudy.stubs.internal.match;

import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.javacrumbs.jsonunit.core.Configuration;
import net.javacrumbs.jsonunit.core.Option;
import net.javacrumbs.jsonunit.core.internal.Diff;
import org.hamcrest.CustomMatcher;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Compares JSON with placeholders, with extra members, or in any order. */
final class JsonUnitMatcher implements ValueMatcher {
  private static final Pattern REGEX_PLACEHOLDER =
      Pattern.compile("[$#]\\{json-unit\\.regex}(.*)", Pattern.DOTALL);

  private final JsonNode expected;
  private final Configuration configuration;

  private JsonUnitMatcher(JsonNode expected, Configuration configuration) {
    this.expected = expected;
    this.configuration = configuration;
  }

  static ValueMatcher compile(
      @Nullable Object expected,
      boolean anyOrder,
      boolean extras,
      DefinitionNode place,
      Limits limits) {
    Configuration configuration =
        Configuration.empty()
            .withNumberComparator((left, right, tolerance) -> left.compareTo(right) == 0)
            .withOptions(Option.FAIL_FAST);
    if (anyOrder) {
      configuration = configuration.withOptions(Option.IGNORING_ARRAY_ORDER);
    }
    if (extras) {
      configuration =
          configuration.withOptions(
              Option.IGNORING_EXTRA_ARRAY_ITEMS, Option.IGNORING_EXTRA_FIELDS);
    }
    List<String> regexes = new ArrayList<>();
    JsonNode tree = JacksonTrees.of(Json.mapScalars(expected, value -> nameRegex(value, regexes)));
    for (int i = 0; i < regexes.size(); i++) {
      configuration =
          configuration.withMatcher(
              "regex" + i,
              new RegexMatcher(OperatorCompiler.regex(regexes.get(i), 0, place, limits)));
    }
    return new JsonUnitMatcher(tree, configuration);
  }

  /**
   * JsonUnit would compile each regex for each call and run it without a bound, so they become
   * matchers of ours.
   */
  private static @Nullable Object nameRegex(@Nullable Object value, List<String> regexes) {
    if (value instanceof String text) {
      Matcher placeholder = REGEX_PLACEHOLDER.matcher(text);
      if (placeholder.matches()) {
        regexes.add(placeholder.group(1));
        return "${json-unit.matches:regex" + (regexes.size() - 1) + "}";
      }
    }
    return value;
  }

  @Override
  public boolean matches(MatchInput value) {
    Optional<JsonNode> actual = value.as(JacksonTrees.FORMAT);
    try {
      return actual.isPresent()
          && Diff.create(expected, actual.get(), "", "", configuration).similar();
    } catch (LimitExceededException e) {
      throw e;
    } catch (RuntimeException incomparable) {
      return false;
    }
  }

  private static final class RegexMatcher extends CustomMatcher<Object> {
    private final BoundedRegex regex;

    RegexMatcher(BoundedRegex regex) {
      super("a regular expression");
      this.regex = regex;
    }

    @Override
    public boolean matches(@Nullable Object actual) {
      return actual instanceof String text && regex.matches(text);
    }
  }
}

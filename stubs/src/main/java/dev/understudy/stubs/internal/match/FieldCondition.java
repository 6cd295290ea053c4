package dev.understudy.stubs.internal.match;

import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A condition on a header, parameter or cookie of some name, or on a part of the address, whose
 * name is empty.
 *
 * @param definition the operator as it was written, or the plain value that is expected
 */
record FieldCondition(
    Subject subject,
    String name,
    DefinitionNode definition,
    MultiValueMatcher matcher,
    Function<RequestView, List<String>> values)
    implements Condition {
  FieldCondition {
    definition = definition.detached();
  }

  @Override
  public boolean matches(RequestView request) {
    return matcher.matches(values.apply(request));
  }

  @Override
  public double distance(RequestView request) {
    return matcher.distance(values.apply(request));
  }

  @Override
  public String label() {
    return name.isEmpty() ? subject.label() : subject.label() + " " + name;
  }

  @Override
  public String expected() {
    return MatchDisplay.operator(definition, this::masked);
  }

  @Override
  public String actual(RequestView request) {
    List<String> actual = values.apply(request);
    return actual.isEmpty()
        ? MatchDisplay.ABSENT
        : actual.stream().map(this::masked).collect(Collectors.joining(", "));
  }

  @Override
  public void addWords(WordSet.Builder words) {
    if (!definition.isObject() || !definition.has("absent")) {
      words.start(name).appendOperands(definition);
    }
  }

  private String masked(String value) {
    if (subject == Subject.HEADER) {
      return Secrets.maskHeader(name, value);
    }
    return subject == Subject.COOKIE || Secrets.isSecretField(name) ? Secrets.MASK : value;
  }
}

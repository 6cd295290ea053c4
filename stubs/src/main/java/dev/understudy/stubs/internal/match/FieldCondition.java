package dev.understudy.stubs.internal.match;

import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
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
  private static final Set<Subject> INDEXED =
      Set.of(Subject.HEADER, Subject.QUERY, Subject.COOKIE, Subject.FORM, Subject.HOST);

  FieldCondition {
    definition = definition.detached();
  }

  @Override
  public boolean matches(RequestView request) {
    return matcher.matches(values.apply(request));
  }

  @Override
  public List<Requirement<RequestView>> requirements() {
    if (!INDEXED.contains(subject)) {
      return List.of();
    }
    Field field =
        new Field(subject, subject == Subject.HEADER ? name.toLowerCase(Locale.ROOT) : name);
    return matcher.operands().stream()
        .flatMap(operand -> Requirement.ofAny(field, operand).stream())
        .toList();
  }

  private record Field(Subject subject, String name) implements Requirement.Selector<RequestView> {
    @Override
    public List<MatchInput> select(RequestView request) {
      List<String> texts =
          switch (subject) {
            case HEADER -> request.header(name);
            case QUERY -> request.query().getOrDefault(name, List.of());
            case COOKIE -> request.cookies().getOrDefault(name, List.of());
            case FORM -> request.form().getOrDefault(name, List.of());
            case HOST -> List.of(request.host());
            default -> throw new AssertionError(subject);
          };
      List<MatchInput> values = new ArrayList<>(texts.size());
      texts.forEach(text -> values.add(MatchInput.of(text, request.limits())));
      return values;
    }

    @Override
    public boolean needsBody() {
      return subject.isInBody();
    }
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

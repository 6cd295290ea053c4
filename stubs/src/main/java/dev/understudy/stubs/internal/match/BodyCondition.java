package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.List;

/** An item of a request's {@code bodyPatterns}. */
record BodyCondition(DefinitionNode definition, ValueMatcher matcher) implements Condition {
  BodyCondition {
    definition = definition.detached();
  }

  @Override
  public Subject subject() {
    return Subject.BODY;
  }

  @Override
  public boolean matches(RequestView request) {
    return matcher.matches(request.body());
  }

  @Override
  public List<Requirement<RequestView>> requirements() {
    return Requirement.ofAny(new WholeBody(), matcher);
  }

  private record WholeBody() implements Requirement.Selector<RequestView> {
    @Override
    public List<MatchInput> select(RequestView request) {
      return List.of(request.body());
    }

    @Override
    public boolean needsBody() {
      return true;
    }
  }

  @Override
  public double distance(RequestView request) {
    return matcher.distance(request.body());
  }

  @Override
  public String expected() {
    return MatchDisplay.operator(definition, MatchDisplay::content);
  }

  @Override
  public String actual(RequestView request) {
    MatchInput body = request.body();
    if (body.isAbsent()) {
      return MatchDisplay.ABSENT;
    }
    String hint = matches(request) ? "" : matcher.hint(body);
    String content =
        request.isMultipart() || definition.has("binaryEqualTo")
            ? "(" + body.bytes().length + " bytes)"
            : MatchDisplay.content(body.text());
    return hint.isEmpty() ? content : "(" + hint + ") " + content;
  }

  @Override
  public void addWords(WordSet.Builder words) {
    words.start("").appendOperands(definition);
  }
}

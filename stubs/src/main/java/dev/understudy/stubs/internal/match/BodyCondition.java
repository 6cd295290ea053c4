package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.Node;

/** An item of a request's {@code bodyPatterns}. */
record BodyCondition(Node definition, ValueMatcher matcher) implements Condition {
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
  public double distance(RequestView request) {
    return matcher.distance(request.body());
  }

  @Override
  public String expected() {
    return Display.operator(definition, Display::content);
  }

  @Override
  public String actual(RequestView request) {
    Value body = request.body();
    if (body.isAbsent()) {
      return Display.ABSENT;
    }
    String hint = matches(request) ? "" : matcher.hint(body);
    String content =
        request.isMultipart() || definition.has("binaryEqualTo")
            ? "(" + body.bytes().length + " bytes)"
            : Display.content(body.text());
    return hint.isEmpty() ? content : "(" + hint + ") " + content;
  }

  boolean isAbsence() {
    return !definition.has("binaryEqualTo") && Operators.name(definition).equals("absent");
  }
}

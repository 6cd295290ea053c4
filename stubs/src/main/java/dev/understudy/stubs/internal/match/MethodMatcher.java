package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pattern's {@code method}: one, {@code ANY}, {@code GET_OR_HEAD}, {@code oneOf} or {@code
 * noneOf}.
 *
 * @param excludes whether it matches every method but those listed
 */
public record MethodMatcher(String shown, List<String> listed, boolean excludes) {
  private static final MethodMatcher ANY = new MethodMatcher("ANY", List.of(), true);
  private static final MethodMatcher GET = new MethodMatcher("GET", List.of("GET"), false);
  private static final MethodMatcher POST = new MethodMatcher("POST", List.of("POST"), false);

  public static MethodMatcher compile(DefinitionNode method) {
    if (method.isObject()) {
      String key = method.allowOnly("oneOf", "noneOf").has("oneOf") ? "oneOf" : "noneOf";
      if (!method.get(key).isList()) {
        throw method.problem("expected a method, or a list of them under 'oneOf' or 'noneOf'");
      }
      List<String> listed = method.get(key).items().stream().map(DefinitionNode::text).toList();
      return new MethodMatcher(key + " " + listed, listed, key.equals("noneOf"));
    }
    String name = method.text("ANY");
    return switch (name) {
      case "ANY" -> ANY;
      case "GET_OR_HEAD" -> new MethodMatcher(name, List.of("GET", "HEAD"), false);
      case "GET" -> GET;
      case "POST" -> POST;
      default -> new MethodMatcher(name, List.of(name), false);
    };
  }

  boolean matches(String method) {
    return listed.contains(method) != excludes;
  }

  /** The one method that matches, or null if there are several. */
  public @Nullable String only() {
    return listed.size() == 1 && !excludes ? listed.get(0) : null;
  }

  /** A method that matches: the first of these that does, or else the first listed. */
  public String example(List<String> preferred) {
    return preferred.stream()
        .filter(this::matches)
        .findFirst()
        .orElse(listed.isEmpty() || excludes ? shown : listed.get(0));
  }
}

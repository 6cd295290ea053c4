package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.TextSimilarity;
import java.util.List;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * Whichever of the five URL keys a pattern has. All compare still-encoded text.
 *
 * @param key the key, or empty text if the pattern has none and any URL will do
 * @param expected the key's value
 * @param withQuery whether the query is compared too
 */
record UrlMatcher(
    String key,
    String expected,
    boolean withQuery,
    @Nullable BoundedRegex regex,
    @Nullable PathTemplate template) {
  /** If a pattern has several, the first of these counts. */
  private static final List<String> KEYS =
      List.of("url", "urlPattern", "urlPath", "urlPathPattern", "urlPathTemplate");

  static UrlMatcher compile(DefinitionNode request, Limits limits) {
    for (String key : KEYS) {
      if (request.has(key)) {
        DefinitionNode node = request.get(key);
        return new UrlMatcher(
            key,
            node.text(),
            !key.startsWith("urlPath"),
            key.endsWith("Pattern") ? OperatorCompiler.regex(node, limits) : null,
            key.endsWith("Template") ? new PathTemplate(node.text(), limits) : null);
      }
    }
    return new UrlMatcher("", "(any URL)", true, null, null);
  }

  String actual(RequestView request) {
    return withQuery ? request.url() : request.path();
  }

  boolean matches(RequestView request) {
    if (regex != null) {
      return regex.matches(actual(request));
    } else if (template != null) {
      return template.matches(request.path());
    }
    return key.isEmpty() || expected.equals(actual(request));
  }

  double distance(RequestView request) {
    if (matches(request)) {
      return 0;
    }
    if (regex != null) {
      // WireMock gives 1, which makes any other path look nearer than a pattern for this one.
      return hasPath(request)
          ? Math.max(0.001, words().build().shareMissingFrom(request.words()) / 2)
          : 1;
    }
    double distance =
        TextSimilarity.distance(template == null ? expected : template.outline(), actual(request));
    return distance == 0 ? 1 : distance;
  }

  /** Whether the request's path is one that this is for, whatever the query. */
  boolean hasPath(RequestView request) {
    String path = request.path();
    if (isExact()) {
      return path.equals(pathPrefix());
    } else if (!path.startsWith(pathPrefix())) {
      return false;
    } else if (matches(request)) {
      return true;
    }
    int mark = expected.indexOf("\\?");
    try {
      return key.equals("urlPattern")
          && mark >= 0
          && new BoundedRegex(expected.substring(0, mark), 0, request.limits()).matches(path);
    } catch (PatternSyntaxException markIsInAGroup) {
      return path.equals(pathPrefix());
    }
  }

  WordSet.Builder words() {
    return new WordSet.Builder().start(key.isEmpty() ? "" : expected);
  }

  /** The expected value, with credentials masked. */
  String shown() {
    return regex == null
        ? Secrets.maskUrl(expected)
        : MatchDisplay.regex(expected, Secrets::maskUrl);
  }

  boolean isExact() {
    return !key.isEmpty() && regex == null && template == null;
  }

  /** What every matching path starts with; for an exact URL, the whole path. */
  String pathPrefix() {
    String prefix =
        regex != null
            ? regex.literalPrefix()
            : template != null ? template.prefix() : isExact() ? expected : "";
    int mark = prefix.indexOf('?');
    return mark < 0 ? prefix : prefix.substring(0, mark);
  }
}

package dev.understudy.stubs.internal.match;

import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.Condition.Subject;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stub's compiled {@code request}. Immutable and thread-safe. A malformed body does not match;
 * matching throws only {@link LimitExceededException}.
 */
public final class RequestPattern {

  private static final int URL_WEIGHT = 10;
  private static final int METHOD_WEIGHT = 3;

  private final MethodMatcher method;
  private final UrlMatcher url;
  private final List<Condition> all;
  private final Condition[] head;
  private final Condition[] body;
  private final @Nullable String customMatcher;

  /** Made at the first miss that needs it. Threads may race to do so, which does no harm. */
  private @Nullable PatternOutline outline;

  private RequestPattern(DefinitionNode request, Limits limits) {
    this.method = MethodMatcher.compile(request.get("method"));
    this.url = UrlMatcher.compile(request, limits);
    this.all = List.copyOf(ConditionCompiler.compile(request, url.template(), limits));
    int inHead = 0;
    while (inHead < all.size() && !all.get(inHead).subject().isInBody()) {
      inHead++;
    }
    this.head = all.subList(0, inHead).toArray(new Condition[0]);
    this.body = all.subList(inHead, all.size()).toArray(new Condition[0]);
    this.customMatcher =
        request.has("customMatcher")
            ? request.get("customMatcher").get("name").text("(unnamed)")
            : null;
  }

  /**
   * Compiles a pattern, which keeps parts of the tree: do not change them afterwards. A missing
   * node matches everything.
   *
   * @throws dev.understudy.stubs.internal.json.DefinitionException if the definition is wrong
   */
  public static RequestPattern compile(DefinitionNode request, Limits limits) {
    request.allowOnly(
        "scheme",
        "host",
        "port",
        "clientIp",
        "method",
        "url",
        "urlPattern",
        "urlPath",
        "urlPathPattern",
        "urlPathTemplate",
        "pathParameters",
        "queryParameters",
        "formParameters",
        "headers",
        "cookies",
        "basicAuth",
        "basicAuthCredentials",
        "bodyPatterns",
        "multipartPatterns",
        "customMatcher");
    return new RequestPattern(request, limits);
  }

  public boolean matches(RequestView request) {
    return matchesHead(request) && matchesBody(request);
  }

  /** Whether everything but the body matches. It does not touch the body. */
  public boolean matchesHead(RequestView request) {
    return customMatcher == null
        && matchesMethod(request)
        && url.matches(request)
        && allMatch(head, request);
  }

  public boolean matchesBody(RequestView request) {
    return allMatch(body, request);
  }

  public boolean needsBody() {
    return body.length > 0;
  }

  public boolean matchesMethod(RequestView request) {
    return method.matches(request.method());
  }

  private static boolean allMatch(Condition[] conditions, RequestView request) {
    for (Condition condition : conditions) {
      if (!condition.matches(request)) {
        return false;
      }
    }
    return true;
  }

  /** The one method that matches, or null if there are several. */
  public @Nullable String method() {
    return method.only();
  }

  /** The one still-encoded path that matches, if there is only one. */
  public @Nullable String exactPath() {
    return url.isExact() ? url.pathPrefix() : null;
  }

  /**
   * A path template split at each slash, with {@code {}} for any non-empty segment; null unless
   * every variable is a whole segment.
   */
  public @Nullable List<String> templateSegments() {
    PathTemplate template = url.template();
    return template == null ? null : template.segments();
  }

  /** Text that every matching path starts with, which may be empty. */
  public String pathPrefix() {
    return url.pathPrefix();
  }

  /** What is true of every request that matches, besides its path. The cheapest come first. */
  public List<Requirement<RequestView>> requirements() {
    List<Requirement<RequestView>> found = new ArrayList<>();
    if (url.isExact() && url.withQuery()) {
      found.add(new Requirement<>(RequestLine.URL, url.expected()));
    }
    String only = method();
    if (only != null) {
      found.add(new Requirement<>(RequestLine.METHOD, only));
    }
    all.forEach(condition -> found.addAll(condition.requirements()));
    return found;
  }

  private enum RequestLine implements Requirement.Probe<RequestView> {
    URL,
    METHOD;

    @Override
    public void find(RequestView request, Consumer<Object> sink) {
      sink.accept(this == URL ? request.url() : request.method());
    }
  }

  /** The still-encoded values of a path template's variables; none without a template. */
  public Map<String, String> pathParameters(RequestView request) {
    PathTemplate template = url.template();
    return template == null ? Map.of() : template.parameters(request.path());
  }

  /** The name of the WireMock extension that the pattern asks for. Such a pattern never matches. */
  public @Nullable String customMatcher() {
    return customMatcher;
  }

  /** The method and the URL, with credentials masked. */
  public String summary() {
    return method.shown() + " " + url.shown();
  }

  /**
   * How far a request is from matching, from 0 to 1. Headers, parameters and the body count only
   * once the method, URL and address match, so this is cheap for most stubs. It never throws.
   */
  public double distance(RequestView request) {
    double sum =
        URL_WEIGHT * distanceOrMax(() -> url.distance(request))
            + (matchesMethod(request) ? 0 : METHOD_WEIGHT);
    int weights = URL_WEIGHT + METHOD_WEIGHT;
    boolean addressed = true;
    for (Subject subject : Subject.values()) {
      if (!subject.isAddress() && addressed && sum > 0) {
        return sum / weights;
      }
      addressed = subject.isAddress();
      sum += subject.weight * meanDistance(subject, request);
      weights += subject.weight;
    }
    return sum == 0 && customMatcher != null ? 0.5 : sum / weights;
  }

  /** Whether the request's path is one that this is for, whatever the query. It never throws. */
  public boolean hasPath(RequestView request) {
    return distanceOrMax(() -> url.hasPath(request) ? 0 : 1) == 0;
  }

  public PatternOutline outline() {
    PatternOutline own = outline;
    if (own == null) {
      WordSet.Builder words = url.words();
      all.forEach(condition -> condition.addWords(words));
      own = new PatternOutline(method, url, words.build());
      outline = own;
    }
    return own;
  }

  private double meanDistance(Subject subject, RequestView request) {
    double sum = 0;
    int count = 0;
    for (Condition condition : all) {
      if (condition.subject() == subject) {
        sum += distanceOrMax(() -> condition.distance(request));
        count++;
      }
    }
    return count == 0 ? 0 : sum / count;
  }

  private static double distanceOrMax(DoubleSupplier distance) {
    try {
      return distance.getAsDouble();
    } catch (LimitExceededException e) {
      return 1;
    }
  }

  /** Compares each part of the pattern with the request. It never throws. */
  public Difference difference(RequestView request) {
    List<Difference.Line> lines = new ArrayList<>();
    lines.add(line("method", method.shown(), request::method, () -> matchesMethod(request)));
    lines.add(
        line(
            url.key().isEmpty() ? "url" : url.key(),
            url.shown(),
            () -> Secrets.maskUrl(url.actual(request)),
            () -> url.matches(request)));
    for (Condition condition : all) {
      lines.add(
          line(
              condition.label(),
              condition.expected(),
              () -> condition.actual(request),
              () -> condition.matches(request)));
    }
    if (customMatcher != null) {
      lines.add(
          line(
              "custom matcher",
              customMatcher,
              () -> "(WireMock's extensions are not available)",
              () -> false));
    }
    return new Difference(distance(request), lines);
  }

  private static Difference.Line line(
      String part, String expected, Supplier<String> actual, BooleanSupplier matches) {
    try {
      return new Difference.Line(
          part,
          MatchDisplay.printable(expected),
          MatchDisplay.printable(actual.get()),
          matches.getAsBoolean());
    } catch (LimitExceededException e) {
      return new Difference.Line(
          part, MatchDisplay.printable(expected), "(" + e.getMessage() + ")", false);
    }
  }
}

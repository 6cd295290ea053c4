package dev.understudy.stubs.internal.match;

/** The little of a pattern that tells cheaply how near a request is to it. Immutable. */
public final class PatternOutline {
  private final MethodMatcher method;
  private final String pathPrefix;
  private final boolean isExact;
  private final WordSet words;

  PatternOutline(MethodMatcher method, UrlMatcher url, WordSet words) {
    this.method = method;
    // Interned, so that a scan of many stubs on one path reads one string rather than one each.
    this.pathPrefix = url.pathPrefix().intern();
    this.isExact = url.isExact();
    this.words = words;
  }

  public MethodMatcher method() {
    return method;
  }

  public boolean hasExactPath() {
    return isExact;
  }

  /** Text that every matching path starts with, which may be empty. */
  public String pathPrefix() {
    return pathPrefix;
  }

  /** How many characters are left between the common start and the common end of both paths. */
  public double pathGap(String path) {
    int shorter = Math.min(pathPrefix.length(), path.length());
    int start = 0;
    while (start < shorter && pathPrefix.charAt(start) == path.charAt(start)) {
      start++;
    }
    if (!isExact) {
      return pathPrefix.length() - start + 0.2 * (path.length() - start) / (1 + path.length());
    }
    int end = 0;
    while (start + end < shorter
        && pathPrefix.charAt(pathPrefix.length() - 1 - end)
            == path.charAt(path.length() - 1 - end)) {
      end++;
    }
    return Math.max(pathPrefix.length(), path.length()) - start - end;
  }

  /** Less than 1, so that it weighs less than one character of the path. */
  public double contentGap(RequestView request) {
    return 0.4 * missingWords(request) + (method.matches(request.method()) ? 0 : 0.4);
  }

  /**
   * The share of the pattern's words that the request lacks, from 0 to 1: a far cheaper measure
   * than {@link RequestPattern#distance}, and one that a changed nonce or time does not blur. It
   * never throws.
   */
  public double missingWords(RequestView request) {
    return words.shareMissingFrom(request.words());
  }
}

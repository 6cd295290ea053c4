package dev.understudy.stubs.internal.replay;

import dev.understudy.http.Headers;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import java.util.List;

/** Reads {@code Accept-Encoding}, by a regular expression that a stub can also hold. */
public final class AcceptedCodings {
  private AcceptedCodings() {}

  public static String regex(List<String> codings) {
    StringBuilder regex = new StringBuilder("(?i)");
    for (String coding : codings) {
      String name = WildcardMatchers.quote(coding.equals("x-gzip") ? "gzip" : coding);
      String refused = "\\s*;\\s*q=0(\\.0*)?\\s*(,|$)";
      regex
          .append("(?=.*(\\b")
          .append(name)
          .append("\\b|\\*(?!")
          .append(refused)
          .append(")))(?!.*\\b")
          .append(name)
          .append(refused)
          .append(')');
    }
    return regex + ".*";
  }

  public static boolean accepts(Headers request, List<String> codings) {
    return String.join(",", request.all("Accept-Encoding")).matches(regex(codings));
  }
}

package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Base64;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the secrets that their own form gives away, under any name and inside longer values. */
final class SecretShapes {
  /**
   * A kind of secret.
   *
   * @param name the name that keeps it, in {@link SecretNames#kept()}
   * @param marks texts of which each match holds one, since they are much quicker to look for
   * @param pattern its first group is the secret
   * @param test tells a secret from an example or a placeholder
   */
  private record Shape(String name, List<String> marks, Pattern pattern, Predicate<String> test) {
    Shape(String name, String marks, String pattern, Predicate<String> test) {
      this(name, List.of(marks.split("\\|")), Pattern.compile(pattern), test);
    }
  }

  private static final String VENDOR_PREFIXES =
      "sk_live_|sk_test_|rk_live_|whsec_|sk-proj-|sk-ant-|ghp_|gho_|ghs_|ghu_|ghr_|github_pat_"
          + "|glpat-|xoxb-|xoxp-|AIza";

  /** Between the lines of a PEM key: in plain text, in a JSON string or in an event. */
  private static final String PEM_BREAK = "(?:\\s|\\\\[rn]|data:){0,40}+";

  /** An {@code Authorization} header inside a text, up to its scheme. */
  private static final String HEADER_LINE =
      "(?i:authorization)[\\s\"'\\\\]{0,4}+[:=][\\s\"'\\\\]{0,4}+";

  private static final Shape JWT =
      new Shape("jwt", List.of("eyJ", ".ey", ".ew"), UnsignedJwt.CANDIDATE, UnsignedJwt::isSigned);

  private static final List<Shape> SHAPES =
      List.of(
          JWT,
          // In a URL: after the user, as a long token in the user's place, or as Oracle has it.
          new Shape(
              "password",
              "@",
              ":(?:\\\\?/\\\\?/(?:[^/?#:@\\s\"'<>\\\\]*+:|(?=[\\w-]{20,255}+@)(?=[^@]*\\d))"
                  + "|oracle:\\w++:\\w++\\\\?/)([^/?#\\s\"<>\\\\]+)@",
              Secrets::isLiteral),
          new Shape(
              "authorization", "earer ", "[Bb]earer ([\\w.~+/-]{16,}+=*+)", Redactor::hasDigit),
          new Shape(
              "authorization",
              "Basic ",
              HEADER_LINE + "Basic ([A-Za-z\\d+/]{8,}+=*+)",
              any -> true),
          new Shape(
              "authorization",
              "Basic ",
              "Basic ([A-Za-z\\d+/]{8,}+=*+)",
              SecretShapes::isUserAndPassword),
          new Shape(
              "authorization",
              "uthorization|UTHORIZATION",
              HEADER_LINE + "(?i:Bearer|Token|JWT|Api-?Key) ([\\w.~+/-]{6,}+=*+)",
              Redactor::hasDigit),
          new Shape(
              "privatekey",
              "PRIVATE KEY-----",
              "-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----"
                  + PEM_BREAK
                  // An encrypted key of the older kind starts with two header lines.
                  + ("(?:(?:Proc-Type|DEK-Info): [\\w,-]++" + PEM_BREAK + "){0,2}+")
                  + ("([\\w\\s+/=:\\\\]{40,}?)" + PEM_BREAK + "(?:-----END|(?![\\w\\s+/=:\\\\]))"),
              any -> true),
          // The private members of a JSON Web Key (RFC 7518, section 6).
          new Shape(
              "privatekey",
              "\"kty",
              "\"(?:[dpqk]|d[pq]|qi)\\\\?\"\\s{0,40}+:\\s{0,40}+\\\\?\"([\\w+/-]{20,}+=*+)\\\\?\"",
              any -> true),
          // A presigned URL of CloudFront, or of the older kind at S3 and Google Cloud.
          new Shape(
              "signature",
              "Key-Pair-Id=|AccessKeyId=|GoogleAccessId=",
              "(?:[?&;]|\\\\u0026)Signature=([\\w%~+/=-]{16,}+)",
              any -> true),
          new Shape(
              "apikey",
              VENDOR_PREFIXES,
              "(?<![A-Za-z0-9+_-])((?:" + VENDOR_PREFIXES + ")[\\w-]{20,255}+)(?![\\w+-])",
              Redactor::hasDigit));

  /** The name that a value stands under, in JSON, XML, a URL or a header. */
  private static final Pattern NAME_BEFORE =
      Pattern.compile("(?<![\\w-])([\\w-]++)[\\s\"'\\\\:=>]++$");

  private SecretShapes() {}

  private static boolean isUserAndPassword(String base64) {
    try {
      return new String(Base64.getDecoder().decode(base64), ISO_8859_1).matches("[!-~]+:[ -~]*");
    } catch (IllegalArgumentException aWord) {
      return false;
    }
  }

  /** Puts a stage for each shape in front of {@code out}. */
  static Scrubber chain(Redactor redactor, Scrubber out) {
    return chain(SHAPES, redactor, out);
  }

  /** For a script, in which the other shapes are as often code or public keys. */
  static Scrubber tokensOnly(Redactor redactor, Scrubber out) {
    return chain(List.of(JWT), redactor, out);
  }

  private static Scrubber chain(List<Shape> shapes, Redactor redactor, Scrubber out) {
    Scrubber first = out;
    for (int i = shapes.size() - 1; i >= 0 && redactor.readsFreeText(); i--) {
      Shape shape = shapes.get(i);
      if (redactor.names().isShape(shape.name())) {
        first = new WindowScrubber(window -> search(shape, window, redactor), first);
      }
    }
    return first;
  }

  private static WindowScrubber.Search search(Shape shape, String window, Redactor redactor) {
    if (shape.marks().stream().noneMatch(window::contains)) {
      return from -> null;
    }
    Matcher matcher = shape.pattern().matcher(window);
    return from -> next(shape, window, matcher, from, redactor);
  }

  private static WindowScrubber.@Nullable Found next(
      Shape shape, String window, Matcher matcher, int from, Redactor redactor) {
    // What introduces a secret may lie in the part that has been passed on.
    for (boolean found = matcher.find(Math.max(0, from - WindowScrubber.BEHIND));
        found;
        found = matcher.find()) {
      String secret = matcher.group(1);
      if (matcher.start(1) >= from
          && !redactor.isReplacement(secret)
          && shape.test().test(secret)
          && !isKept(window, matcher.start(), redactor.names())) {
        return new WindowScrubber.Found(
            matcher.start(1), matcher.end(1), () -> redactor.hide(secret));
      }
    }
    return null;
  }

  private static boolean isKept(String window, int start, SecretNames names) {
    if (names.kept().isEmpty()) {
      return false;
    }
    Matcher name = NAME_BEFORE.matcher(window).region(Math.max(0, start - 100), start);
    return name.find() && names.isKept(name.group(1));
  }
}

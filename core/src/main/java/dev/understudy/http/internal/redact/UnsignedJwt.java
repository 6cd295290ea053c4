package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Base64;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a recording holds a JSON Web Token: its header and claims, with the mask for a signature.
 * That grants nothing, and replay can sign it again.
 */
public final class UnsignedJwt {
  /** An opening brace in Base64url, before a quote or, where a word starts, before white space. */
  private static final String START = "(?:eyJ|(?<![a-z])e(?:yA|w[o0k]))";

  /** Finds one. The groups are its header and its claims, in Base64url. */
  public static final Pattern PATTERN =
      Pattern.compile("(" + START + "[\\w-]{8,8192}+)\\.(e[\\w-]{2,32768}+)\\." + Redactor.MASK);

  private static final Pattern SIGNED =
      Pattern.compile("(" + START + "[\\w-]++)\\.(e[\\w-]++)\\.[\\w-]++");

  /** What may be a token. It never backtracks. */
  static final Pattern CANDIDATE = Pattern.compile("(" + START + "[\\w-]*+(?:\\.[\\w-]++){0,4}+)");

  private UnsignedJwt() {}

  /** The text with the signature of each token in it masked for display. */
  static String maskSignatures(String text) {
    return !text.contains(".e")
        ? text
        : CANDIDATE
            .matcher(text)
            .replaceAll(
                token ->
                    isSigned(token.group())
                        ? token.group().replaceFirst("[^.]++$", Secrets.MASK)
                        : token.group());
  }

  static boolean isSigned(String text) {
    return of(text, UnaryOperator.identity()).isPresent();
  }

  /** Empty unless the text is a signed token. {@code scrub} takes secrets out of its claims. */
  static Optional<String> of(String text, UnaryOperator<String> scrub) {
    Matcher parts = SIGNED.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    try {
      String claims = decode(parts.group(2));
      if (!decode(parts.group(1)).contains("\"alg\"") || !claims.startsWith("{")) {
        return Optional.empty();
      }
      byte[] clean = scrub.apply(claims).getBytes(ISO_8859_1);
      return Optional.of(
          String.join(
              ".",
              parts.group(1),
              Base64.getUrlEncoder().withoutPadding().encodeToString(clean),
              Redactor.MASK));
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }

  private static String decode(String part) {
    return new String(Base64.getUrlDecoder().decode(part), ISO_8859_1);
  }
}

package dev.understudy.http.internal.text;

import java.net.IDN;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns a host name into ASCII as browsers do. The JDK follows IDNA 2003, which replaces or drops
 * four characters that IDNA 2008 keeps, and so names another host: the sharp s, the final sigma and
 * the two zero-width joiners.
 */
public final class InternationalHosts {
  private static final String KEPT = "[\u00df\u03c2\u200c\u200d]";
  private static final Pattern HAS_KEPT = Pattern.compile(KEPT);
  private static final Pattern BETWEEN_KEPT = Pattern.compile("(?:(?!" + KEPT + ").)+");

  /** Joiners belong after a combining mark, or a non-joiner after an Arabic letter. */
  private static final Pattern STRAY_JOINER =
      Pattern.compile("(?<!\\p{Mn})\u200d|(?<![\\p{Mn}\\p{IsArabic}])\u200c");

  private static final int LONGEST_LABEL = 63;

  // The parameters of Punycode (RFC 3492, section 5).
  private static final int BASE = 36;
  private static final int T_MIN = 1;
  private static final int T_MAX = 26;
  private static final int SKEW = 38;
  private static final int DAMP = 700;
  private static final int INITIAL_BIAS = 72;
  private static final int INITIAL_N = 0x80;

  private InternationalHosts() {}

  /** Returns the host in ASCII, or throws {@link IllegalArgumentException} if it is no name. */
  public static String toAscii(String host) {
    String older = IDN.toASCII(host, IDN.ALLOW_UNASSIGNED);
    String name = host.replace('\u1e9e', '\u00df');
    if (!HAS_KEPT.matcher(name).find()) {
      return older;
    }
    List<String> labels = new ArrayList<>();
    for (String label : name.split("[.\u3002\uff0e\uff61]", -1)) {
      labels.add(
          HAS_KEPT.matcher(label).find()
              ? encode(label)
              : IDN.toASCII(label, IDN.ALLOW_UNASSIGNED));
    }
    return String.join(".", labels);
  }

  private static String encode(String label) {
    String mapped =
        BETWEEN_KEPT
            .matcher(label)
            .replaceAll(run -> Matcher.quoteReplacement(normalize(run.group())));
    String encoded = "xn--" + punycode(mapped.codePoints().toArray());
    if (encoded.length() > LONGEST_LABEL || STRAY_JOINER.matcher(mapped).find()) {
      throw new IllegalArgumentException("A label is too long, or has a joiner out of place");
    }
    return encoded;
  }

  private static String normalize(String text) {
    return IDN.toUnicode(IDN.toASCII(text, IDN.ALLOW_UNASSIGNED), IDN.ALLOW_UNASSIGNED)
        .toLowerCase(Locale.ROOT);
  }

  private static String punycode(int[] points) {
    StringBuilder out = new StringBuilder();
    Arrays.stream(points).filter(point -> point < INITIAL_N).forEach(out::appendCodePoint);
    int basic = out.length();
    if (basic > 0) {
      out.append('-');
    }
    int handled = basic;
    int previous = INITIAL_N;
    int bias = INITIAL_BIAS;
    long delta = 0;
    for (int next :
        Arrays.stream(points).filter(point -> point >= INITIAL_N).distinct().sorted().toArray()) {
      delta += (long) (next - previous) * (handled + 1);
      for (int point : points) {
        if (point < next) {
          delta++;
        } else if (point == next) {
          appendNumber(out, delta, bias);
          bias = adapt(delta / (handled == basic ? DAMP : 2), ++handled);
          delta = 0;
        }
      }
      delta++;
      previous = next + 1;
    }
    return out.toString();
  }

  private static void appendNumber(StringBuilder out, long number, int bias) {
    long rest = number;
    for (int k = BASE; ; k += BASE) {
      int threshold = Math.max(T_MIN, Math.min(T_MAX, k - bias));
      long digit = rest < threshold ? rest : threshold + (rest - threshold) % (BASE - threshold);
      out.append((char) (digit < 26 ? 'a' + digit : '0' + digit - 26));
      if (rest < threshold) {
        return;
      }
      rest = (rest - threshold) / (BASE - threshold);
    }
  }

  private static int adapt(long damped, int count) {
    long delta = damped + damped / count;
    int k = 0;
    for (; delta > (BASE - T_MIN) * T_MAX / 2; k += BASE) {
      delta /= BASE - T_MIN;
    }
    return (int) (k + (BASE - T_MIN + 1) * delta / (delta + SKEW));
  }
}

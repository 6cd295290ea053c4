package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.text.TextDecoding;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Replaces the secrets in one message, and counts the replacements. Not thread-safe. */
public final class Redactor {
  /** Stands for a secret in an answer. */
  public static final String MASK = "REDACTED";

  /** A placeholder for a secret in a request. The recorder turns it into a wildcard. */
  public static final String ANY = "0UNDERSTUDY0ANY0";

  private static final Pattern USER_INFO = Pattern.compile("(//[^/?#:@\\s]*+:)([^/?#\\s]+)@");
  private static final Pattern SCHEME = Pattern.compile("[A-Za-z][\\w-]{0,30} +(?=\\S)");
  private static final Pattern TOKEN_SCHEME =
      Pattern.compile("(?i)(?:Bearer|JWT)(?: |%20|\\+)(?=\\S{16})");
  private static final Pattern SESSION_COOKIE =
      Pattern.compile("(?i)sess|sid$|token|auth|jwt|login|remember|csrf|xsrf");
  private static final int MOST_FIELDS = 1000;

  private final SecretNames names;
  private final String mask;
  private final KnownSecrets exchangeSecrets;
  private final KnownSecrets issued;
  private final boolean byValue;
  private final Set<String> fields = new TreeSet<>();
  private final Map<String, Boolean> isSecretCache = new HashMap<>();
  private long replaced;
  private boolean keepsClaims;
  private boolean inClaims;

  private Redactor(
      SecretNames names,
      String mask,
      KnownSecrets exchangeSecrets,
      KnownSecrets issued,
      boolean byValue) {
    this.names = names;
    this.mask = mask;
    this.exchangeSecrets = exchangeSecrets;
    this.issued = issued;
    this.byValue = byValue;
  }

  /**
   * For a request that is to become a matcher; {@code issued} holds the secrets of earlier answers.
   */
  public static Redactor forMatching(SecretNames names, KnownSecrets issued) {
    return new Redactor(names, ANY, KnownSecrets.first(), issued, true);
  }

  /** For a request that is to be shown; {@code issued} holds the secrets of earlier answers. */
  public static Redactor forDisplay(SecretNames names, KnownSecrets issued) {
    return new Redactor(names, MASK, KnownSecrets.first(), issued, true);
  }

  /** One that goes by names alone, so that the same input always gives the same output. */
  public static Redactor byName(SecretNames names) {
    return new Redactor(names, ANY, KnownSecrets.first(), KnownSecrets.first(), false);
  }

  /** One for {@link LogMasking}. */
  static Redactor forLog() {
    return new Redactor(
        SecretNames.DEFAULT, Secrets.MASK, KnownSecrets.first(), KnownSecrets.first(), false);
  }

  boolean isForLog() {
    return mask.equals(Secrets.MASK);
  }

  /** For the answer to the request that this one has seen. */
  public Redactor forAnswer() {
    return new Redactor(names, MASK, exchangeSecrets, issued, true);
  }

  /** Like {@link #forAnswer()}, but a JWT loses only its signature: see {@link UnsignedJwt}. */
  public Redactor forRecordedAnswer() {
    Redactor redactor = forAnswer();
    redactor.keepsClaims = true;
    return redactor;
  }

  /**
   * Whether to judge text by more than the names in its grammar. Stored digests depend on {@link
   * #byName}, which therefore does not.
   */
  boolean readsFreeText() {
    return byValue || isForLog();
  }

  /** Whether an earlier stage has been here. */
  boolean isReplacement(String text) {
    return text.contains(mask);
  }

  public SecretNames names() {
    return names;
  }

  long replaced() {
    return replaced;
  }

  /** The secret fields that it came across. */
  public Set<String> fields() {
    return fields;
  }

  boolean isField(String name) {
    if (inClaims && name.equals("auth") && !names.added().contains(name)) {
      return false; // The holder's authorities, in Spring's applications.
    }
    // A big document repeats a few names many times.
    Boolean secret = isSecretCache.get(name);
    if (secret == null) {
      secret = checkField(name);
      if (isSecretCache.size() < MOST_FIELDS && name.length() < 100) {
        isSecretCache.put(name, secret);
      }
    }
    return secret;
  }

  /** Like {@link #isField}, for a name that may be qualified, as {@code db.pin} is. */
  boolean isSetting(String name) {
    int dot = name.lastIndexOf('.');
    return isField(name) || (dot > 0 && isField(name.substring(dot + 1)));
  }

  /** Whether a field of this name stays, although it is nested in a secret one. */
  boolean sparesNested(String name) {
    return readsFreeText() && Secrets.isDescriptive(name) && !isField(name);
  }

  /** Whether a field of this name stays where {@link Secrets#isWordList} holds. */
  boolean sparesInWordList(String name) {
    return readsFreeText() && name.equals("token") && !names.added().contains(name);
  }

  private boolean checkField(String name) {
    // Bodies are scanned byte by byte, so a name outside ASCII may still be in UTF-8.
    String decoded =
        name.chars().allMatch(c -> c < 0x80)
            ? name
            : TextDecoding.strict(name.getBytes(ISO_8859_1), UTF_8).orElse(name);
    for (String spelling : name.equals(decoded) ? List.of(name) : List.of(name, decoded)) {
      if (names.isField(spelling)) {
        if (fields.size() < MOST_FIELDS) {
          fields.add(Secrets.normalize(spelling));
        }
        return true;
      }
    }
    return false;
  }

  /** Remembers a secret, and returns its replacement. */
  String hide(CharSequence secret) {
    String whole = secret.toString();
    String value = whole.substring(schemeLength(whole));
    exchangeSecrets.add(value);
    // A plain word, as in "auth": "internal", must not turn later URLs into wildcards.
    if (mask.equals(MASK) && (value.length() >= 20 || hasDigit(value))) {
      issued.add(value);
    }
    return replace(whole);
  }

  /** The replacement for a value that is not worth looking for elsewhere. */
  String replace(String value) {
    String masked = replace();
    if (!keepsClaims || inClaims) {
      return masked; // A token inside a token is masked whole.
    }
    int start = schemeLength(value);
    return value.substring(0, start)
        + UnsignedJwt.of(value.substring(start), this::claims).orElse(masked);
  }

  /** A recorded answer keeps the word before a token, since callers cut it off or send it back. */
  private int schemeLength(String value) {
    Matcher scheme = TOKEN_SCHEME.matcher(value);
    return keepsClaims && scheme.lookingAt() ? scheme.end() : 0;
  }

  /**
   * The replacement for a secret that is known from elsewhere. An ID that a cookie gave out is the
   * mask on replay, so a matcher asks for just that, and a look-up of another ID misses.
   */
  String replaceKnown(String value) {
    String masked = replace();
    return masked.equals(ANY) && issued.isId(value) ? MASK : masked;
  }

  private String claims(String json) {
    inClaims = true;
    try {
      return Scrubber.apply(json, out -> new JsonScrubber(this, 0, unnamed(out)));
    } finally {
      inClaims = false;
    }
  }

  /** The stage for key-value text. */
  Scrubber settings(SettingFinder.Syntax syntax, Scrubber out) {
    return readsFreeText() ? new WindowScrubber(new SettingFinder(this, syntax), out) : out;
  }

  /** The last stages of a chain, for the secrets that no name gives away. */
  Scrubber unnamed(Scrubber out) {
    return SecretShapes.chain(this, known(out));
  }

  /** The stage for the secrets that are known from elsewhere. */
  Scrubber known(Scrubber out) {
    return new WindowScrubber(new KnownValueFinder(this), out);
  }

  /**
   * The replacement for a JSON number. In a response it is a number, so that clients can parse it.
   */
  String hideNumber() {
    String text = replace();
    return text.equals(MASK) ? "0" : '"' + text + '"';
  }

  String replace() {
    replaced++;
    return mask;
  }

  /** The known secrets, longest first. */
  List<String> values() {
    return !byValue || !names.isOn()
        ? List.of()
        : Stream.concat(exchangeSecrets.spellings().stream(), issued.spellings().stream())
            .distinct()
            .sorted(Comparator.comparingInt(String::length).reversed())
            .toList();
  }

  static boolean hasDigit(String value) {
    return value.chars().anyMatch(Character::isDigit);
  }

  public static boolean isSessionCookie(String name) {
    return SESSION_COOKIE.matcher(name).find();
  }

  /** A URL, or a header value that may hold some. */
  public String url(String url) {
    return url(url, this::unnamed);
  }

  private String url(String url, UnaryOperator<Scrubber> lastStages) {
    if (!names.isOn()) {
      return url;
    }
    String text =
        url.indexOf('@') < 0
            ? url
            : USER_INFO.matcher(url).replaceAll(found -> "$1" + hide(found.group(2)) + "@");
    return Scrubber.apply(
        Scrubber.apply(text, out -> new PairScrubber(this, PairScrubber.Syntax.URL, out)),
        lastStages);
  }

  /** The same fields in the same order, without secrets. */
  public Headers headers(Headers headers) {
    if (!names.isOn()) {
      return headers;
    }
    List<String> values = new ArrayList<>();
    headers.forEach((name, value) -> values.add(header(name, value)));
    Headers.Builder clean = Headers.builder();
    for (int i = 0; i < values.size(); i++) {
      String name = headers.name(i);
      clean.add(name, url(values.get(i), names.isKept(name) ? this::known : this::unnamed));
    }
    return clean.build();
  }

  private String header(String name, String value) {
    if (name.equalsIgnoreCase("Cookie")) {
      return Stream.of(value.split(";", -1)).map(this::cookie).collect(Collectors.joining(";"));
    } else if (name.equalsIgnoreCase("Set-Cookie")) {
      int end = value.indexOf(';');
      return end < 0 ? cookie(value) : cookie(value.substring(0, end)) + value.substring(end);
    } else if (value.isEmpty() || !names.isHeader(name)) {
      return value.startsWith("{")
          ? Scrubber.nested(value, this, 0)
          : Scrubber.apply(value, out -> settings(SettingFinder.Syntax.EMBEDDED, out));
    }
    Matcher scheme = SCHEME.matcher(value);
    int start =
        Secrets.normalize(name).endsWith("authorization") && scheme.lookingAt() ? scheme.end() : 0;
    if (value.regionMatches(true, 0, "Basic ", 0, 6)) {
      noteBasicPassword(value.substring(start));
    }
    return value.substring(0, start) + hide(value.substring(start));
  }

  private void noteBasicPassword(String encoded) {
    try {
      String pair = new String(Base64.getDecoder().decode(encoded.trim()), ISO_8859_1);
      exchangeSecrets.add(pair.substring(pair.indexOf(':') + 1));
    } catch (IllegalArgumentException notBase64) {
      // Then there is no password to look for.
    }
  }

  private String cookie(String pair) {
    int start = pair.indexOf('=') + 1;
    String name = pair.substring(0, Math.max(0, start - 1)).trim();
    String value = pair.substring(start).trim();
    if (value.isEmpty() || value.equals("\"\"") || !names.isCookie(name)) {
      return pair;
    }
    // A preference such as theme=standard is masked here, but not searched for in bodies.
    if (isSessionCookie(name) || (value.length() >= 16 && hasDigit(value))) {
      String bare = value.replace("\"", "");
      String hidden = hide(bare);
      if (keepsClaims && hidden.equals(MASK) && !isSessionCookie(name)) {
        issued.markAsId(bare);
      }
      return pair.substring(0, start) + (hidden.contains(" ") ? '"' + hidden + '"' : hidden);
    } else if (hasDigit(value)) {
      exchangeSecrets.add(value);
    }
    return pair.substring(0, start) + replace();
  }
}

package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.PercentEncoding;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** Knows which headers and fields usually hold credentials, and masks them for display. */
public final class Secrets {
  public static final String MASK = "***";

  private static final int MOST_NESTED_URLS = 4;
  private static final Pattern PATH_PARAMETER = Pattern.compile(";([^;/=]+)=[^;/]*");
  private static final List<String> URL_HEADERS = List.of("location", "referer");

  private static final Set<String> NAMES =
      Set.of(
          "pass",
          "pwd",
          "pin",
          "otp",
          "jwt",
          "sig",
          "auth",
          "token",
          "xtoken",
          "sessionid",
          "jsessionid",
          "assertion",
          "clientassertion",
          "codeverifier",
          "csrf",
          "xsrf",
          "csrfmiddlewaretoken",
          "authenticitytoken",
          "wpnonce",
          "cvv",
          "cvc");
  private static final List<String> ENDINGS =
      List.of(
          "password",
          "passwordconfirm",
          "passwordconfirmation",
          "passwordhash",
          "passwd",
          "passphrase",
          "passcode",
          "secret",
          "secretkey",
          "secretkeybase",
          "secretstring",
          "secretbinary",
          "apikey",
          "signingkey",
          "encryptionkey",
          "masterkey",
          "accesskey",
          "privatekey",
          "subscriptionkey",
          "functionskey",
          "accesstoken",
          "refreshtoken",
          "idtoken",
          "authtoken",
          "apitoken",
          "sessiontoken",
          "securitytoken",
          "bearertoken",
          "oauthtoken",
          "privatetoken",
          "githubtoken",
          "gitlabtoken",
          "bottoken",
          "deploytoken",
          "personaltoken",
          "registrationtoken",
          "runnerstoken",
          "resettoken",
          "samlresponse",
          "csrftoken",
          "xsrftoken",
          "verificationtoken",
          "antiforgerytoken",
          "accountkey",
          "sharedaccesssignature",
          "subjecttoken",
          "authorization",
          "credential",
          "credentials",
          "amzsignature",
          "googsignature",
          "oauthsignature");

  /** An environment variable such as {@code GITHUB_TOKEN}. In other names these words say less. */
  private static final Pattern VARIABLE = Pattern.compile("[A-Z\\d_]*_(?:TOKEN|PASS|PWD)");

  /** A form asks for a new password twice. */
  private static final Pattern NUMBERED = Pattern.compile(".*pass(?:word|wd)\\d");

  private static final Pattern CURSOR = Pattern.compile(".*(page|next|continuation|lock)token");

  /** Says what a secret is or how long it lasts, which clients parse. */
  private static final Pattern DESCRIPTIVE =
      Pattern.compile("(token)?type|format|ttl|leaseduration|.*expir(y|ation|es(at|in|on)?)");

  private static final Pattern VERSION_RANGE =
      Pattern.compile(
          "[~^<>= ]*+\\d{1,4}\\.\\d{1,4}\\.(\\d{1,4}|x)(-[a-z]+[.\\d]*)?"
              + "( [-|~^<>= ]*+\\d{1,4}(\\.(\\d{1,4}|x)){0,2}(-[a-z]+[.\\d]*|-0)?){0,8}");

  private static final Pattern VALIDATION_MESSAGE =
      Pattern.compile(
          "(?i)(?=.{0,200}$)(?=.* )(?=.*\\b(?:required|blank|match|must|invalid|too \\w+)\\b)"
              + "(?:[a-z ,.()']|\\\\u2019|\\b\\d{1,3}\\b)++");
  private static final Pattern NOT_LITERAL =
      Pattern.compile(
          "(?is)true|false|yes|no|on|off|null|nil|none|~|undefined|required|optional|read|write|pass(word)?"
              + "|str(ing)?!?|int(eger)?|bool(ean)?|\\*+|\\$\\w+|\\$?[{(<].*[})>]|%\\w*%?");

  private Secrets() {}

  /** Whether a value is more than a switch, the name of a type or a placeholder. */
  static boolean isLiteral(String value) {
    return !NOT_LITERAL.matcher(value).matches();
  }

  /** Whether a field of this name, inside a secret one, only describes the secret. */
  static boolean isDescriptive(String name) {
    return DESCRIPTIVE.matcher(normalize(name)).matches();
  }

  /** Whether a {@code token} under this name is a word of a language model's answer. */
  static boolean isWordList(String name) {
    return name.endsWith("logprobs") || name.equals("logprobsResult");
  }

  /** Whether a list's item is what a form's validation says of the field, rather than its value. */
  static boolean isValidationMessage(String text) {
    return VALIDATION_MESSAGE.matcher(text).matches();
  }

  /** As in {@code "generate-password": "^1.7.0"}, where the name is a package's. */
  static boolean isVersionRange(String value) {
    return VERSION_RANGE.matcher(value).matches();
  }

  /** The name in lower case without punctuation, so that api_key, apiKey and API-Key are one. */
  public static String normalize(String name) {
    StringBuilder out = new StringBuilder(name.length());
    for (int i = 0; i < name.length(); i++) {
      if (Character.isLetterOrDigit(name.charAt(i))) {
        out.append(Character.toLowerCase(name.charAt(i)));
      }
    }
    return out.toString();
  }

  /** Whether a query, form, JSON or XML field of this name is a well-known secret. */
  public static boolean isSecretField(String name) {
    String normal = normalize(name);
    return NAMES.contains(normal)
        || ENDINGS.stream().anyMatch(normal::endsWith)
        || NUMBERED.matcher(normal).matches()
        || (VARIABLE.matcher(name).matches() && !CURSOR.matcher(normal).matches());
  }

  /** Whether a header of this name carries credentials or cookies. */
  public static boolean isSecretHeader(String name) {
    String normal = normalize(name);
    if (normal.startsWith("accesscontrol")) {
      return false;
    }
    return normal.endsWith("cookie")
        || normal.endsWith("auth")
        || (normal.endsWith("token") && !CURSOR.matcher(normal).matches())
        || isSecretField(name);
  }

  /** The value as a log may show it. */
  public static String maskHeader(String name, String value) {
    if (name.equalsIgnoreCase("Cookie")) {
      return value.replaceAll("=[^;]*", "=" + MASK);
    } else if (name.equalsIgnoreCase("Set-Cookie")) {
      return value.replaceFirst("=[^;]*", "=" + MASK);
    } else if (URL_HEADERS.stream().anyMatch(normalize(name)::endsWith)) {
      return maskUrl(value);
    } else if (!isSecretHeader(name)) {
      return value;
    }
    int space = value.indexOf(' ');
    boolean hasScheme = space > 0 && normalize(name).endsWith("authorization");
    return hasScheme ? value.substring(0, space + 1) + MASK : MASK;
  }

  /**
   * A URL or request target without its password and the values of secret parameters, also in a URL
   * that is a parameter's value. A user name without a password is taken to be a token.
   */
  public static String maskUrl(String url) {
    return UnsignedJwt.maskSignatures(maskUrl(url, 0));
  }

  private static String maskUrl(String url, int depth) {
    int fragment = url.indexOf('#');
    int end = fragment < 0 ? url.length() : fragment;
    int mark = url.indexOf('?');
    int query = mark < 0 || mark > end ? end : mark;
    return maskPathParameters(maskUserInfo(url.substring(0, query)))
        + (query == end ? "" : "?" + maskPairs(url.substring(query + 1, end), depth))
        + (fragment < 0 ? "" : "#" + maskPairs(url.substring(fragment + 1), depth));
  }

  private static String maskUserInfo(String start) {
    int slash = start.indexOf('/');
    if (!start.startsWith("//", slash)) {
      return start;
    }
    int path = start.indexOf('/', slash + 2);
    int at = start.lastIndexOf('@', path < 0 ? start.length() : path);
    if (at <= slash + 2) {
      return start;
    }
    int colon = start.indexOf(':', slash);
    boolean hasPassword = colon >= 0 && colon < at - 1;
    return start.substring(0, hasPassword ? colon + 1 : slash + 2) + MASK + start.substring(at);
  }

  /** Servlet containers put the session there: {@code /cart;jsessionid=...}. */
  private static String maskPathParameters(String path) {
    return path.indexOf(';') < 0
        ? path
        : PATH_PARAMETER
            .matcher(path)
            .replaceAll(found -> isSecretField(found.group(1)) ? ";$1=" + MASK : "$0");
  }

  /** An encoded query or form without the values of secret fields. */
  public static String maskPairs(String encoded) {
    return maskPairs(encoded, 0);
  }

  private static String maskPairs(String encoded, int depth) {
    StringJoiner out = new StringJoiner("&");
    for (String pair : encoded.split("&", -1)) {
      int equals = pair.indexOf('=');
      if (equals <= 0) {
        out.add(pair);
      } else {
        boolean secret =
            isSecretField(PercentEncoding.decodeForm(pair.substring(0, equals), UTF_8));
        out.add(
            pair.substring(0, equals + 1)
                + (secret ? MASK : maskValue(pair.substring(equals + 1), depth)));
      }
    }
    return out.toString();
  }

  /** A value may be a URL or JSON, encoded or not. It stays as written unless it holds a secret. */
  private static String maskValue(String value, int depth) {
    String plain = PercentEncoding.decode(value, UTF_8);
    boolean isJson = plain.startsWith("{") || plain.startsWith("[{");
    if (!isJson && (plain.indexOf('/') < 0 || (plain.indexOf('=') < 0 && plain.indexOf('@') < 0))) {
      return value;
    } else if (depth == MOST_NESTED_URLS) {
      return MASK;
    }
    String masked =
        maskUrl(isJson ? Scrubber.nested(plain, Redactor.forLog(), 0) : plain, depth + 1);
    if (masked.equals(plain)) {
      return value;
    }
    return plain.equals(value) ? masked : PercentEncoding.encode(masked).replace("%2A%2A%2A", MASK);
  }
}

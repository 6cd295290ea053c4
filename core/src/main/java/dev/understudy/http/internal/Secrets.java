package dev.understudy.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** Knows which headers and fields usually hold credentials, and masks them for display. */
public final class Secrets {
  public static final String MASK = "***";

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
          "cvv",
          "cvc");
  private static final List<String> ENDINGS =
      List.of(
          "password",
          "passwd",
          "passphrase",
          "secret",
          "secretkey",
          "apikey",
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
          "csrftoken",
          "xsrftoken",
          "subjecttoken",
          "authorization",
          "credential",
          "credentials",
          "amzsignature",
          "googsignature",
          "oauthsignature");

  private Secrets() {}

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
    return NAMES.contains(normal) || ENDINGS.stream().anyMatch(normal::endsWith);
  }

  /** Whether a header of this name carries credentials or cookies. */
  public static boolean isSecretHeader(String name) {
    String normal = normalize(name);
    if (normal.startsWith("accesscontrol")) {
      return false;
    }
    return normal.endsWith("cookie")
        || normal.endsWith("auth")
        || (normal.endsWith("token") && !normal.matches(".*(page|next|continuation|lock)token"))
        || isSecretField(name);
  }

  /** The value as a log may show it. */
  public static String maskHeader(String name, String value) {
    if (name.equalsIgnoreCase("Cookie")) {
      return value.replaceAll("=[^;]*", "=" + MASK);
    } else if (name.equalsIgnoreCase("Set-Cookie")) {
      return value.replaceFirst("=[^;]*", "=" + MASK);
    } else if (name.equalsIgnoreCase("Location") || name.equalsIgnoreCase("Referer")) {
      return maskUrl(value);
    } else if (!isSecretHeader(name)) {
      return value;
    }
    int space = value.indexOf(' ');
    boolean hasScheme = space > 0 && normalize(name).endsWith("authorization");
    return hasScheme ? value.substring(0, space + 1) + MASK : MASK;
  }

  /** A URL or request target without its password and the values of secret parameters. */
  public static String maskUrl(String url) {
    String text =
        url.indexOf('@') < 0
            ? url
            : url.replaceFirst("^([^/?#]*//[^/?#:]*:)[^/?#]*@", "$1" + MASK + "@");
    int query = text.indexOf('?');
    int fragment = text.indexOf('#');
    int end = fragment < 0 ? text.length() : fragment;
    String head =
        query < 0 || query > end
            ? text.substring(0, end)
            : text.substring(0, query + 1) + maskPairs(text.substring(query + 1, end));
    return fragment < 0 ? head : head + "#" + maskPairs(text.substring(fragment + 1));
  }

  /** An encoded query or form without the values of secret fields. */
  public static String maskPairs(String encoded) {
    StringJoiner out = new StringJoiner("&");
    for (String pair : encoded.split("&", -1)) {
      int equals = pair.indexOf('=');
      boolean secret =
          equals > 0 && isSecretField(Percent.decodeForm(pair.substring(0, equals), UTF_8));
      out.add(secret ? pair.substring(0, equals + 1) + MASK : pair);
    }
    return out.toString();
  }
}

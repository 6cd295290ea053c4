package dev.understudy.client.internal.auth;

import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One challenge in a {@code WWW-Authenticate} header (RFC 9110, section 11.6.1). The scheme and the
 * parameters' names are in lower case; the token is empty if there is none.
 */
public record AuthChallenge(String scheme, String token, Map<String, String> parameters) {
  private static final int MAX_CHALLENGES = 32;
  private static final int MAX_PARAMETERS = 64;

  /** The challenges of one scheme in a response, in order. */
  public static List<AuthChallenge> of(Response response, String scheme) {
    return response.headers().all("WWW-Authenticate").stream()
        .flatMap(header -> parse(header).stream())
        .filter(challenge -> challenge.scheme.equals(scheme))
        .limit(MAX_CHALLENGES)
        .toList();
  }

  /** The first token that a response gives for this scheme, if any. */
  public static @Nullable String tokenIn(Response response, String scheme) {
    return of(response, scheme).stream()
        .map(AuthChallenge::token)
        .filter(token -> !token.isEmpty())
        .findFirst()
        .orElse(null);
  }

  /**
   * Reads a header in one pass. It never fails: what is malformed is skipped up to the next comma.
   */
  public static List<AuthChallenge> parse(String header) {
    List<AuthChallenge> challenges = new ArrayList<>();
    Cursor in = new Cursor(header);
    while (in.skipSeparators()) {
      String word = in.word();
      if (word.isEmpty()) {
        in.skipItem();
      } else if (in.take('=')) {
        addParameter(challenges, word, in.value());
      } else if (challenges.size() == MAX_CHALLENGES) {
        break;
      } else {
        challenges.add(new AuthChallenge(word, in.token68(), new LinkedHashMap<>()));
      }
    }
    return challenges;
  }

  private static void addParameter(
      List<AuthChallenge> challenges, String name, @Nullable String value) {
    if (!challenges.isEmpty() && value != null) {
      Map<String, String> parameters = challenges.get(challenges.size() - 1).parameters;
      if (parameters.size() < MAX_PARAMETERS) {
        parameters.putIfAbsent(name, value);
      }
    }
  }

  boolean isSet(String flag) {
    return "true".equalsIgnoreCase(parameters.get(flag));
  }

  private static final class Cursor {
    private final String text;
    private int at;

    Cursor(String text) {
      this.text = text;
    }

    private String takeWhile(IntPredicate belongs) {
      int start = at;
      while (at < text.length() && belongs.test(text.charAt(at))) {
        at++;
      }
      return text.substring(start, at);
    }

    private void skipSpace() {
      takeWhile(c -> c == ' ' || c == '\t');
    }

    /** Whether anything follows. */
    boolean skipSeparators() {
      takeWhile(c -> c == ' ' || c == '\t' || c == ',');
      return at < text.length();
    }

    void skipItem() {
      while (at < text.length() && text.charAt(at) != ',') {
        if (text.charAt(at++) == '"') {
          restOfQuoted();
        }
      }
    }

    String word() {
      return takeWhile(c -> HttpSyntax.isTokenChar((char) c)).toLowerCase(Locale.ROOT);
    }

    boolean take(char wanted) {
      skipSpace();
      boolean found = at < text.length() && text.charAt(at) == wanted;
      at += found ? 1 : 0;
      return found;
    }

    /**
     * The token that makes up all the rest of this item, or else empty text, and nothing is
     * consumed.
     */
    String token68() {
      int start = at;
      String token =
          takeWhile(c -> c < 0x80 && (Character.isLetterOrDigit(c) || "-._~+/".indexOf(c) >= 0));
      String padding = takeWhile(c -> c == '=');
      skipSpace();
      if (!token.isEmpty() && (at == text.length() || text.charAt(at) == ',')) {
        return token + padding;
      }
      at = start;
      return "";
    }

    /** Null for a quoted string without its end. Servers leave more than tokens unquoted. */
    @Nullable String value() {
      return take('"') ? restOfQuoted() : takeWhile(c -> c != ',' && c != ' ' && c != '\t');
    }

    private @Nullable String restOfQuoted() {
      StringBuilder value = new StringBuilder();
      while (at < text.length()) {
        char c = text.charAt(at++);
        if (c == '"') {
          return value.toString();
        }
        value.append(c == '\\' && at < text.length() ? text.charAt(at++) : c);
      }
      return null;
    }
  }
}

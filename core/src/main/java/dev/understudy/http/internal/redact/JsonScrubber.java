package dev.understudy.http.internal.redact;

import java.util.HexFormat;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Replaces the values of secret fields in JSON, and in text that has JSON in it, such as an event
 * stream. Under a secret name every string and number goes, while the structure stays, and so do
 * the fields that only describe the secret.
 */
final class JsonScrubber implements Scrubber {
  private static final int MAX_DEPTH = 100_000;
  private static final int LONGEST_NAME = 256;
  private static final Set<String> HARMLESS = Set.of("true", "false", "null", "data");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)");

  private final Redactor redactor;
  private final int nesting;
  private final Scrubber out;
  private final StringBuilder token = new StringBuilder();

  /** The brackets that are open inside a secret value. */
  private final StringBuilder open = new StringBuilder();

  /** How many brackets are open inside a language model's list of words and their probabilities. */
  private int inWordList;

  private boolean inString;
  private boolean escaped;
  private boolean overflowed;
  private boolean expectsKey;
  private boolean secretFollows;
  private boolean quotedKey;
  private boolean lastQuoted;
  private boolean namedSecret;
  private boolean spared;
  private String last = "";
  private String key = "";

  JsonScrubber(Redactor redactor, int nesting, Scrubber out) {
    this.redactor = redactor;
    this.nesting = nesting;
    this.out = out;
  }

  @Override
  public void put(char c) {
    if (inString) {
      inString(c);
    } else if (c > ' ' && "{}[]:,\"()".indexOf(c) < 0) {
      hold(c);
    } else {
      endWord();
      out.put(c);
      punctuation(c);
    }
  }

  private void inString(char c) {
    // A JSON string has no raw line break. Ending it here keeps later quotes paired correctly.
    if ((c == '"' && !escaped) || (c == '\n' && !isSecret())) {
      endString();
      out.put(c);
    } else {
      escaped = c == '\\' && !escaped;
      hold(c);
    }
  }

  private void hold(char c) {
    if (token.length() < MAX_HELD) {
      token.append(c);
    } else if (!isSecret()) {
      out.put(token);
      token.setLength(0);
      token.append(c);
      overflowed = true;
    }
  }

  private boolean isSecret() {
    return open.isEmpty() ? secretFollows : !expectsKey && !spared;
  }

  private void punctuation(char c) {
    switch (c) {
      case '"' -> inString = true;
      case ':' -> {
        if (lastQuoted || !last.equals("data")) {
          key = last;
          quotedKey = lastQuoted;
          secretFollows =
              !(inWordList > 0 && redactor.sparesInWordList(key))
                  && (redactor.isField(key) || (namedSecret && isLabelled(key)));
          spared = !open.isEmpty() && redactor.sparesNested(key);
          expectsKey = false;
        }
      }
      case '{', '[' -> {
        // Under a path, as in an OpenAPI document, stands a description of that path.
        boolean isPath = key.startsWith("/") && redactor.readsFreeText();
        if (((secretFollows && quotedKey && !isPath) || !open.isEmpty())
            && open.length() < MAX_DEPTH) {
          open.append(c);
        }
        if (inWordList > 0 || Secrets.isWordList(key)) {
          inWordList++;
        }
        expectsKey = c == '{';
        spared = false;
        secretFollows = false;
      }
      case '}', ']', ',' -> {
        if (c != ',') {
          open.setLength(Math.max(0, open.length() - 1));
          inWordList = Math.max(0, inWordList - 1);
          namedSecret = false;
        }
        expectsKey = !open.isEmpty() && open.charAt(open.length() - 1) == '{';
        spared = false;
        secretFollows = false;
        key = "";
      }
      default -> {}
    }
  }

  private void endWord() {
    if (token.isEmpty()) {
      return;
    }
    String word = token.toString();
    if (isSecret() && (quotedKey || !open.isEmpty()) && !HARMLESS.contains(word)) {
      out.put(
          word.charAt(0) == '-' || Character.isDigit(word.charAt(0))
              ? redactor.hideNumber()
              : redactor.replace());
    } else {
      out.put(word);
    }
    secretFollows &= word.equals("data");
    // In an event stream, a "data:" prefix may come between a key and its value.
    remember(word, false);
  }

  private void endString() {
    String raw = token.toString();
    if (isSecret() && !(redactor.readsFreeText() && isHarmless(raw))) {
      out.put(raw.isEmpty() ? "" : secretFollows ? redactor.hide(raw) : redactor.replace(raw));
    } else if (!overflowed
        && (raw.contains("\\\"")
            || raw.startsWith("<")
            || raw.regionMatches(true, 0, "\\u003c", 0, 6))) {
      String inner = unescape(raw);
      String clean = Scrubber.nested(inner, redactor, nesting);
      out.put(clean.equals(inner) ? raw : escape(clean, raw.chars().allMatch(c -> c < 0x80)));
    } else {
      out.put(raw);
    }
    remember(raw, true);
    if (key.equalsIgnoreCase("name") || key.equalsIgnoreCase("key")) {
      namedSecret = redactor.isField(last);
    } else if (redactor.readsFreeText() && isLooseLabel(key, last)) {
      namedSecret |= redactor.isField(last);
    }
    inString = false;
    escaped = false;
    secretFollows = false;
    key = "";
  }

  private boolean isHarmless(String text) {
    return Secrets.isVersionRange(text)
        || ("[".contentEquals(open) && Secrets.isValidationMessage(text));
  }

  /**
   * Whether this member says what its sibling {@code value} is, as in a JSON Patch, a list of
   * parameters or a typed credential. A type such as "token" or "pin" mostly means something else.
   */
  private static boolean isLooseLabel(String name, String text) {
    return name.equals("path")
        || name.equalsIgnoreCase("ParameterKey")
        || name.equalsIgnoreCase("ParameterName")
        || (name.equals("type") && (text.equals("password") || text.equals("secret")));
  }

  private boolean isLabelled(String name) {
    return name.equalsIgnoreCase("value")
        || (redactor.readsFreeText() && name.equalsIgnoreCase("ParameterValue"));
  }

  private void remember(String text, boolean quoted) {
    last = text.length() > LONGEST_NAME ? "" : unescape(text);
    lastQuoted = quoted;
    overflowed = false;
    token.setLength(0);
  }

  private static String unescape(String raw) {
    return raw.indexOf('\\') < 0
        ? raw
        : ESCAPE
            .matcher(raw)
            .replaceAll(
                found -> {
                  String code = found.group(1);
                  int control = "bfnrt".indexOf(code);
                  char c =
                      code.length() > 1
                          ? (char) Integer.parseInt(code.substring(1), 16)
                          : control >= 0 ? "\b\f\n\r\t".charAt(control) : code.charAt(0);
                  return Matcher.quoteReplacement(String.valueOf(c));
                });
  }

  private static String escape(String text, boolean ascii) {
    StringBuilder raw = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') {
        raw.append('\\').append(c);
      } else if (c < ' ' || c > (ascii ? 0x7F : 0xFF)) {
        raw.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        raw.append(c);
      }
    }
    return raw.toString();
  }

  @Override
  public void end() {
    if (inString) {
      endString();
    } else {
      endWord();
    }
    out.end();
  }
}

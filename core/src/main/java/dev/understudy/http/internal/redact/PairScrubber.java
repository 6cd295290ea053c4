package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.PercentEncoding;

/** Replaces the values of secret {@code name=value} pairs. */
final class PairScrubber implements Scrubber {
  enum Syntax {
    /** A form: only {@code &} ends a value. */
    FORM,
    /** A URL or a header value: pairs follow {@code ? & # ;}. */
    URL,
    /** URLs somewhere in JSON or markup, where quotes, brackets and escapes end them. */
    EMBEDDED,
    /** Like {@link #EMBEDDED}, in a page, where {@code ;} is more likely to start a statement. */
    PAGE,
    /** Text of no known format: also pairs at the start of a word. */
    TEXT
  }

  private static final int LONGEST_NAME = 256;

  private final Redactor redactor;
  private final Syntax syntax;
  private final Scrubber out;
  private final StringBuilder name = new StringBuilder();
  private final StringBuilder value = new StringBuilder();
  private boolean inName;
  private boolean inValue;
  private boolean secret;
  private boolean inPath;
  private boolean backslash;

  PairScrubber(Redactor redactor, Syntax syntax, Scrubber out) {
    this.redactor = redactor;
    this.syntax = syntax;
    this.out = out;
    this.inName = syntax == Syntax.FORM || syntax == Syntax.TEXT;
  }

  @Override
  public void put(char c) {
    if (!inValue) {
      outside(c);
    } else if (backslash) {
      backslash = false;
      if (c == '/') {
        value.append(value.length() < MAX_HELD ? "\\/" : "");
      } else {
        endValue();
        outside('\\');
        outside(c);
      }
    } else if (c == '\\' && syntax != Syntax.FORM && syntax != Syntax.URL) {
      backslash = true;
    } else if (endsValue(c)) {
      endValue();
      outside(c);
    } else if (value.length() < MAX_HELD) {
      value.append(c);
    } else if (!secret) {
      out.put(value);
      value.setLength(0);
      inValue = false;
      outside(c);
    }
  }

  private boolean endsValue(char c) {
    if (c == '&' || syntax == Syntax.FORM) {
      return c == '&';
    }
    return c <= ' '
        || c == '#'
        || c == '"'
        || c == '<'
        || c == '>'
        || (inPath && (c == '?' || c == ';' || c == '/'))
        || (!secret && (c == '?' || c == ';'))
        || (syntax != Syntax.URL
            && (c == '\'' || c == '`' || c == ']' || (value.isEmpty() && "=${".indexOf(c) >= 0)));
  }

  private void outside(char c) {
    out.put(c);
    if (c == '=' && inName && !name.isEmpty()) {
      String field = PercentEncoding.decodeForm(name.toString(), UTF_8);
      secret =
          isSecret(field)
              && !(syntax == Syntax.PAGE
                  && inPath
                  && !Secrets.normalize(field).endsWith("sessionid"));
      inValue = true;
      inName = false;
    } else if (c == '&'
        || (syntax != Syntax.FORM
            && (c == '?' || c == '#' || c == ';' || (c <= ' ' && syntax == Syntax.TEXT)))) {
      inPath = c == ';' && !(inName && "amp".contentEquals(name));
      inName = true;
      name.setLength(0);
    } else if (c == '\\' && syntax != Syntax.FORM) {
      inName = false;
      name.setLength(0);
    } else if (inName) {
      name.append(c);
      inName =
          name.length() < LONGEST_NAME
              && (syntax == Syntax.FORM
                  || Character.isLetterOrDigit(c)
                  || "_-.%[]$".indexOf(c) >= 0);
    } else if (name.length() < 5 && name.append(c).indexOf("u0026") == 0) {
      // JSON's spelling of an ampersand.
      inName = true;
      inPath = false;
      name.setLength(0);
    }
  }

  private boolean isSecret(String field) {
    int nested = Math.max(field.lastIndexOf('['), field.lastIndexOf('.'));
    return redactor.isField(field) || (nested > 0 && redactor.isField(field.substring(nested + 1)));
  }

  private void endValue() {
    String text = value.toString();
    out.put(text.isEmpty() ? "" : secret ? redactor.hide(text) : withoutInnerSecrets(text));
    value.setLength(0);
    name.setLength(0);
    inValue = false;
  }

  /**
   * A value may be a whole URL or document, as in {@code next=%2Fa%3Ftoken%3Dx} or {@code
   * payload=%7B...}.
   */
  private String withoutInnerSecrets(String encoded) {
    if (encoded.indexOf('%') < 0 && encoded.indexOf('{') < 0) {
      return encoded;
    }
    String decoded = PercentEncoding.decodeForm(encoded, ISO_8859_1);
    String clean = Scrubber.nested(decoded, redactor, 0);
    clean = Scrubber.apply(clean, inner -> SecretShapes.chain(redactor, inner));
    if (syntax != Syntax.EMBEDDED && syntax != Syntax.PAGE) {
      clean = Scrubber.apply(clean, inner -> new PairScrubber(redactor, Syntax.EMBEDDED, inner));
    }
    // Encoders differ in what they escape, so a request's matcher leaves the whole value open.
    return clean.equals(decoded)
        ? encoded
        : clean.contains(Redactor.ANY)
            ? Redactor.ANY
            : java.net.URLEncoder.encode(clean, ISO_8859_1).replace("+", "%20");
  }

  @Override
  public void end() {
    if (inValue) {
      endValue();
    }
    if (backslash) {
      out.put('\\');
    }
    out.end();
  }
}

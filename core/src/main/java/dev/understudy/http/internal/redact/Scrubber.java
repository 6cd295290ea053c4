package dev.understudy.http.internal.redact;

import java.util.function.UnaryOperator;

/**
 * One stage in a chain that text passes through character by character. A stage holds back a
 * bounded amount, accepts malformed input, and passes on unchanged whatever is not a secret.
 */
interface Scrubber {
  /** The longest string or text node that is searched for a document inside it. */
  int MAX_HELD = 64 * 1024;

  void put(char c);

  /** No more follows: passes on what is held, and ends the next stage. */
  void end();

  default void put(CharSequence text) {
    for (int i = 0; i < text.length(); i++) {
      put(text.charAt(i));
    }
  }

  static Scrubber into(StringBuilder text) {
    return new Scrubber() {
      @Override
      public void put(char c) {
        text.append(c);
      }

      @Override
      public void put(CharSequence more) {
        text.append(more);
      }

      @Override
      public void end() {}
    };
  }

  static String apply(String text, UnaryOperator<Scrubber> chain) {
    StringBuilder result = new StringBuilder();
    Scrubber first = chain.apply(into(result));
    first.put(text);
    first.end();
    return result.toString();
  }

  /** Scrubs a document that was found inside a string or text node of another. */
  static String nested(String text, Redactor redactor, int depth) {
    if (depth > 3) {
      return text;
    }
    return apply(
        text,
        out ->
            text.stripLeading().startsWith("<")
                ? new XmlScrubber(redactor, XmlScrubber.Syntax.XML, depth + 1, out)
                : new JsonScrubber(redactor, depth + 1, out));
  }
}

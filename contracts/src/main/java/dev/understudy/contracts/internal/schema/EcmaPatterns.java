package dev.understudy.contracts.internal.schema;

import java.util.regex.Pattern;

/** Rewrites the parts of a JavaScript regular expression that Java reads differently. */
final class EcmaPatterns {
  private static final Pattern REPETITION = Pattern.compile("\\{\\d+(,\\d*)?}");

  private EcmaPatterns() {}

  static String toJava(String pattern) {
    StringBuilder out = new StringBuilder();
    boolean inClass = false;
    for (int at = 0; at < pattern.length(); at++) {
      char c = pattern.charAt(at);
      if (c == '\\' && at + 1 < pattern.length()) {
        boolean braced =
            pattern.startsWith("{", at + 2) && "pPu".indexOf(pattern.charAt(at + 1)) >= 0;
        int end = Math.max(at + 1, braced ? pattern.indexOf('}', at) : 0);
        out.append(pattern.substring(at, end + 1).replace("\\u{", "\\x{"));
        at = end;
      } else if (inClass) {
        out.append(c == '[' || c == '&' ? "\\" : "").append(c);
        inClass = c != ']';
      } else if (pattern.startsWith("[^]", at)) {
        out.append("[\\s\\S]");
        at += 2;
      } else if (c == '$') {
        out.append("\\z");
      } else {
        boolean literalBrace =
            c == '{' && !REPETITION.matcher(pattern).region(at, pattern.length()).lookingAt();
        out.append(literalBrace ? "\\" : "").append(c);
        inClass = c == '[';
      }
    }
    return out.toString();
  }
}

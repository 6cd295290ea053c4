package dev.understudy.stubs.internal.template;

import java.io.IOException;

/** The arguments that {@code formatJson} and {@code formatXml} share. */
record FormatOptions(String text, boolean pretty) {
  static FormatOptions of(HelperCall call) throws IOException {
    String text =
        (call.isBlock() ? call.fn() : call.subject instanceof CharSequence given ? given : "")
            .toString()
            .trim();
    String format = call.option("format", "pretty");
    if (text.isEmpty()) {
      throw new HelperArgumentException(call.helperName + " needs a block or a text");
    } else if (!format.equals("pretty") && !format.equals("compact")) {
      throw new HelperArgumentException("the format must be pretty or compact, not " + format);
    }
    return new FormatOptions(text, format.equals("pretty"));
  }
}

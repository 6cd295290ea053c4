package dev.understudy.http.internal.text;

import java.nio.charset.Charset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code <?xml ...?>} at the start of a document that is held as text. */
public final class XmlDeclaration {
  private static final Pattern ENCODING =
      Pattern.compile("\\uFEFF?<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([\\w.-]+)[\"']");

  private XmlDeclaration() {}

  /** The name of the charset in which the document's bytes agree with its declaration. */
  public static String encodingFor(String xml) {
    Matcher declared = ENCODING.matcher(xml);
    if (!declared.lookingAt()) {
      return "utf-8";
    }
    String name = declared.group(1);
    Charset charset = Charset.isSupported(name) ? Charset.forName(name) : null;
    if (charset == null || !charset.canEncode() || !charset.newEncoder().canEncode(xml)) {
      throw new IllegalArgumentException(
          "The XML cannot be written in its declared encoding, " + name + "; declare UTF-8");
    }
    return name.toLowerCase(Locale.ROOT);
  }
}

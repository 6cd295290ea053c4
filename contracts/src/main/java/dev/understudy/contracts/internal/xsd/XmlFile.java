package dev.understudy.contracts.internal.xsd;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.XmlParser;
import dev.understudy.stubs.internal.json.FileEncoding;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** The text of a well-formed schema or WSDL file. */
public record XmlFile(Path path, String text, Limits limits) {
  private static final Pattern DECLARATION = Pattern.compile("\\A\\s*+<\\?xml\\s[^>]*+>");
  private static final Pattern ENCODING =
      Pattern.compile("encoding\\s*+=\\s*+[\"']([A-Za-z][\\w.-]*+)");
  private static final Pattern MARKUP =
      Pattern.compile("<!--.*?-->|<!\\[CDATA\\[.*?]]>|<\\?.*?\\?>|(<[^!/?])", Pattern.DOTALL);

  /**
   * Decodes a file. Its declared encoding counts only if the bytes are not Unicode, since editors
   * save in another encoding without changing the declaration.
   */
  public static XmlFile decode(Path path, byte[] bytes, Limits limits, Consumer<String> warnings) {
    FileEncoding detected = FileEncoding.of(bytes);
    String text = detected.decode(bytes);
    if (detected.warning() != null) {
      Matcher declaration = DECLARATION.matcher(text);
      Matcher name = ENCODING.matcher(declaration.find() ? declaration.group() : "");
      if (name.find()
          && !name.group(1).toLowerCase(Locale.ROOT).matches("utf.*|(us-)?ascii")
          && Charset.isSupported(name.group(1))) {
        text = new String(bytes, Charset.forName(name.group(1)));
      } else {
        warnings.accept(path + ": " + detected.warning());
      }
    }
    // Without the declaration, the lines keep their numbers and blank ones before it do no harm.
    text =
        DECLARATION
            .matcher(text.replaceAll("\r\n?", "\n"))
            .replaceFirst(found -> found.group().replaceAll("[^\n]", ""));
    return new XmlFile(path, text, limits);
  }

  /**
   * Parses the text into a new document.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  public Document parse() {
    try {
      return XmlParser.parse(text, limits);
    } catch (BodyFormatException | LimitExceededException e) {
      throw new IllegalArgumentException(path + ": " + e.getMessage(), e);
    }
  }

  /** The root element. A schema without a target namespace takes {@code adoptedNamespace}. */
  public SourceElement root(String adoptedNamespace) {
    Element root = parse().getDocumentElement();
    List<Integer> lines = new ArrayList<>();
    int line = 1;
    int counted = 0;
    for (Matcher markup = MARKUP.matcher(text); markup.find(); ) {
      for (; counted < markup.start(); counted++) {
        line += text.charAt(counted) == '\n' ? 1 : 0;
      }
      if (markup.group(1) != null) {
        lines.add(line);
      }
    }
    return new SourceElement(
        this,
        root,
        null,
        lines.iterator(),
        root.hasAttribute("targetNamespace") ? "" : adoptedNamespace);
  }

  /** The local file that a location in this file names; empty if it is on another host. */
  public Optional<Path> locate(String location) {
    String name = location.strip().replace('\\', '/').replaceFirst("(?i)^file:(//(?=/))?", "");
    if (name.isEmpty() || name.matches("(?s)([A-Za-z][\\w+.-]+:|//).*")) {
      return Optional.empty();
    }
    try {
      Path literal = path.resolveSibling(name).normalize();
      return Optional.of(
          Files.exists(literal)
              ? literal
              : path.resolveSibling(new URI(name).getSchemeSpecificPart()).normalize());
    } catch (URISyntaxException | InvalidPathException notAUri) {
      return Optional.empty();
    }
  }
}

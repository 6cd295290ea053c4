package dev.understudy.stubs.internal.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.text.TextDecoding;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A text and its fields, in the order in which they stand. */
record ScannedText(String text, List<Field> fields, long elementOrder) {
  static final ScannedText EMPTY = new ScannedText("", List.of(), 0);

  private static ScannedText of(String text, Consumer<FieldScanner> syntax) {
    FieldScanner scanner = new FieldScanner(text);
    syntax.accept(scanner);
    return new ScannedText(text, scanner.fields(), scanner.elementOrder());
  }

  static ScannedText ofTarget(String target) {
    return of(target, FieldScanner::target);
  }

  static ScannedText ofHeader(String name, String value) {
    String place = Field.HEADER + name.toLowerCase(Locale.ROOT);
    return of(value, scanner -> scanner.add(place, name, Spelling.PLAIN, 0, value.length()));
  }

  static ScannedText ofBody(String text, MediaType type) {
    return of(
        text,
        scanner -> {
          if (type.isMultipart()) {
            type.parameter("boundary").ifPresent(scanner::multipart);
          } else if (type.isForm() && !text.matches("(?s)\\s*+[{\\[<].*")) {
            // curl labels any data as a form.
            scanner.pairs(Field.FORM, 0, text.length());
          } else {
            scanner.content("", "", 0, text.length());
          }
        });
  }

  /** A charset in which these bytes can be read and written back unchanged. */
  static Charset charsetOf(byte[] bytes, MediaType type) {
    return Stream.concat(
            TextDecoding.markedCharset(bytes).stream(),
            Stream.concat(type.charset().stream(), Stream.of(UTF_8)))
        .filter(Charset::canEncode)
        .filter(charset -> Arrays.equals(new String(bytes, charset).getBytes(charset), bytes))
        .findFirst()
        .orElse(ISO_8859_1);
  }

  /** The text with each field or piece replaced for which the function gives a spelled value. */
  String rewrite(Function<Field, @Nullable String> replacement) {
    StringBuilder out = new StringBuilder();
    int at = 0;
    for (Field field : fields) {
      String whole = replacement.apply(field);
      for (Field part : whole == null ? field.pieces() : List.of(field)) {
        String raw = whole == null ? replacement.apply(part) : whole;
        if (raw != null) {
          out.append(text, at, part.start()).append(raw);
          at = part.end();
        }
      }
    }
    return out.isEmpty() && at == 0 ? text : out.append(text, at, text.length()).toString();
  }
}

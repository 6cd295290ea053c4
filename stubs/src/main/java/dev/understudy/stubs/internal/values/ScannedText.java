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
import org.jspecify.annotations.Nullable;

/** A text and its fields, in the order in which they stand. */
record ScannedText(String text, List<Field> fields, long elementOrder) {
  static final ScannedText EMPTY = new ScannedText("", List.of(), 0);

  private static ScannedText of(String text, Consumer<FieldScanner> syntax) {
    FieldScanner scanner = new FieldScanner(text, true);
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
    return of(text, scanner -> scanner.body(type));
  }

  /** A body's fields without their pieces, which take most of a scan's time. */
  static List<Field> wholeFields(String text, MediaType type) {
    FieldScanner scanner = new FieldScanner(text, false);
    scanner.body(type);
    return scanner.fields();
  }

  /** A charset in which these bytes can be read and written back unchanged. */
  static Charset charsetOf(byte[] bytes, MediaType type) {
    return TextDecoding.markedCharset(bytes)
        .filter(marked -> survive(bytes, marked))
        .or(() -> type.charset().filter(declared -> survive(bytes, declared)))
        .orElseGet(() -> survive(bytes, UTF_8) ? UTF_8 : ISO_8859_1);
  }

  private static boolean survive(byte[] bytes, Charset charset) {
    return charset.canEncode()
        && Arrays.equals(new String(bytes, charset).getBytes(charset), bytes);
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

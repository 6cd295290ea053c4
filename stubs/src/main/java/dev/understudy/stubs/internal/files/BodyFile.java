package dev.understudy.stubs.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.json.MemoryEstimate;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.TemplateModel;
import dev.understudy.stubs.internal.template.Templates;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One version of a body file: in memory if it is small or a template, or else streamed. */
public final class BodyFile {
  private record Compiled(@Nullable Template template, Charset charset) {}

  final Path path;
  final FileStamp stamp;

  /** Estimated heap use, including its compiled template, which is made on demand. */
  final long footprint;

  private final Body body;
  private volatile @Nullable Compiled compiled;

  BodyFile(Path path, FileStamp stamp, Body body) {
    this.path = path;
    this.stamp = stamp;
    this.body = body;
    this.footprint = body.isBuffered() ? footprintOf(body) : 0;
  }

  /** Its bytes, without a media type. */
  public Body body() {
    return body;
  }

  private static long footprintOf(Body body) {
    ByteBuffer bytes = body.byteBuffer();
    long tags = 0;
    for (int braces = 0; bytes.hasRemaining(); ) {
      byte next = bytes.get();
      // In UTF-16, a zero stands between the braces.
      if (next != 0) {
        braces = next == '{' ? braces + 1 : 0;
        tags += braces == 2 ? 1 : 0;
      }
    }
    return body.length() * (tags == 0 ? 1 : 2) + tags * MemoryEstimate.TAG;
  }

  /** Its template, or null if it has nothing to fill in. */
  public @Nullable Template template(Templates templates) {
    return compile(templates).template();
  }

  /** Its bytes filled in, in the encoding that the file has. */
  public Body render(Templates templates, Supplier<TemplateModel> model) {
    Compiled text = compile(templates);
    Template template = text.template();
    return template == null
        ? body
        : Body.wrap(template.render(model.get()).getBytes(text.charset()));
  }

  static boolean isBinary(String text) {
    return text.chars().anyMatch(c -> c < '\t');
  }

  private Compiled compile(Templates templates) {
    Compiled known = compiled;
    if (known == null) {
      byte[] bytes = body.isBuffered() ? body.bytes() : new byte[0];
      Charset charset =
          TextDecoding.markedCharset(bytes)
              .orElseGet(() -> TextDecoding.strict(bytes, UTF_8).isPresent() ? UTF_8 : ISO_8859_1);
      String text = new String(bytes, charset);

      known =
          new Compiled(
              isBinary(text) || !text.contains("{{") ? null : templates.compile(text), charset);
      compiled = known;
    }
    return known;
  }
}

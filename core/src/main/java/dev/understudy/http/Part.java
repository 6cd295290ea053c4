package dev.understudy.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.text.PercentEncoding;
import java.nio.file.Path;
import java.util.Optional;

/** One immutable part of a {@link Multipart} body. */
public final class Part {
  private final Headers headers;
  private final Body body;

  private Part(Headers headers, Body body) {
    this.headers = headers;
    this.body = body;
  }

  /** Creates a part with exactly these headers, which travel as UTF-8. */
  public static Part of(Headers headers, Body body) {
    return new Part(headers, body.withContentType(headers.first("Content-Type").orElse(null)));
  }

  /** Creates a plain form field. */
  public static Part field(String name, String value) {
    return field(name, Body.text(value).withContentType(null));
  }

  /** Creates a form field with the body's media type, for JSON say. */
  public static Part field(String name, Body body) {
    return formData("name=" + quoted(name), body);
  }

  /** Creates a file upload that streams from disk. */
  public static Part file(String name, Path file) {
    return file(name, String.valueOf(file.getFileName()), Body.file(file));
  }

  /** Creates a file upload. The name travels as UTF-8, as browsers send it (RFC 7578). */
  public static Part file(String name, String fileName, Body body) {
    return formData(
        "name=" + quoted(name) + "; filename=" + quoted(fileName),
        body.withContentType(body.contentType().orElseGet(() -> MediaType.forFileName(fileName))));
  }

  private static Part formData(String parameters, Body body) {
    Headers headers = Headers.of("Content-Disposition", "form-data; " + parameters);
    return new Part(
        body.contentType().map(type -> headers.withAdded("Content-Type", type)).orElse(headers),
        body);
  }

  private static String quoted(String text) {
    return HttpSyntax.quote(text.replace("\"", "%22").replace("\r", "%0D").replace("\n", "%0A"));
  }

  /** The part's own headers. */
  public Headers headers() {
    return headers;
  }

  /** The content, with the part's media type. */
  public Body body() {
    return body;
  }

  /** The form field's name. */
  public Optional<String> name() {
    return disposition("name");
  }

  /** The file name as the sender gave it. It may hold a path: do not save under it unchecked. */
  public Optional<String> fileName() {
    return disposition("filename*")
        .map(extended -> extended.split("'", 3))
        .filter(pieces -> pieces.length == 3)
        .map(
            pieces ->
                PercentEncoding.decode(
                    pieces[2], pieces[0].equalsIgnoreCase("ISO-8859-1") ? ISO_8859_1 : UTF_8))
        .or(() -> disposition("filename"));
  }

  private Optional<String> disposition(String parameter) {
    return headers
        .first("Content-Disposition")
        .flatMap(value -> MediaType.parse(value).parameter(parameter))
        .map(text -> text.replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n"));
  }

  @Override
  public String toString() {
    return headers + "\n\n" + body;
  }
}

package dev.understudy.http;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import dev.understudy.http.internal.stream.BodyStreams;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Writes parts as one body, and reads a buffered body as parts (RFC 2046, section 5.1). */
final class MultipartFormat {
  private MultipartFormat() {}

  static Body write(Multipart multipart) {
    String boundary = "understudy-" + UUID.randomUUID();
    List<Body> pieces = new ArrayList<>();
    for (Part part : multipart.parts()) {
      StringBuilder head = new StringBuilder("--").append(boundary).append("\r\n");
      part.headers()
          .forEach((name, value) -> head.append(name).append(": ").append(value).append("\r\n"));
      pieces.addAll(List.of(Body.text(head + "\r\n"), part.body(), Body.text("\r\n")));
    }
    pieces.add(Body.text("--" + boundary + "--\r\n"));
    return BodyStreams.concat(pieces).withContentType(multipart.type() + "; boundary=" + boundary);
  }

  static Multipart read(Body body) {
    List<Part> parts = new ArrayList<>();
    MediaType type = MediaType.of(body);
    MultipartParser parser =
        new MultipartParser(
            type,
            body.limits(),
            new MultipartParser.Listener() {
              private ByteArrayOutputStream content = new ByteArrayOutputStream();
              private Headers headers = Headers.empty();

              @Override
              public void partStart(Headers headers) {
                this.headers = headers;
                content = new ByteArrayOutputStream();
              }

              @Override
              public void partData(byte[] bytes) {
                content.writeBytes(bytes);
              }

              @Override
              public void partEnd() {
                parts.add(
                    Part.of(headers, Body.wrap(content.toByteArray()).withLimits(body.limits())));
              }
            });
    parser.feed(body.byteBuffer());
    parser.end();
    StringBuilder label = new StringBuilder(type.essence());
    type.parameters()
        .forEach(
            (name, value) ->
                label.append(
                    name.equals("boundary") ? "" : "; " + name + "=" + HttpSyntax.quote(value)));
    return Multipart.of(label.toString(), parts);
  }
}

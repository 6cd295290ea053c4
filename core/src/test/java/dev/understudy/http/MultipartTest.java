package dev.understudy.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import dev.understudy.http.internal.stream.Sinks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MultipartTest {
  private static final String TYPE = "multipart/form-data; boundary=b";

  @Test
  void namesAndBytesSurviveTheRoundTrip(@TempDir Path folder) throws IOException {
    byte[] bytes = "\r\n--\0\u00ff\r\n".getBytes(ISO_8859_1);
    String name = "r\u00e9sum\u00e9 \u65e5 \"x\"\\\r\n.pdf";
    Body body =
        Body.multipart(
            Multipart.of(
                Part.field("a", ""),
                Part.file("f", name, Body.file(Files.write(folder.resolve("f"), bytes)))));
    assertThat(body.bytes()).hasSize((int) body.length());
    Multipart read = body.multipart();
    assertThat(read.part("a").orElseThrow().body().bytes()).isEmpty();
    assertThat(read.part("f").orElseThrow().fileName()).contains(name);
    assertThat(read.part("f").orElseThrow().body().bytes()).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\n"})
  void everySplitGivesTheSamePartsAndEveryByte(String lineEnd) {
    String text =
        "preamble|--b  |A: 1| folded||one|--bx|-|--b|||--b|B: 2||two||--b--|epilogue"
            .replace("|", lineEnd);
    for (int seed = 0; seed < 60; seed++) {
      StringBuilder all = new StringBuilder();
      StringBuilder parts = new StringBuilder();
      MultipartParser parser =
          new MultipartParser(
              MediaType.parse(TYPE),
              Limits.defaults(),
              new MultipartParser.Listener() {
                @Override
                public void framing(byte[] bytes) {
                  all.append(new String(bytes, UTF_8));
                }

                @Override
                public void partStart(Headers headers) {
                  parts.append('<').append(headers).append('=');
                }

                @Override
                public void partData(byte[] bytes) {
                  framing(bytes);
                  parts.append(new String(bytes, UTF_8));
                }

                @Override
                public void partEnd() {
                  parts.append('>');
                }
              });
      Sinks.drain(Chunks.of(text.getBytes(UTF_8), seed).publisher(), parser::feed).join();
      parser.end();
      assertThat(parts.toString())
          .isEqualTo("<A: 1 folded=one|--bx|-><=><B: 2=two|>".replace("|", lineEnd));
      assertThat(all.toString()).isEqualTo(text);
    }
  }

  @Test
  void anExtendedFileNameWins() {
    Part part =
        Part.of(
            Headers.of(
                "Content-Disposition",
                "form-data; filename=\"e.txt\"; filename*=UTF-8''%C3%A9.txt"),
            Body.empty());
    assertThat(part.fileName()).contains("\u00e9.txt");
  }

  @Test
  void badInputIsNamed() {
    assertThatThrownBy(Body.text("--b\r\n\r\nno end", TYPE)::multipart)
        .hasMessageContaining("closing boundary");
    assertThatThrownBy(Body.text("--b\r\nno colon\r\n\r\n\r\n--b--", TYPE)::multipart)
        .hasMessageContaining("malformed header");
    assertThatThrownBy(Body.text("x")::multipart).hasMessageContaining("not multipart");
    assertThatThrownBy(Body.text("--b\r\n\r\n\r\n".repeat(2000), TYPE)::multipart)
        .hasMessageContaining("multipart-parts limit");
    assertThatThrownBy(Body.text("--b\r\n" + "x".repeat(200_000), TYPE)::multipart)
        .hasMessageContaining("headers limit");
  }
}

package dev.understudy.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.coding.ContentCodings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodingsTest {
  private static final byte[] TEXT = "some text, ".repeat(300).getBytes(UTF_8);
  private static final List<String> GZIP = List.of("gzip");

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    }
    return out.toByteArray();
  }

  @Test
  void gzipMembersAndNamedHeadersDecodeHoweverTheyAreSplit() throws IOException {
    String member = new String(gzip(TEXT), ISO_8859_1);
    byte[] two =
        (member
                + member.substring(0, 3)
                + (char) 12
                + member.substring(4, 10)
                + "\2\0xxname\0"
                + member.substring(10))
            .getBytes(ISO_8859_1);
    for (int seed = 0; seed < 40; seed++) {
      assertThat(ContentCodings.decode(Chunks.of(two, seed), GZIP).text())
          .isEqualTo(new String(TEXT, UTF_8).repeat(2));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deflateMayBeZlibOrRaw(boolean raw) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream zip = new DeflaterOutputStream(out, new Deflater(6, raw))) {
      zip.write(TEXT);
    }
    assertThat(ContentCodings.decode(Chunks.of(out.toByteArray(), 0), List.of("deflate")).bytes())
        .isEqualTo(TEXT);
  }

  @Test
  void whatIsEncodedIsReadByTheJdk() throws IOException {
    assertThat(new GZIPInputStream(ContentCodings.encode(Chunks.of(TEXT, 500), GZIP).inputStream()))
        .hasBinaryContent(TEXT);
  }

  @Test
  void anEmptyBodyIsEmptyButACutOrDamagedOneFails() throws IOException {
    assertThat(ContentCodings.decode(Body.stream(InputStream.nullInputStream()), GZIP).bytes())
        .isEmpty();
    byte[] whole = gzip(TEXT);
    for (int length = 1; length < whole.length; length++) {
      assertThatThrownBy(
              ContentCodings.decode(Body.wrap(Arrays.copyOf(whole, length)), GZIP)::bytes)
          .hasMessageContaining("cut short");
    }
    whole[whole.length - 5]++;
    assertThatThrownBy(ContentCodings.decode(Body.wrap(whole), GZIP)::bytes)
        .hasMessageContaining("checksum");
  }

  @Test
  void aBombStopsAtTheLimit() throws IOException {
    byte[] bomb = gzip(gzip(new byte[20 << 20]));
    assertThatThrownBy(
            () -> ContentCodings.decode(bomb, List.of("gzip", "gzip"), Limits.defaults()))
        .hasMessageContaining("decompressed-body limit");
  }
}

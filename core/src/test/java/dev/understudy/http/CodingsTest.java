package dev.understudy.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.TimeUnit;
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

  /** One uncompressed meta-block and an empty last one (RFC 7932, section 9.2). */
  private static byte[] brotli(byte[] plain) {
    int header = (plain.length - 1) << 4 | 1 << 20;
    return ByteBuffer.allocate(plain.length + 4)
        .put(new byte[] {(byte) header, (byte) (header >> 8), (byte) (header >> 16)})
        .put(plain)
        .put((byte) 3)
        .array();
  }

  @Test
  void stackedCodingsDecodeAlikeStreamedBlockingAndInMemory() throws IOException {
    List<String> codings = List.of("gzip", "br", "x-gzip");
    byte[] coded = gzip(brotli(gzip(TEXT)));
    assertThat(ContentCodings.decode(Chunks.of(coded, 1), codings).bytes()).isEqualTo(TEXT);
    assertThat(ContentCodings.decode(coded, codings, Limits.defaults())).isEqualTo(TEXT);
    assertThat(BlockingDecoder.open(new ByteArrayInputStream(coded), codings))
        .hasBinaryContent(TEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "br", "unknown"})
  void whatCannotBeDecodedNamesItsCoding(String coding) throws IOException {
    List<String> codings = List.of(coding);
    byte[] cut = Arrays.copyOf(coding.equals("br") ? brotli(TEXT) : gzip(TEXT), 20);
    assertThatThrownBy(() -> ContentCodings.decode(Chunks.of(cut, 1), codings).bytes())
        .isInstanceOf(BodyFormatException.class)
        .hasMessageContaining(coding);
    assertThatThrownBy(() -> ContentCodings.decode(cut, codings, Limits.defaults()))
        .isInstanceOf(BodyFormatException.class)
        .hasMessageContaining(coding);
    assertThatThrownBy(
            () -> BlockingDecoder.open(new ByteArrayInputStream(cut), codings).readAllBytes())
        .isInstanceOf(UnreadableBodyException.class)
        .hasMessageContaining(coding);
  }

  @Test
  void brotliPassesOnItsSourcesFailureAndClosesAnUnreadSource() throws Exception {
    SubmissionPublisher<ByteBuffer> broken = new SubmissionPublisher<>(Runnable::run, 1);
    broken.closeExceptionally(new ConnectionLostException("cut", null));
    assertThatThrownBy(ContentCodings.decode(Body.stream(broken), List.of("br"))::bytes)
        .isInstanceOf(ConnectionLostException.class);

    CountDownLatch closed = new CountDownLatch(1);
    InputStream unread =
        new ByteArrayInputStream(brotli(new byte[60_000])) {
          @Override
          public void close() {
            closed.countDown();
          }
        };
    ContentCodings.decode(Body.stream(unread), List.of("br")).close();
    assertThat(closed.await(30, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void aBombStopsAtTheLimit() throws IOException {
    byte[] bomb = gzip(gzip(new byte[20 << 20]));
    assertThatThrownBy(
            () -> ContentCodings.decode(bomb, List.of("gzip", "gzip"), Limits.defaults()))
        .hasMessageContaining("decompressed-body limit");
  }
}

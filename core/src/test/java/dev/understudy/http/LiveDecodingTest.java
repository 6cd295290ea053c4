package dev.understudy.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.BrotliOutputStream;
import com.github.luben.zstd.ZstdOutputStream;
import dev.understudy.http.internal.coding.ContentCodings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.SubmissionPublisher;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class LiveDecodingTest {
  private final ByteArrayOutputStream coded = new ByteArrayOutputStream();

  private OutputStream encoder(String coding) throws IOException {
    assumeTrue(
        coding.equals("zstd") || Brotli4jLoader.isAvailable(),
        "Brotli4j has no code for this system");
    return coding.equals("zstd") ? new ZstdOutputStream(coded) : new BrotliOutputStream(coded);
  }

  @ParameterizedTest
  @ValueSource(strings = {"br", "zstd"})
  void eachFlushedEventArrivesBeforeTheNextIsSent(String coding) throws IOException {
    try (SubmissionPublisher<ByteBuffer> wire = new SubmissionPublisher<>(Runnable::run, 8);
        OutputStream service = encoder(coding);
        InputStream caller =
            ContentCodings.decode(Body.stream(wire), List.of(coding)).inputStream()) {
      for (int i = 0; i < 3; i++) {
        byte[] event = ("data: " + i + "\n\n").getBytes(UTF_8);
        service.write(event);
        service.flush();
        wire.submit(ByteBuffer.wrap(coded.toByteArray()));
        coded.reset();
        assertThat(caller.readNBytes(event.length)).isEqualTo(event);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"br", "zstd"})
  void aBigBodyDecodesWholeAndACutOrCorruptOneFails(String coding) throws IOException {
    byte[] plain = "leek and pea ".repeat(500_000).getBytes(UTF_8);
    try (OutputStream out = encoder(coding)) {
      out.write(plain);
    }
    byte[] whole = coded.toByteArray();
    assertThat(
            Arrays.mismatch(
                ContentCodings.decode(whole, List.of(coding), Limits.defaults()), plain))
        .isEqualTo(-1);
    for (byte[] bad :
        List.of(Arrays.copyOf(whole, whole.length - 2), "not compressed".getBytes(UTF_8))) {
      assertThatThrownBy(() -> ContentCodings.decode(bad, List.of(coding), Limits.defaults()))
          .isInstanceOf(BodyFormatException.class);
    }
  }
}

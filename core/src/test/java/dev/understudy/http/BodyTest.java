package dev.understudy.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.testing.Feed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.lang.reflect.Type;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

class BodyTest {
  record Repo(String name, int stars) {}

  @Test
  void aFractionIsNeverDroppedToFitAnIntegerType() {
    for (Class<?> type :
        List.of(
            byte[].class,
            short[].class,
            int[].class,
            long[].class,
            Short[].class,
            Integer[].class,
            Long[].class)) {
      assertThat(Body.text("[2.0]").json(type)).isInstanceOf(type);
      assertThatThrownBy(() -> Body.text("[2.5]").json(type))
          .as(type.getSimpleName())
          .isInstanceOf(BodyFormatException.class)
          .hasMessageContaining("2.5 is not a whole number");
    }
    assertThat(Body.text("[2.0, 1e1]").json(int[].class)).containsExactly(2, 10);
    assertThat(Body.text("[2.5]").json(double[].class)).containsExactly(2.5);
  }

  @Test
  void aStreamIsReadOnceAndNeverByToStringOrEquals() {
    Body body = Body.stream(new ByteArrayInputStream(new byte[] {1}));
    assertThat(body).hasToString("(a stream)").isNotEqualTo(Body.bytes(new byte[] {1}));
    assertThat(body.bytes()).containsExactly(1);
    assertThatThrownBy(body::bytes).hasMessageContaining("read already");
  }

  @Test
  void closingAStreamClosesItsSourceReadOrNot() throws Exception {
    CountDownLatch reading = new CountDownLatch(1);
    CountDownLatch closed = new CountDownLatch(2);
    Supplier<InputStream> stuck =
        () ->
            new InputStream() {
              private boolean open = true;

              @Override
              public int read() {
                throw new UnsupportedOperationException();
              }

              @Override
              public int read(byte[] into, int offset, int length) throws IOException {
                reading.countDown();
                return new PipedInputStream(new PipedOutputStream()).read();
              }

              @Override
              public synchronized void close() {
                if (open) {
                  open = false;
                  closed.countDown();
                }
              }
            };
    Body.stream(stuck.get()).close();
    Body body = Body.stream(stuck.get());
    CompletableFuture<Body> all = body.buffer();
    reading.await();
    body.close();
    assertThat(closed.await(20, TimeUnit.SECONDS)).isTrue();
    assertThatThrownBy(all::join).hasMessageContaining("closed while it was being read");
  }

  @Test
  void aStreamIsHeldToItsLength() {
    assertThatThrownBy(Body.stream(new ByteArrayInputStream(new byte[3]), 4)::bytes)
        .hasMessageContaining("3 of its declared 4");
    assertThatThrownBy(Body.stream(new ByteArrayInputStream(new byte[3]), 2)::bytes)
        .hasMessageContaining("longer");
  }

  @Test
  void bufferingStopsAtTheLimit() throws Exception {
    Feed feed = new Feed();
    CompletableFuture<Body> all =
        Body.stream(feed).withLimits(Limits.defaults().with(Limit.BUFFERED_BODY, 3)).buffer();
    feed.send("abc").send("d").awaitCancel();
    assertThatThrownBy(all::join)
        .hasCauseInstanceOf(LimitExceededException.class)
        .hasMessageContaining("stream()");
  }

  @Test
  void bodiesBeingBufferedShareOneBudgetAndGiveItBack() throws Exception {
    Limits limits = Limits.defaults().with(Limit.BUFFERED_TOTAL, 150_000);
    Supplier<Body> big =
        () -> Body.stream(new ByteArrayInputStream(new byte[100_000])).withLimits(limits);
    Feed feed = new Feed();
    CompletableFuture<Body> first = Body.stream(feed).withLimits(limits).buffer();
    feed.send("x".repeat(100_000));
    assertThatThrownBy(big.get()::bytes).hasMessageContaining("buffered-total limit");
    assertThatThrownBy(BodyStreams.bufferIfWithin(big.get(), 200_000)::join)
        .hasMessageContaining("buffered-total limit");
    first.cancel(true);
    assertThat(big.get().bytes()).hasSize(100_000);
  }

  @Test
  void textIsDecodedByMarkThenCharsetThenUtf8() {
    assertThat(
            Body.bytes("\ufeff\u00e9".getBytes(java.nio.charset.StandardCharsets.UTF_16LE))
                .withContentType("text/plain; charset=latin1")
                .text())
        .isEqualTo("\u00e9");
    assertThat(
            Body.bytes(new byte[] {(byte) 0xE9})
                .withContentType("text/plain;CHARSET=\"ISO-8859-1\"")
                .text())
        .isEqualTo("\u00e9");
    assertThat(Body.text("\u00e9").withContentType("text/plain; charset=nonsense").text())
        .isEqualTo("\u00e9");
  }

  @Test
  void jsonIsReadAsAClassOrGenericTypeAndAMisfitIsNamed() {
    assertThat(
            Body.text("[{\"name\":\"a\",\"stars\":1,\"more\":2}]")
                .json(new JsonType<List<Repo>>() {}))
        .containsExactly(new Repo("a", 1));
    assertThat(Body.json(new Repo("a", 1)).json(Object.class))
        .isEqualTo(Map.of("name", "a", "stars", 1));
    for (String misfit : List.of("{\"stars\":\"many\"}", "", "null", "{} {}", "<html>")) {
      assertThatThrownBy(() -> Body.text(misfit).json(Repo.class))
          .isInstanceOf(BodyFormatException.class)
          .hasMessageContaining("Repo");
    }
  }

  @Test
  void nestingAndFieldsAreBounded() {
    assertThatThrownBy(() -> Body.text("[".repeat(100_000)).json(Object.class))
        .hasMessageContaining("nesting limit of 500");
    assertThatThrownBy(Body.text("<a>".repeat(100_000))::xml)
        .hasMessageContaining("nesting limit of 500");
    assertThatThrownBy(Body.text("a&".repeat(100_000))::form)
        .hasMessageContaining("form-fields limit");
  }

  @Test
  void xmlLoadsNoExternalEntityAndCannotExplode(@TempDir Path folder) throws IOException {
    URI secret = Files.writeString(folder.resolve("secret"), "hunter2").toUri();
    Document document =
        Body.text(
                "<!DOCTYPE a SYSTEM '"
                    + secret
                    + "' [<!ENTITY e SYSTEM '"
                    + secret
                    + "'>]><a>[&e;]</a>")
            .xml();
    assertThat(document.getDocumentElement().getTextContent()).isEqualTo("[]");
    String laughs =
        IntStream.range(1, 10)
            .mapToObj(i -> "<!ENTITY e" + i + " '" + ("&e" + (i - 1) + ";").repeat(10) + "'>")
            .collect(Collectors.joining());
    assertThatThrownBy(Body.text("<!DOCTYPE a [<!ENTITY e0 'ha'>" + laughs + "]><a>&e9;</a>")::xml)
        .isInstanceOf(BodyFormatException.class);
  }

  @Test
  void xmlKeepsItsTextAcrossEncodings() {
    Document document =
        Body.bytes("<?xml version='1.0' encoding='ISO-8859-1'?><a>\u00e9</a>".getBytes(ISO_8859_1))
            .xml();
    assertThat(Body.xml(document).xml().getDocumentElement().getTextContent()).isEqualTo("\u00e9");
  }

  @Test
  void aFileIsRepeatableAndSavingReportsProgress(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), "x".repeat(200_000) + "end");
    assertThat(Body.file(file, 200_000, 3).text()).isEqualTo("end");
    AtomicLong progress = new AtomicLong();
    Body body = Body.file(file);
    assertThat(body.saveTo(folder.resolve("b"), progress::set).join())
        .hasBinaryContent(body.bytes());
    assertThat(progress).hasValue(200_003);
    assertThat(body.contentType()).contains("application/json");
    assertThatThrownBy(() -> Body.file(folder.resolve("missing"))).hasMessageContaining("missing");
  }

  @Test
  void aFailedSaveLeavesTheOldFile(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("a"), "old");
    Feed feed = new Feed();
    CompletableFuture<Path> saved = Body.stream(feed).saveTo(file);
    feed.send("new").fail(new IllegalStateException("cut"));
    assertThatThrownBy(saved::join).hasMessageContaining("cut");
    assertThat(folder.toFile().list()).containsExactly("a");
    assertThat(file).hasContent("old");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 99, 100, 101})
  void lookingAheadLosesNothing(int most) {
    byte[] bytes = new byte[100];
    new Random(most).nextBytes(bytes);
    Body body = BodyStreams.bufferIfWithin(Chunks.of(bytes, 7), most).join();
    assertThat(body.isBuffered()).isEqualTo(most >= 100);
    assertThat(body.bytes()).isEqualTo(bytes);
  }

  @Test
  void aBodyIsReadByTheJsonCodecItWasGiven() {
    JsonCodec echo =
        new JsonCodec() {
          @Override
          public Object read(String json, Type type) {
            return json + " as " + type.getTypeName();
          }

          @Override
          public byte[] write(Object value) {
            throw new UnsupportedOperationException();
          }
        };
    assertThat(Body.text("[1]").withJsonCodec(echo).json(String.class))
        .isEqualTo("[1] as java.lang.String");
  }

  @Test
  void eachByteBufferIsReadOnlyAndStartsAtTheBeginning() {
    Body body = Body.text("abc");
    assertThat(body.byteBuffer().isReadOnly()).isTrue();
    assertThat(body.byteBuffer().get()).isEqualTo((byte) 'a');
    assertThat(UTF_8.decode(body.byteBuffer()).toString()).isEqualTo("abc");
  }
}

package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.post;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Request;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** S3's chunk framing, whose signatures are new in each call. */
class ChunkedUploadTest extends ValueRig {
  private static Request upload(String framed) {
    return post("/bucket/key", "text/plain", framed)
        .withHeader("X-Amz-Content-Sha256", "STREAMING-AWS4-HMAC-SHA256-PAYLOAD");
  }

  @Test
  void neitherSignaturesNorChunkSizesCount() {
    record(upload("5;chunk-signature=aa\r\nhello\r\n0;chunk-signature=bb\r\n\r\n"), "{}");

    text(upload("2;chunk-signature=cc\r\nhe\r\n3;chunk-signature=dd\r\nllo\r\n0\r\n\r\n"));
    text(
        upload("5\r\nhello\r\n0\r\nx-amz-checksum-crc32:NhCmhg==\r\n\r\n")
            .withHeader("Content-Encoding", "aws-chunked"));
    miss(upload("5;chunk-signature=aa\r\njello\r\n0;chunk-signature=bb\r\n\r\n"));
  }

  @Test
  void aStubThatSomebodyWroteSeesTheFraming() throws IOException {
    Files.writeString(
        Files.createDirectory(folder.resolve("mappings")).resolve("put.json"),
        q("{'request':{'bodyPatterns':[{'contains':'chunk-signature'}]},'response':{}}"));

    text(upload("5;chunk-signature=aa\r\nhello\r\n0;chunk-signature=bb\r\n\r\n"));
  }

  @Test
  void valuesInsideTheFramingMayChange() {
    record(upload("24\r\n" + A + "\r\n0\r\n\r\n"), q("{'id':'%s'}", A));

    assertThat(text(upload("24\r\n" + X + "\r\n0\r\n\r\n"))).contains(X);
  }

  @Test
  void brokenFramingMatchesOnlyItself() {
    record(upload("9\r\nhello"), "{}");

    text(upload("9\r\nhello"));
    miss(upload("8\r\nhello"));
  }
}

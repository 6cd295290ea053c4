package dev.understudy.stubs.internal.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.ScrubbingStream;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.AwsChunkedStream;
import dev.understudy.stubs.internal.match.ContentDecoding;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a request body that a stub cannot hold: by the SHA-256 of its decoded bytes without
 * secret fields, and of a multipart body part by part. Stubs store the result, so how it is
 * computed belongs to the stored format.
 */
public final class RequestDigest {
  private static final int SMALL_PART = 256 * 1024;

  private static final int DEEPEST = 4;

  private RequestDigest() {}

  /** From format {@code version2} on, nested boundaries and S3's chunk framing do not count. */
  public static String of(
      Request request, SpooledBody body, Collection<String> ignoredFields, boolean version2)
      throws IOException {
    MediaType type = MediaType.of(request.body());
    MessageDigest digest = Sha256.start();
    try (InputStream in =
            version2 && AwsChunkedStream.isFramed(request.headers(), body.head())
                ? ContentDecoding.open(body.open(), request.headers(), body.head())
                : BlockingDecoder.open(body.open(), ContentCodings.of(request.headers()));
        OutputStream out =
            type.isMultipart()
                ? new Parts(type, request.url(), digest, version2 ? DEEPEST : 0)
                : new DigestOutputStream(OutputStream.nullOutputStream(), digest)) {
      if (ignoredFields.isEmpty()) {
        in.transferTo(out);
      } else {
        ScrubbingStream.copy(in, type, Redactor.byName(SecretNames.only(ignoredFields)), out);
      }
    } catch (UnreadableBodyException | BodyFormatException | LimitExceededException e) {
      return body.hash();
    }
    return Sha256.finish(digest);
  }

  private static final class Parts extends OutputStream implements MultipartParser.Listener {
    private final MultipartParser parser;
    private final Url url;
    private final MessageDigest whole;
    private final MessageDigest part = Sha256.start();
    private final ByteArrayOutputStream start = new ByteArrayOutputStream();
    private Headers headers = Headers.empty();

    private final int depthLeft;
    private @Nullable Parts nested;

    Parts(MediaType type, Url url, MessageDigest whole, int depthLeft) {
      this.depthLeft = depthLeft;
      this.parser = new MultipartParser(type, Limits.defaults(), this);
      this.url = url;
      this.whole = whole;
    }

    @Override
    public void write(int b) {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      parser.feed(ByteBuffer.wrap(bytes, offset, length));
    }

    @Override
    public void partStart(Headers headers) {
      this.headers = headers;
      start.reset();
      MediaType type = MediaType.parse(headers.first("Content-Type").orElse(""));
      nested =
          depthLeft > 0 && type.isMultipart() ? new Parts(type, url, part, depthLeft - 1) : null;
    }

    @Override
    public void partData(byte[] bytes) {
      if (nested != null) {
        nested.write(bytes, 0, bytes.length);
        return;
      }
      part.update(bytes);
      if (start.size() <= SMALL_PART) {
        start.writeBytes(bytes);
      }
    }

    /** Small XML counts by its matcher, which leaves out fresh message and content IDs. */
    @Override
    public void partEnd() {
      if (nested != null) {
        nested.close();
      }
      String hash = Sha256.finish(part);
      MediaType type = MediaType.parse(headers.first("Content-Type").orElse(""));
      Object content =
          type.isXml() && start.size() <= SMALL_PART
              ? BodyPatterns.of(start.toByteArray(), type, url)
              : hash;
      Part named = Part.of(headers, Body.empty());
      whole.update(
          Json.write(List.of(named.name().orElse(""), named.fileName().orElse(""), content))
              .getBytes(UTF_8));
    }

    @Override
    public void close() {
      parser.end();
    }
  }
}

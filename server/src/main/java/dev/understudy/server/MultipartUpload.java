package dev.understudy.server;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import dev.understudy.http.internal.stream.Sinks;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Parses a multipart body once, and owns the temporary files of its large parts. */
final class MultipartUpload implements MultipartParser.Listener {
  private static final int IN_MEMORY = 1024 * 1024;

  private final Body body;
  private final long maxBytes;
  private final List<Part> parts = new ArrayList<>();
  private final List<Path> files = new ArrayList<>();
  private final ByteArrayOutputStream memory = new ByteArrayOutputStream();
  private @Nullable CompletableFuture<Multipart> result;
  private Headers headers = Headers.empty();
  private @Nullable OutputStream file;
  private long received;
  private long held;
  private boolean discarded;

  MultipartUpload(Body body, long maxBytes) {
    this.body = body;
    this.maxBytes = maxBytes;
  }

  static StatusException tooLarge(long maxBytes) {
    return new StatusException(413, "The upload is over the limit of " + maxBytes + " bytes");
  }

  synchronized CompletableFuture<Multipart> parts() {
    if (result == null) {
      MediaType type = MediaType.of(body);
      MultipartParser parser = new MultipartParser(type, body.limits(), this);
      result =
          Sinks.drain(body.publisher(), piece -> feed(parser, piece))
              .thenApply(none -> finish(parser, type));
    }
    return result.copy();
  }

  private synchronized void feed(MultipartParser parser, ByteBuffer piece) {
    checkWanted();
    received += piece.remaining();
    if (received > maxBytes) {
      throw tooLarge(maxBytes);
    }
    parser.feed(piece.duplicate());
  }

  private synchronized Multipart finish(MultipartParser parser, MediaType type) {
    checkWanted();
    parser.end();
    return Multipart.of(type.essence(), parts);
  }

  private void checkWanted() {
    if (discarded) {
      throw new CancellationException("The call has ended");
    }
  }

  @Override
  public void partStart(Headers partHeaders) {
    headers = partHeaders;
    for (int i = 0; i < headers.size(); i++) {
      held += headers.name(i).length() + headers.value(i).length();
    }
    body.limits().check(Limit.BUFFERED_BODY, held - IN_MEMORY, "The size of the parts' headers");
  }

  @Override
  public void partData(byte[] bytes) {
    try {
      if (file == null
          && held + memory.size() + bytes.length > IN_MEMORY
          && memory.size() + bytes.length > 1024) {
        Path path = Files.createTempFile("understudy-upload-", ".part");
        files.add(path);
        file = Files.newOutputStream(path);
        memory.writeTo(file);
        memory.reset();
      }
      (file == null ? memory : file).write(bytes);
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  @Override
  public void partEnd() {
    Body content;
    if (file == null) {
      held += memory.size();
      content = Body.wrap(memory.toByteArray());
      memory.reset();
    } else {
      try {
        file.close();
      } catch (IOException e) {
        throw unwritable(e);
      }
      file = null;
      content = Body.file(files.get(files.size() - 1));
    }
    parts.add(Part.of(headers, content.withLimits(body.limits())));
  }

  private static UncheckedIOException unwritable(IOException cause) {
    return new UncheckedIOException(
        "An upload cannot be written to the temporary folder (java.io.tmpdir)", cause);
  }

  void discard() {
    if (Threads.onIoThread()) {
      Threads.workers().execute(this::delete);
    } else {
      delete();
    }
  }

  private synchronized void delete() {
    discarded = true;
    if (file != null) {
      attempt(file);
    }
    files.forEach(path -> attempt(() -> Files.deleteIfExists(path)));
  }

  private static void attempt(Closeable step) {
    try {
      step.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(Uploads.class)
          .warn("An upload's temporary file cannot be removed", e);
    }
  }
}

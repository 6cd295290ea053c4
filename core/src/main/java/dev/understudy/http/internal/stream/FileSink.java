package dev.understudy.http.internal.stream;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Streams bytes into a hidden file beside the destination, which it replaces once whole. */
public final class FileSink {
  private final Path destination;
  private final Path partial;
  private @Nullable FileChannel channel;
  private boolean closed;

  private FileSink(Path destination) {
    this.destination = destination;
    this.partial = destination.toAbsolutePath().resolveSibling("." + UUID.randomUUID() + ".part");
  }

  public static CompletableFuture<Path> save(
      Flow.Publisher<ByteBuffer> source, Path file, LongConsumer progress) {
    FileSink sink = new FileSink(file);
    CompletableFuture<?> written = Sinks.drain(source, piece -> progress.accept(sink.write(piece)));
    CancellableFuture<Path> result = new CancellableFuture<>(written::completeExceptionally);
    written.whenCompleteAsync(
        (none, failure) -> {
          try {
            sink.finish(failure == null);
            if (failure == null) {
              result.succeed(file);
            } else {
              result.fail(Futures.unwrap(failure));
            }
          } catch (IOException e) {
            result.fail(
                failure == null
                    ? new UncheckedIOException("Cannot write " + file + ": " + e, e)
                    : Futures.unwrap(failure));
          }
        });
    return result;
  }

  private synchronized long write(ByteBuffer piece) throws IOException {
    if (closed) {
      throw new ClosedChannelException();
    }
    try {
      if (channel == null) {
        channel =
            FileChannel.open(partial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      }
      while (piece.hasRemaining()) {
        channel.write(piece);
      }
      return channel.position();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + destination + ": " + e, e);
    }
  }

  private synchronized void finish(boolean whole) throws IOException {
    try {
      if (whole) {
        write(ByteBuffer.allocate(0));
      }
      closed = true;
      if (channel != null) {
        channel.close();
      }
      if (whole) {
        Files.move(partial, destination, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}

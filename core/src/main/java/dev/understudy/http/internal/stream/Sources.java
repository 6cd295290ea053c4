package dev.understudy.http.internal.stream;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Publishers over memory, files and blocking streams. */
public final class Sources {
  /** The most bytes in one piece. */
  public static final int PIECE = 64 * 1024;

  /** Opens a stream, on a worker thread. */
  @FunctionalInterface
  public interface Opener {
    InputStream open() throws IOException;
  }

  private Sources() {}

  public static Flow.Publisher<ByteBuffer> bytes(byte[] bytes) {
    return subscriber ->
        new SerialSubscription<ByteBuffer>(subscriber) {
          private int at;

          @Override
          protected @Nullable ByteBuffer poll() {
            int size = Math.min(PIECE, bytes.length - at);
            at += size;
            return size == 0
                ? null
                : ByteBuffer.wrap(bytes, at - size, size).slice().asReadOnlyBuffer();
          }

          @Override
          protected boolean isExhausted() {
            return true;
          }
        }.open();
  }

  public static <T> Flow.Publisher<T> failed(Throwable failure) {
    return subscriber ->
        new SerialSubscription<T>(subscriber) {
          @Override
          protected @Nullable T poll() {
            abort(failure);
            return null;
          }

          @Override
          protected boolean isExhausted() {
            return false;
          }
        }.open();
  }

  /** Reads a stream that is open already, and closes it even if nothing is read. */
  public static Flow.Publisher<ByteBuffer> blocking(InputStream in) {
    requireNonNull(in, "stream");
    return subscriber ->
        new InputStreamSubscription(subscriber, () -> in, in, Long.MAX_VALUE).open();
  }

  /** Reads a new stream for each subscriber. */
  public static Flow.Publisher<ByteBuffer> blocking(Opener opener) {
    return blocking(opener, Long.MAX_VALUE);
  }

  /** Reads at most this many bytes of a new stream for each subscriber. */
  public static Flow.Publisher<ByteBuffer> blocking(Opener opener, long most) {
    return subscriber -> new InputStreamSubscription(subscriber, opener, null, most).open();
  }

  public static Flow.Publisher<ByteBuffer> file(Path file, long offset, long length) {
    return blocking(() -> Channels.newInputStream(FileChannel.open(file).position(offset)), length);
  }

  public static long sizeOf(Path file) {
    try {
      if (!Files.isRegularFile(file)) {
        throw new NoSuchFileException(file.toString());
      }
      return Files.size(file);
    } catch (IOException e) {
      throw new UncheckedIOException("There is no file to read at " + file, e);
    }
  }

  public static URL resource(String name) {
    ClassLoader loader =
        Objects.requireNonNullElseGet(
            Thread.currentThread().getContextClassLoader(), ClassLoader::getSystemClassLoader);
    URL url = loader.getResource(name.startsWith("/") ? name.substring(1) : name);
    if (url == null) {
      throw new IllegalArgumentException("There is no resource " + name + " on the class path");
    }
    return url;
  }

  public static long sizeOf(URL resource) {
    try {
      URLConnection connection = resource.openConnection();
      long size = connection.getContentLengthLong();
      connection.getInputStream().close();
      return size;
    } catch (IOException e) {
      throw new UncheckedIOException("The resource " + resource + " cannot be read", e);
    }
  }
}

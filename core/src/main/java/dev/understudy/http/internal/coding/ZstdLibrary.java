package dev.understudy.http.internal.coding;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finds zstd-jni. Native code cannot be relocated, so the standalone jar holds the library's own
 * jar as a resource, which gets a class loader of its own. Elsewhere it is an optional dependency.
 */
final class ZstdLibrary {
  private static final String STREAM = "com.github.luben.zstd.ZstdInputStreamNoFinalizer";

  /** RFC 9659 limits the window to 8 MiB, and with it the decoder's memory. */
  private static final int WINDOW_BITS = 23;

  private static final @Nullable Class<? extends InputStream> STREAM_CLASS = find();

  private ZstdLibrary() {}

  static boolean isPresent() {
    return STREAM_CLASS != null;
  }

  static InputStream open(InputStream coded) throws IOException {
    if (STREAM_CLASS == null) {
      throw new IOException("zstd-jni is missing");
    }
    try {
      InputStream stream = STREAM_CLASS.getConstructor(InputStream.class).newInstance(coded);
      STREAM_CLASS.getMethod("setLongMax", int.class).invoke(stream, WINDOW_BITS);
      return stream;
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new IOException("zstd-jni cannot load its native library", e);
    }
  }

  private static @Nullable Class<? extends InputStream> find() {
    try (InputStream nested = ZstdLibrary.class.getResourceAsStream("zstd-jni.jar")) {
      ClassLoader loader = ZstdLibrary.class.getClassLoader();
      if (nested != null) {
        Path jar = Files.createTempFile("understudy-zstd", ".jar");
        jar.toFile().deleteOnExit();
        Files.write(jar, nested.readAllBytes());
        loader =
            new URLClassLoader(
                new URL[] {jar.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
      }
      return Class.forName(STREAM, false, loader).asSubclass(InputStream.class);
    } catch (ClassNotFoundException | IOException unavailable) {
      return null;
    }
  }
}

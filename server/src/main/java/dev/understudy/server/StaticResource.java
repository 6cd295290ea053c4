package dev.understudy.server;

import dev.understudy.http.Body;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.Sources;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/** A file or resource that exists. The tag is strong, and has no quotes. */
record StaticResource(
    String type, long length, Optional<Instant> modified, String tag, Slices slices) {
  interface Slices {
    Flow.Publisher<ByteBuffer> of(long offset, long length);
  }

  Body slice(long offset, long count) {
    return Body.repeatable(slices.of(offset, count), count).withContentType(type);
  }

  static Optional<StaticResource> file(Path file, String name) throws IOException {
    if (!Files.isRegularFile(file)) {
      return Optional.empty();
    }
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    return Optional.of(
        new StaticResource(
            MediaType.forFileName(name),
            attributes.size(),
            Optional.of(attributes.lastModifiedTime().toInstant()),
            tag(attributes.size(), attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS)),
            (offset, length) -> Sources.file(file, offset, length)));
  }

  /** The file that the names lead to, if it is still inside the root once links are followed. */
  static Optional<StaticResource> below(Path root, List<String> names) throws IOException {
    Path file;
    try {
      file = root.resolve(String.join("/", names));
    } catch (InvalidPathException notAFileName) {
      return Optional.empty();
    }
    if (!Files.isRegularFile(file)) {
      return Optional.empty();
    }
    Path real = file.toRealPath();
    return real.startsWith(root.toRealPath())
        ? file(real, names.get(names.size() - 1))
        : Optional.empty();
  }

  static Optional<StaticResource> resource(ClassLoader loader, String root, List<String> names)
      throws IOException {
    String name = root + "/" + String.join("/", names);
    URL url = loader.getResource(name);
    if (url == null || !url.getProtocol().equals("file")) {
      return at(url, name);
    }
    // A class loader may have followed links already, so search its folders directly.
    for (URL folder : Collections.list(loader.getResources(root))) {
      Optional<StaticResource> found =
          folder.getProtocol().equals("file") ? below(path(folder), names) : Optional.empty();
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  static Optional<StaticResource> at(@Nullable URL url, String name) throws IOException {
    if (url == null) {
      return Optional.empty();
    } else if (url.getProtocol().equals("file")) {
      return file(path(url), name);
    }
    URLConnection connection = url.openConnection();
    long length;
    long checksum;
    if (connection instanceof JarURLConnection jar) {
      JarEntry entry = jar.getJarEntry();
      if (entry == null || entry.isDirectory()) {
        return Optional.empty();
      }
      length = entry.getSize();
      checksum = entry.getCrc();
    } else {
      try (CheckedInputStream in =
          new CheckedInputStream(connection.getInputStream(), new CRC32())) {
        length = in.transferTo(OutputStream.nullOutputStream());
        checksum = in.getChecksum().getValue();
      }
    }
    // No date: reproducible builds give the entries of every release the same one.
    return Optional.of(
        new StaticResource(
            MediaType.forFileName(name),
            length,
            Optional.empty(),
            tag(length, checksum),
            (offset, count) -> Sources.blocking(() -> openAt(url, offset), count)));
  }

  private static Path path(URL url) throws IOException {
    try {
      return Path.of(url.toURI());
    } catch (URISyntaxException e) {
      throw new IOException("The class path has the malformed URL " + url, e);
    }
  }

  private static String tag(long length, long version) {
    return Long.toHexString(length) + "-" + Long.toHexString(version);
  }

  private static InputStream openAt(URL url, long offset) throws IOException {
    InputStream in = url.openStream();
    try {
      in.skipNBytes(offset);
      return in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }
}

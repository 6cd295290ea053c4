package dev.understudy.stubs.internal.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/** A file's size, time and identity, compared to detect that it was written or replaced. */
public record FileStamp(long size, FileTime modified, @Nullable Object identity) {
  /** The coarsest clock of a file system in common use. */
  private static final long TICK_MILLIS = 2000;

  static FileStamp of(BasicFileAttributes file) {
    return new FileStamp(file.size(), file.lastModifiedTime(), file.fileKey());
  }

  /** The stamp of a regular file, or null if there is none. */
  static @Nullable FileStamp of(Path file) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return attributes.isRegularFile() ? of(attributes) : null;
    } catch (IOException gone) {
      return null;
    }
  }

  /** Whether another write could still leave the same stamp. */
  boolean isRecent() {
    return Math.abs(System.currentTimeMillis() - modified.toMillis()) < TICK_MILLIS;
  }
}

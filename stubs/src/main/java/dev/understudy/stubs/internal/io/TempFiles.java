package dev.understudy.stubs.internal.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Creates temporary files. */
@FunctionalInterface
public interface TempFiles {
  /** A new empty file. */
  Path newFile() throws IOException;

  /** The system's folder for temporary files. */
  static TempFiles system() {
    return () -> Files.createTempFile("understudy-", ".tmp");
  }
}

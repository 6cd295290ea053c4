package dev.understudy.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Which release of Understudy this is. */
public final class ReleaseVersion {
  private static final String VERSION = read();

  private ReleaseVersion() {}

  /** The version that the build wrote beside this class. Repackaging may have dropped it. */
  public static String version() {
    return VERSION;
  }

  private static String read() {
    try (InputStream in = ReleaseVersion.class.getResourceAsStream("version.txt")) {
      return in == null ? "unknown" : new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

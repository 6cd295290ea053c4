package dev.understudy.cli;

import java.util.Map;

/**
 * Switches off work that libraries do by default and the command has no use for. These settings are
 * JVM-wide, so only the command makes them, and a {@code -D} of the user's wins.
 */
final class LibrarySettings {
  private static final Map<String, String> SETTINGS =
      Map.of(
          // A stack trace for one buffer in 128 is about 3% of a proxied call.
          "io.netty.leakDetection.level", "disabled",
          // It makes a proxied call about 4% faster than the adaptive one does.
          "io.netty.allocator.type", "pooled",
          // The rest only load classes at the start.
          "io.netty.jfr.enabled", "false",
          "picocli.disable.closures", "true",
          "picocli.converters.excludes", "java.sql.*,java.time.*");

  private LibrarySettings() {}

  /** Call it before any of those libraries loads. */
  static void apply() {
    SETTINGS.forEach(System.getProperties()::putIfAbsent);
  }
}

package dev.understudy.cli;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.text.TextDecoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;

/** What a folder's {@code TRY.txt} suggests calling, with the server's own address filled in. */
final class SuggestedCalls {
  private static final int MOST_BYTES = 8192;

  private SuggestedCalls() {}

  static List<String> in(Path folder, String url) {
    Path file = folder.resolve("TRY.txt");
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return List.of();
    }
    try (InputStream in = Files.newInputStream(file)) {
      return ("\n"
              + TextDecoding.decodeFile(in.readNBytes(MOST_BYTES)).replace("{url}", url)
              + "\n")
          .lines()
          .toList();
    } catch (IOException e) {
      return List.of("Cannot read " + file + ": " + Futures.describe(e));
    }
  }
}

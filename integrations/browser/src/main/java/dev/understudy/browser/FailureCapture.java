package dev.understudy.browser;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Says where a failed test's page was saved. It is added to the failure, so that every report shows
 * it.
 */
final class FailureCapture extends Exception {
  private static final long serialVersionUID = 1;

  private FailureCapture(String message) {
    super(message, null, false, false);
  }

  static FailureCapture keep(
      Browser browser, Path folder, ExtensionContext test, Throwable failure) {
    // The hash tells apart the invocations of one method, and classes of one name.
    String name =
        (test.getRequiredTestClass().getSimpleName() + "." + test.getRequiredTestMethod().getName())
            .replaceAll("[^\\w.]", "_");
    String stem =
        name.substring(0, Math.min(180, name.length()))
            + "-"
            + browser.name()
            + "-"
            + Integer.toHexString(test.getUniqueId().hashCode());
    List<Path> saved = new ArrayList<>();
    String trouble = "";
    try {
      Files.createDirectories(folder);
      Optional<byte[]> picture = browser.screenshot();
      if (picture.isPresent()) {
        saved.add(Files.write(folder.resolve(stem + ".png"), picture.get()));
      }
      saved.add(
          Files.write(
              folder.resolve(stem + ".html"),
              Objects.requireNonNullElse(browser.driver().getPageSource(), "").getBytes(UTF_8)));
    } catch (IOException | RuntimeException e) {
      trouble = "; saving failed: " + e;
    }
    FailureCapture evidence = new FailureCapture("The page is saved in " + saved + trouble);
    saved.forEach(file -> test.publishReportEntry("page", file.toString()));
    failure.addSuppressed(evidence);
    return evidence;
  }
}

package dev.understudy.stubs.internal.dashboard;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;

/** The page and its files, from the jar. */
public final class DashboardAssets {
  /** Only our own files load, no string can become markup, and no other page can frame this one. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

  private static final Map<String, String> TYPES =
      Map.of("js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private DashboardAssets() {}

  public static Response page() {
    return read("index.html", "text/html").orElseThrow();
  }

  /** A script, style sheet or icon. */
  public static Optional<Response> file(String name) {
    return Optional.ofNullable(
            name.matches("[a-z-]+\\.[a-z]+")
                ? TYPES.get(name.substring(name.indexOf('.') + 1))
                : null)
        .flatMap(type -> read(name, type));
  }

  private static Optional<Response> read(String name, String type) {
    try (InputStream in = DashboardAssets.class.getResourceAsStream(name)) {
      return in == null
          ? Optional.empty()
          : Optional.of(
              Response.ok(Body.wrap(in.readAllBytes()).withContentType(type + "; charset=utf-8"))
                  .withHeader("Content-Security-Policy", POLICY)
                  .withHeader("X-Frame-Options", "DENY")
                  .withHeader("Cross-Origin-Resource-Policy", "same-origin")
                  .withHeader("Referrer-Policy", "same-origin"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

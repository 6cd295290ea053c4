package dev.understudy.stubs.internal.har;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.record.RecordingSession;
import dev.understudy.stubs.internal.record.SaveResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;

/** One run of an import. */
public final class HarImport {
  private static final int LONGEST_URL_SHOWN = 200;

  private final RecordingSession session;
  private final Predicate<String> hosts;
  private final HarBodies bodies;
  private final Set<Path> files = new LinkedHashSet<>();
  private final List<String> skipped = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /** The URLs for which the archive has given a body. */
  private final Set<Url> fetched = new HashSet<>();

  private int imported;
  private boolean showsCredentials;

  private HarImport(Path file, RecordingSession session, Predicate<String> hosts) {
    this.bodies = new HarBodies(file.toAbsolutePath().resolveSibling(""));
    this.session = session;
    this.hosts = hosts;
  }

  public static HarImport run(Path file, RecordingSession session, Predicate<String> hosts) {
    HarImport run = new HarImport(file, session, hosts);
    try {
      HarReader reader = new HarReader(file);
      run.warnings.addAll(reader.warnings());
      run.showsCredentials = reader.showsCredentials();
      reader.forEach(run::add);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot read "
              + file
              + ": "
              + (e instanceof NoSuchFileException
                  ? "there is no such file"
                  : RecordingSession.describe(e)),
          e);
    }
    return run;
  }

  public int imported() {
    return imported;
  }

  public List<Path> files() {
    return List.copyOf(files);
  }

  public List<String> skipped() {
    return List.copyOf(skipped);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  private void add(DefinitionNode entry) {
    String call = "";
    try {
      String url = entry.get("request").get("url").text().strip();
      String shown = session.shown(url);
      call =
          ", "
              + entry.get("request").get("method").text()
              + " "
              + (shown.length() > LONGEST_URL_SHOWN
                  ? shown.substring(0, LONGEST_URL_SHOWN) + "..."
                  : shown);
      if (!url.matches("(?is)https?://.*")) {
        throw new IllegalArgumentException("it is not an HTTP URL");
      }
      if (!hosts.test(Url.of(url).host().toLowerCase(Locale.ROOT))) {
        throw new IllegalArgumentException("its host was not chosen");
      }
      Request request = withTime(HarEntry.request(entry.get("request"), bodies), entry);
      if (request.method().equals("CONNECT")) {
        throw new IllegalArgumentException("it opens a tunnel");
      }
      add(request, HarEntry.response(entry.get("response"), request.method(), bodies));
      imported++;
      if (MediaType.of(request.body()).isMultipart()
          && new String(request.body().bytes(), ISO_8859_1).contains(Redactor.ANY)) {
        warnings.add(
            HttpSyntax.printable(
                "entry "
                    + (imported + skipped.size())
                    + call
                    + ": the export lacks an uploaded file, so its stub takes any content"));
      }
    } catch (IllegalArgumentException e) {
      skipped.add(
          HttpSyntax.printable(
              "entry " + (imported + skipped.size() + 1) + call + ": " + e.getMessage()));
    }
  }

  /** Times in the request are judged by the browser's clock. */
  private static Request withTime(Request request, DefinitionNode entry) {
    try {
      return request.withAttribute(
          RecordingSession.SENT_AT,
          OffsetDateTime.parse(String.valueOf(entry.get("startedDateTime").value())).toInstant());
    } catch (DateTimeException missing) {
      return request;
    }
  }

  /** For a 304, also saves the cached 200, which a caller with an empty cache needs. */
  private void add(Request request, Response response) {
    if (response.status() != 304) {
      save(request, response);
      if (response.status() == 200 && request.method().equals("GET")) {
        fetched.add(request.url());
      }
      return;
    }
    Request unconditional =
        request.withoutHeader("If-None-Match").withoutHeader("If-Modified-Since");
    boolean conditional = unconditional.headers().size() < request.headers().size();
    boolean cached = response.body().length() > 0;
    if (!conditional && !cached) {
      throw new IllegalArgumentException("it is a 304 without the condition or the cached body");
    }
    if (cached && fetched.add(request.url())) {
      save(unconditional, response.withStatus(200));
    }
    if (conditional) {
      save(request, response.withBody(Body.empty()).withoutHeader("Content-Length"));
    }
  }

  private void save(Request request, Response response) {
    SaveResult result = session.saveImported(request, response, showsCredentials);
    Path file = result.file();
    if (file == null) {
      throw new IllegalArgumentException(result.problem());
    }
    files.add(file);
  }
}

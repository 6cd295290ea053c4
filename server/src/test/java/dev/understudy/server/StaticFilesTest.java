package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Multipart;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.Tools;
import dev.understudy.transport.server.InMemoryTransport;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StaticFilesTest {
  private static final String DATE = "Wed, 01 Jan 2020 00:00:00 GMT";
  @TempDir Path dir;
  private Path root;
  private Handler site;

  @BeforeEach
  void writeFiles() throws IOException {
    root = Files.createDirectories(dir.resolve("public/docs")).getParent();
    Files.setLastModifiedTime(
        Files.writeString(root.resolve("a b.txt"), "0123456789"),
        FileTime.from(Instant.parse("2020-01-01T00:00:00.5Z")));
    Files.writeString(root.resolve("docs/index.html"), "<p>docs");
    Files.writeString(root.resolve(".env"), "secret");
    Files.writeString(dir.resolve("outside.txt"), "secret");
    Files.createSymbolicLink(root.resolve("out.txt"), dir.resolve("outside.txt"));
    Files.createSymbolicLink(root.resolve("up"), dir);
    Files.createSymbolicLink(root.resolve("in.txt"), root.resolve("a b.txt"));
    site = Router.builder().mount("/s", StaticFiles.directory(root)).build();
  }

  private static Response get(Handler handler, String path, String... headers) {
    return new InMemoryTransport(handler, Limits.defaults())
        .handle(Request.get(path).withHeaders(Headers.of(headers)))
        .thenCompose(Response::buffer)
        .toCompletableFuture()
        .join();
  }

  private static Handler resourcesIn(URLClassLoader loader) {
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      return StaticFiles.resources("/public/");
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @Test
  void aFileHasItsTypeAndValidatorsAndAChangeGivesANewTag() throws IOException {
    Response response = get(site, "/s/a%20b.txt");
    assertThat(response.body().text()).isEqualTo("0123456789");
    assertThat(response.header("Content-Type").orElseThrow()).startsWith("text/plain");
    assertThat(response.header("Last-Modified")).hasValue(DATE);
    assertThat(get(site, "/s/in.txt").status()).isEqualTo(200);
    Files.writeString(root.resolve("a b.txt"), "9876543210");
    assertThat(
            get(site, "/s/a%20b.txt", "If-None-Match", response.header("ETag").orElseThrow())
                .status())
        .isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/../outside.txt",
        "/%2e%2e/outside.txt",
        "/..%2Foutside.txt",
        "/docs/..%2f..%2foutside.txt",
        "/..%5Coutside.txt",
        "/%252e%252e/outside.txt",
        "/out.txt",
        "/up/outside.txt",
        "/.env",
        "/%2Eenv",
        "/a%20b.txt%00",
        "/a%20b.txt/",
        "/none",
        "/"
      })
  void nothingOutsideTheRootOrHiddenIsServed(String path) throws IOException {
    assertThat(get(site, "/s" + path).status()).isEqualTo(404);
    assertThat(get(site, "/s/" + dir.resolve("outside.txt")).status()).isEqualTo(404);
    try (URLClassLoader loader = new URLClassLoader(new URL[] {dir.toUri().toURL()}, null)) {
      assertThat(get(resourcesIn(loader), "/a%20b.txt").status()).isEqualTo(200);
      assertThat(get(resourcesIn(loader), path).status()).isEqualTo(404);
    }
  }

  @Test
  void aFolderGivesItsIndexAtAPathWithASlash() {
    assertThat(get(site, "/s/docs?x=1").header("Location")).hasValue("./docs/?x=1");
    assertThat(get(site, "/s/docs/").body().text()).isEqualTo("<p>docs");
    assertThat(
            get(
                    Router.builder()
                        .mount("/d", StaticFiles.directory(root.resolve("docs")))
                        .build(),
                    "/d")
                .header("Location"))
        .hasValue("./d/");
    assertThat(
            Client.of(site)
                .url("http://localhost/s/docs/")
                .post(Body.empty())
                .join()
                .header("Allow"))
        .hasValue("GET, HEAD");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      bytes=2-4     | 206 | bytes 2-4/10 | 234
      BYTES=7-      | 206 | bytes 7-9/10 | 789
      bytes=-2      | 206 | bytes 8-9/10 | 89
      bytes=-99     | 206 | bytes 0-9/10 | 0123456789
      bytes=9-99999999999999999999 | 206 | bytes 9-9/10 | 9
      bytes=50-,1-1 | 206 | bytes 1-1/10 | 1
      bytes=10-     | 416 | bytes */10   |
      bytes=-0      | 416 | bytes */10   |
      bytes=4-2     | 200 |              | 0123456789
      bytes=x       | 200 |              | 0123456789
      lines=1-2     | 200 |              | 0123456789
      bytes=0-,0-   | 200 |              | 0123456789
      """)
  void servesRanges(String range, int status, String contentRange, String body) {
    Response response = get(site, "/s/a%20b.txt", "Range", range);
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.header("Content-Range").orElse(null)).isEqualTo(contentRange);
    if (body != null) {
      assertThat(response.body().text()).isEqualTo(body);
    }
  }

  @Test
  void severalRangesComeAsParts() {
    Multipart parts = get(site, "/s/a%20b.txt", "Range", "bytes=0-1, -1").body().multipart();
    assertThat(parts.type()).isEqualTo("multipart/byteranges");
    assertThat(parts.parts())
        .map(part -> part.headers().first("Content-Range").orElseThrow() + " " + part.body().text())
        .containsExactly("bytes 0-1/10 01", "bytes 9-9/10 9");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      304 | If-None-Match=TAG
      304 | If-None-Match="x", W/TAG
      304 | If-None-Match=*
      200 | If-None-Match="x";If-Modified-Since=DATE
      304 | If-Modified-Since=DATE
      200 | If-Modified-Since=Tue, 31 Dec 2019 23:59:59 GMT
      200 | If-Modified-Since=soon
      200 | If-Match=TAG;If-Unmodified-Since=Tue, 31 Dec 2019 23:59:59 GMT
      412 | If-Match=W/TAG
      412 | If-Unmodified-Since=Tue, 31 Dec 2019 23:59:59 GMT
      206 | Range=bytes=0-1;If-Range=TAG
      206 | Range=bytes=0-1;If-Range=DATE
      200 | Range=bytes=0-1;If-Range=W/TAG
      304 | Range=bytes=0-1;If-None-Match=TAG
      """)
  void obeysConditions(int status, String conditions) {
    String tag = get(site, "/s/a%20b.txt").header("ETag").orElseThrow();
    String[] headers =
        Arrays.stream(conditions.replace("TAG", tag).replace("DATE", DATE).split(";"))
            .flatMap(pair -> Arrays.stream(pair.split("=", 2)))
            .toArray(String[]::new);
    assertThat(get(site, "/s/a%20b.txt", headers).status()).isEqualTo(status);
  }

  @Test
  void servesResourcesInAJarButNotItsFolders() throws IOException {
    Path jar = dir.resolve("site.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (String name :
          List.of("public/", "public/css/", "public/css/a b.css", "application.conf")) {
        out.putNextEntry(new JarEntry(name));
        out.write(name.endsWith("/") ? new byte[0] : "0123456789".getBytes(UTF_8));
      }
    }
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
      Handler resources = resourcesIn(loader);
      Response part = get(resources, "/css/a%20b.css", "Range", "bytes=3-5");
      assertThat(part.body().text()).isEqualTo("345");
      assertThat(part.header("Content-Type").orElseThrow()).startsWith("text/css");
      assertThat(
              get(resources, "/css/a%20b.css", "If-None-Match", part.header("ETag").orElseThrow())
                  .status())
          .isEqualTo(304);
      assertThat(get(resources, "/css").status()).isEqualTo(404);
      assertThat(get(resources, "/%2e%2e/application.conf").status()).isEqualTo(404);
    }
    assertThatThrownBy(() -> StaticFiles.resources("/")).hasMessageContaining("Name a folder");
  }

  @Test
  void anActionAnswersWithOneFileOrResourceThatCurlCanResume() throws Exception {
    Router routes =
        Router.builder()
            .get("/file", request -> StaticFiles.file(request, root.resolve("a b.txt")))
            .get("/class", request -> StaticFiles.resource(request, "/java/lang/Object.class"))
            .get("/none", request -> StaticFiles.resource(request, "none"))
            .build();
    assertThat(get(routes, "/class", "Range", "bytes=0-1").body().bytes())
        .containsExactly(0xCA, 0xFE);
    assertThat(get(routes, "/none").status()).isEqualTo(404);
    Path partial = Files.writeString(dir.resolve("partial"), "abcd");
    try (Server server = Server.start(routes)) {
      Tools.run(
          Tools.require("curl").toString(),
          "-sf",
          "--noproxy",
          "*",
          "-C",
          "-",
          "-o",
          partial.toString(),
          server.url() + "/file");
    }
    assertThat(partial).hasContent("abcd456789");
  }
}

package dev.understudy.project;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Auth;
import dev.understudy.client.Client;
import dev.understudy.client.CookieJar;
import dev.understudy.client.ServerSentEvent;
import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Cookie;
import dev.understudy.http.Form;
import dev.understudy.http.Headers;
import dev.understudy.http.HttpException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.protocol.MultipartParser;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.stubs.Har;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.Stubs;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.model.StubOrder;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.tls.KeyMaterial;
import dev.understudy.transport.tls.Pem;
import dev.understudy.transport.websocket.WebSocketReader;
import dev.understudy.transport.websocket.WebSocketViolation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The parsers that we wrote, as fuzzing targets. Each either takes its input, and then keeps the
 * properties asserted here, or refuses it with the exception that its contract names.
 */
public final class Parsers {
  interface Target {
    void parse(byte[] input) throws Exception;
  }

  static final Map<String, Target> TARGETS =
      Map.ofEntries(
          Map.entry("url", Parsers::url),
          Map.entry("cookies", Parsers::cookies),
          Map.entry("challenges", Parsers::challenges),
          Map.entry("multipart", Parsers::multipart),
          Map.entry("events", Parsers::events),
          Map.entry("gzip", Parsers::gzip),
          Map.entry("zstd", Parsers::zstd),
          Map.entry("stubs", Parsers::stubs),
          Map.entry("har", Parsers::har),
          Map.entry("keys", Parsers::keys),
          Map.entry("openapi", ContractParsers::openApi),
          Map.entry("wsdl", ContractParsers::wsdl),
          Map.entry("calls", ContractParsers::calls),
          Map.entry("values", ReplayParsers::values),
          Map.entry("tokens", ReplayParsers::tokens),
          Map.entry("transcripts", ReplayParsers::transcripts),
          Map.entry("frames", Parsers::frames));

  static final Limits LIMITS = Limits.defaults().with(Limit.DECOMPRESSED_BODY, 1 << 20);

  private Parsers() {}

  /** Jazzer's entry point. */
  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    TARGETS.get(System.getProperty("fuzz.target")).parse(input);
  }

  /** The content of a seed, such as {@code url/whole}. */
  static byte[] seed(String name) {
    try (InputStream in = Parsers.class.getResourceAsStream("/fuzz/" + name)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** From a method and target, header lines, an empty line and a body; null if it is not that. */
  static Request request(byte[] input) {
    String[] sides = new String(input, ISO_8859_1).split("\n\n", 2);
    String[] lines = sides[0].split("\n", -1);
    String[] start = lines[0].split(" ", 2);
    if (sides.length < 2 || start.length < 2 || !start[1].startsWith("/")) {
      return null;
    }
    try {
      Headers.Builder builder = Headers.builder();
      for (int i = 1; i < lines.length; i++) {
        String[] field = lines[i].split(": ", 2);
        builder.add(field[0], field[field.length - 1]);
      }
      Headers headers = builder.build();
      Body body = Body.wrap(sides[1].getBytes(ISO_8859_1));
      return Request.of(start[0], Url.of("http://localhost" + start[1]))
          .withBody(body.withContentType(headers.first("Content-Type").orElse(null)))
          .withHeaders(headers);
    } catch (IllegalArgumentException noRequest) {
      return null;
    }
  }

  private static void url(byte[] input) {
    String text = new String(input, UTF_8);
    Url url;
    try {
      url = Url.of(text);
    } catch (IllegalArgumentException refused) {
      return;
    }
    assertThat(url.text().replace("/*", "*")).isEqualTo(text.replace("/*", "*"));
    assertThat(url.escaped().escaped()).isEqualTo(url.escaped());
    assertThat(url.authority() + url.escaped().target()).matches("[!-~]*");
    assertThat(Form.parse(url.queryParameters().encode())).isEqualTo(url.queryParameters());
    assertThat(url.withAddedQuery("password", "hunter2").toString())
        .doesNotEndWith("&password=hunter2");
    try {
      Url resolved = Url.of("http://a/b/c?d").resolve(text);
      if (resolved.isAbsolute()) {
        assertThat(Url.of(resolved.text()).origin()).isEqualTo(resolved.origin());
      }
    } catch (IllegalArgumentException refused) {
      // Without the white space around it, the text can be malformed in a new way.
    }
  }

  private static void cookies(byte[] input) {
    String text = new String(input, ISO_8859_1);
    Cookie.parse(text)
        .ifPresent(
            cookie -> {
              assertThat(Cookie.parse(cookie.toHeader())).contains(cookie);
              CookieJar jar = CookieJar.create();
              jar.add("https://www.shop.test/a/b", cookie);
              assertThat(jar.cookiesFor("https://other.test/a/b")).isEmpty();
            });
    if (HttpSyntax.isOneLine(text)) {
      assertThat(Request.get("/").withHeader("Cookie", text).cookies())
          .noneMatch(cookie -> cookie.name().isEmpty());
    }
  }

  private static void challenges(byte[] input) {
    String challenge = new String(input, ISO_8859_1);
    if (!HttpSyntax.isOneLine(challenge)) {
      return;
    }
    Client client =
        Client.of(
            request -> completedFuture(Response.of(401).withHeader("WWW-Authenticate", challenge)));
    for (Auth auth : List.of(Auth.digest("ann", "secret"), Auth.ntlm("ann", "secret"))) {
      try {
        assertThat(Futures.await(client.url("/").auth(auth).get()).status()).isEqualTo(401);
      } catch (HttpException refused) {
        assertThat(refused.getMessage()).isNotBlank();
      }
    }
  }

  /** The result for the input in one piece, which must be the same as for single bytes. */
  private static void sameHoweverSplit(byte[] input, Function<Body, String> parser) {
    Function<Body, String> outcome =
        body -> {
          try {
            return parser.apply(body);
          } catch (BodyFormatException | LimitExceededException refused) {
            return "refused";
          }
        };
    Body single =
        BodyStreams.concat(
            IntStream.range(0, input.length)
                .mapToObj(i -> Body.stream(Body.wrap(new byte[] {input[i]}).publisher()))
                .toList());
    assertThat(outcome.apply(single)).isEqualTo(outcome.apply(Body.wrap(input)));
  }

  private static void multipart(byte[] input) {
    sameHoweverSplit(
        input,
        body -> {
          StringBuilder parts = new StringBuilder();
          ByteArrayOutputStream all = new ByteArrayOutputStream();
          MultipartParser parser =
              new MultipartParser(
                  MediaType.parse("multipart/mixed; boundary=b"),
                  LIMITS,
                  new MultipartParser.Listener() {
                    @Override
                    public void framing(byte[] bytes) {
                      all.writeBytes(bytes);
                    }

                    @Override
                    public void partStart(Headers headers) {
                      parts.append(Part.of(headers, Body.empty()).fileName()).append(headers);
                    }

                    @Override
                    public void partData(byte[] bytes) {
                      all.writeBytes(bytes);
                      parts.append(new String(bytes, ISO_8859_1));
                    }

                    @Override
                    public void partEnd() {
                      parts.append("<end>");
                    }
                  });
          Futures.await(
                  body.fold(
                      parser,
                      (same, piece) -> {
                        same.feed(piece);
                        return same;
                      }))
              .end();
          assertThat(all.toByteArray()).isEqualTo(input);
          return parts.toString();
        });
  }

  private static void events(byte[] input) {
    sameHoweverSplit(
        input,
        body ->
            Futures.await(
                Sinks.fold(
                    ServerSentEvent.read(body),
                    "",
                    (text, event) ->
                        text + List.of(event.type(), event.id(), event.retry(), event.data()))));
  }

  private static void gzip(byte[] input) {
    decode(input, "gzip");
    decode(input, "deflate");
  }

  private static void zstd(byte[] input) {
    decode(input, "zstd");
  }

  private static void decode(byte[] input, String coding) {
    sameHoweverSplit(
        input,
        body ->
            new String(
                Futures.await(
                    Sinks.collect(
                        ContentCodings.decode(body, List.of(coding)).publisher(),
                        -1,
                        LIMITS,
                        Limit.DECOMPRESSED_BODY)),
                ISO_8859_1));
  }

  /** A WebSocket's frames, as a server sends them. */
  private static void frames(byte[] input) {
    assertThat(messages(input, 1)).isEqualTo(messages(input, input.length));
  }

  private static List<String> messages(byte[] input, int pieceSize) {
    List<String> messages = new ArrayList<>();
    try (WebSocketReader reader =
        new WebSocketReader(false, true, new WebSocketReader.Bounds(1 << 16, 1 << 16, LIMITS))) {
      for (int at = 0; at < input.length; at += pieceSize) {
        reader.feed(ByteBuffer.wrap(input, at, pieceSize));
        for (StreamMessage next = reader.next(); next != null; next = reader.next()) {
          messages.add(next.kind() + " " + next.code() + " " + new String(next.data(), ISO_8859_1));
        }
      }
    } catch (WebSocketViolation refused) {
      messages.add("refused");
    }
    return messages;
  }

  /** The input as a whole PEM file, and as the content of each kind of block. */
  private static void keys(byte[] input) {
    KeyMaterial chain = KeyMaterial.text(Pem.encode("CERTIFICATE", seed("keys/certificate")), null);
    for (String file :
        List.of(
            new String(input, ISO_8859_1),
            Pem.encode("PRIVATE KEY", input),
            Pem.encode("ENCRYPTED PRIVATE KEY", input),
            Pem.encode("EC PRIVATE KEY", input),
            Pem.encode("DSA PRIVATE KEY", input),
            Pem.encode("CERTIFICATE", input))) {
      KeyMaterial material = KeyMaterial.text(file, "secret");
      try {
        assertThat(
                file.contains("CERTIFICATE")
                    ? material.certificates().size()
                    : material.keys(chain, "secret").size())
            .isPositive();
      } catch (IllegalArgumentException refused) {
        assertThat(refused).hasMessageStartingWith("Cannot use ");
      }
    }
  }

  private static void stubs(byte[] input) {
    for (Supplier<Object> reader :
        List.<Supplier<Object>>of(
            () -> Json.read(input, LIMITS), () -> Json.readYaml(input, LIMITS))) {
      try {
        MappingCompiler.stubsOf(DefinitionNode.of(reader.get()))
            .forEach(stub -> compile(stub, MappingCompiler.Templating.ALL));
      } catch (DefinitionException refused) {
        assertThat(refused.problem()).isNotBlank();
      }
    }
  }

  static void compile(DefinitionNode stub, MappingCompiler.Templating templating) {
    MappingCompiler compiler =
        new MappingCompiler(LIMITS, new Templates(LIMITS, List.of()), templating);
    StubOrder place = new StubOrder("a.json", 0);
    assertThat(
            compiler.compile(
                stub,
                Objects.requireNonNullElse(MappingCompiler.idOf(stub), place.derivedId()),
                place,
                null,
                warning -> {}))
        .isNotNull();
  }

  private static void har(byte[] input) throws IOException {
    Path folder = Files.createTempDirectory("understudy-fuzz");
    try {
      try (Recorder recorder = Recorder.builder(folder).listener(recording -> {}).build()) {
        assertThat(Har.importInto(Files.write(folder.resolve("a.har"), input), recorder).skipped())
            .noneMatch(reason -> reason.contains("Exception"));
      } catch (IllegalArgumentException refused) {
        assertThat(refused).hasMessageContaining("a.har");
      }
      try (Stubs stubs =
          Stubs.builder().root(folder).watch(false).onProblem(problem -> {}).build()) {
        assertThat(stubs.problems()).isEmpty();
      }
    } finally {
      try (Stream<Path> paths = Files.walk(folder)) {
        paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      }
    }
  }
}

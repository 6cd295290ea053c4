package dev.understudy.stubs.internal.drift;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.http.internal.text.XmlParser;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.BodyObjects;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Compares one stub's answer with the service's. */
final class AnswerComparison {
  private final DefinitionNode stub;
  private final DriftSettings settings;
  private final Headers headers;
  private final MediaType type;

  AnswerComparison(DefinitionNode stub, DriftSettings settings) {
    this.stub = BodyObjects.flatten(stub.get("response"));
    this.settings = settings;
    Headers.Builder fields = Headers.builder();
    this.stub
        .get("headers")
        .fields()
        .forEach(
            (name, values) ->
                (values.isList() ? values.items() : List.of(values))
                    .forEach(value -> fields.add(name, value.text(""))));
    this.headers = fields.build();
    this.type = MediaType.parse(headers.first("Content-Type").orElse(""));
  }

  /** What differs in status and media type. */
  List<String> ofHead(Response live) {
    int status = stub.get("status").integer(200);
    String liveType = MediaType.of(live.body()).essence();
    List<String> found = new ArrayList<>();
    if (status != live.status()) {
      found.add("the status was " + status + ", is now " + live.status());
    }
    if (!type.essence().isEmpty()
        && !type.essence().contains("{{")
        && !type.essence().equals(liveType)) {
      found.add(
          "the media type was "
              + type.essence()
              + ", is now "
              + (liveType.isEmpty() ? "missing" : liveType));
    }
    return found;
  }

  /** Whether the live body is to be read and compared. An event stream may never end. */
  boolean needsBody(Response live) {
    MediaType liveType = MediaType.of(live.body());
    return Stream.of("jsonBody", "body", "base64Body", "bodyFileName").anyMatch(stub::has)
        && !liveType.isEventStream()
        && (settings.strict() || liveType.isJson() || liveType.isXml());
  }

  /** What differs in the body, which is buffered. */
  List<String> ofBody(Response live) throws IOException, UncheckableStubException {
    MediaType liveType = MediaType.of(live.body());
    byte[] expected = decoded(stubBody(), headers);
    byte[] actual = decoded(live.body().inputStream(), live.headers());
    boolean templated =
        stub.get("transformers").items().stream()
            .anyMatch(name -> name.text().equals("response-template"));
    if (liveType.isJson() || liveType.isXml()) {
      Optional<List<?>> before = parse(expected, type, liveType.isXml());
      if (before.isPresent()) {
        return parse(actual, liveType, liveType.isXml())
            .map(
                after ->
                    TreeDifferences.between(
                        before.get().get(0),
                        after.get(0),
                        liveType.isXml(),
                        settings.strict() && !templated))
            .orElse(
                List.of(
                    "the body is no longer well-formed " + (liveType.isXml() ? "XML" : "JSON")));
      }
    }
    boolean comparable =
        settings.strict()
            && !templated
            && !new String(expected, ISO_8859_1).contains(Redactor.MASK);
    return comparable && !Arrays.equals(expected, actual)
        ? List.of(
            "the body differs: it had " + expected.length + " bytes, has now " + actual.length)
        : List.of();
  }

  /** The tree as the one item of a list, since it may be JSON's null. */
  private static Optional<List<?>> parse(byte[] bytes, MediaType type, boolean xml) {
    try {
      return Optional.of(
          Collections.singletonList(
              xml
                  ? XmlTree.of(
                      XmlParser.parse(bytes, type.charset().orElse(null), Limits.defaults()))
                  : Json.readData(
                      TextDecoding.decode(bytes, type.charset().orElse(UTF_8)),
                      Limits.defaults())));
    } catch (DefinitionException | BodyFormatException e) {
      if (e.getCause() instanceof LimitExceededException over) {
        throw over;
      }
      return Optional.empty();
    }
  }

  private InputStream stubBody() throws IOException, UncheckableStubException {
    if (stub.has("bodyFileName")) {
      String name = stub.get("bodyFileName").text();
      Path files = settings.root().resolve("__files").toAbsolutePath().normalize();
      Path file = files.resolve(name.replaceFirst("^/+", "")).normalize();
      if (!Files.isRegularFile(file) || !file.toRealPath().startsWith(files.toRealPath())) {
        throw new UncheckableStubException("its body file " + name + " is not in __files");
      }
      return Files.newInputStream(file);
    }
    return new ByteArrayInputStream(
        stub.has("base64Body")
            ? Base64.getMimeDecoder().decode(stub.get("base64Body").text())
            : (stub.has("jsonBody")
                    ? Json.write(stub.get("jsonBody").value())
                    : stub.get("body").text(""))
                .getBytes(UTF_8));
  }

  private static byte[] decoded(InputStream coded, Headers headers) throws IOException {
    try (InputStream in = BlockingDecoder.open(coded, ContentCodings.of(headers))) {
      byte[] bytes = in.readNBytes((int) Limits.defaults().get(Limit.DECOMPRESSED_BODY) + 1);
      Limits.defaults().check(Limit.DECOMPRESSED_BODY, bytes.length, "The body");
      return bytes;
    }
  }
}

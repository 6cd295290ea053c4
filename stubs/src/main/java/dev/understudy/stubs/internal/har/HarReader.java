package dev.understudy.stubs.internal.har;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.FileEncoding;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Reads an archive's entries one at a time, in whichever encoding the file was saved. */
final class HarReader {
  /**
   * The keys that an import uses. Others, such as call stacks and WebSocket frames, can be far
   * bigger and are not kept.
   */
  private static final Set<String> USED =
      Set.of(
          "startedDateTime",
          "request",
          "response",
          "method",
          "url",
          "headers",
          "name",
          "value",
          "postData",
          "mimeType",
          "text",
          "params",
          "fileName",
          "contentType",
          "status",
          "statusText",
          "content",
          "size",
          "encoding",
          "_encoding",
          "bodySize",
          "comment",
          "redirectURL",
          "_error",
          "_failureText",
          "_file",
          "_isBinary");

  private static final byte[] ZIP = {'P', 'K', 3, 4};

  private final JsonFactory factory =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNestingDepth((int) Limits.defaults().get(Limit.NESTING))
                  .build())
          .enable(
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .build();
  private final Path file;
  private final FileEncoding encoding;
  private boolean showsCredentials;

  /** Parses the whole file once, so that a malformed one is refused before any import. */
  HarReader(Path file) throws IOException {
    this.file = file;
    try (InputStream in = Files.newInputStream(file)) {
      if (Arrays.equals(in.readNBytes(ZIP.length), ZIP)) {
        throw new IllegalArgumentException(
            file + " is a ZIP file; unpack it, and import the HAR file in it");
      }
    }
    try (InputStream in = Files.newInputStream(file)) {
      this.encoding = FileEncoding.of(in);
    }
    read(this::scan);
  }

  /** Passes over an entry without keeping its bodies. */
  private void scan(JsonParser parser) {
    for (int depth = parser.currentToken().isStructStart() ? 1 : 0; depth > 0; ) {
      JsonToken token = parser.nextToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      if (token == JsonToken.VALUE_STRING && "name".equals(parser.currentName())) {
        String name = parser.getString().strip();
        showsCredentials |=
            name.equalsIgnoreCase("Authorization") || name.equalsIgnoreCase("Cookie");
      }
    }
  }

  /** Whether any entry has one of the request headers that a sanitised export leaves out. */
  boolean showsCredentials() {
    return showsCredentials;
  }

  List<String> warnings() {
    return encoding.warning() == null ? List.of() : List.of(file + ": " + encoding.warning());
  }

  void forEach(Consumer<DefinitionNode> action) throws IOException {
    read(parser -> action.accept(DefinitionNode.of(value(parser))));
  }

  private void read(Consumer<JsonParser> entry) throws IOException {
    try (BufferedReader text =
        new BufferedReader(new InputStreamReader(Files.newInputStream(file), encoding.charset()))) {
      text.mark(1);
      if (text.read() != '\uFEFF') {
        text.reset();
      }
      try (JsonParser parser = factory.createParser(ObjectReadContext.empty(), text)) {
        parser.nextToken();
        if (!enter(parser, "log")
            || !enter(parser, "entries")
            || parser.currentToken() != JsonToken.START_ARRAY) {
          throw new IllegalArgumentException(
              file + " is not a HAR file: it has no list at log.entries");
        }
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          entry.accept(parser);
        }
      }
    } catch (JacksonException e) {
      TokenStreamLocation at = e.getLocation();
      throw new IllegalArgumentException(
          file
              + " is not a HAR file: its JSON is malformed or cut short"
              + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr())
              + ". Export it again",
          e);
    }
  }

  /** Moves from the start of an object to the value of one of its keys. */
  private static boolean enter(JsonParser parser, String key) {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      return false;
    }
    for (String name = parser.nextName(); name != null; name = parser.nextName()) {
      parser.nextToken();
      if (name.equals(key)) {
        return true;
      }
      parser.skipChildren();
    }
    return false;
  }

  private static @Nullable Object value(JsonParser parser) {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      for (String name = parser.nextName(); name != null; name = parser.nextName()) {
        parser.nextToken();
        if (USED.contains(name)) {
          fields.put(name, value(parser));
        } else {
          parser.skipChildren();
        }
      }
      return fields;
    } else if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<@Nullable Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(parser));
      }
      return items;
    } else if (parser.currentToken() == JsonToken.VALUE_NUMBER_FLOAT) {
      // Some tools write every number with a point, a status too.
      return parser.getString().replaceFirst("\\.0+$", "");
    }
    return parser.currentToken() == JsonToken.VALUE_NULL ? null : parser.getString();
  }
}

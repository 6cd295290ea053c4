package dev.understudy.stubs.internal.json;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonFactoryBuilder;
import tools.jackson.core.json.JsonReadFeature;

/** Builds a tree from Jackson's tokens. It avoids databind, which is slow to load. */
final class JsonReader {
  enum Mode {
    DEFINITION,
    DATA,
    STRICT
  }

  private static final JsonFactory LENIENT =
      factory()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .build();
  private static final JsonFactory STRICT =
      factory().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  private final JsonParser parser;
  private final boolean keepsLines;
  private final Limits limits;
  private final long maxDepth;
  private long valuesLeft;

  private JsonReader(JsonParser parser, boolean keepsLines, Limits limits) {
    this.parser = parser;
    this.keepsLines = keepsLines;
    this.limits = limits;
    this.maxDepth = limits.get(Limit.NESTING);
    this.valuesLeft = keepsLines ? Long.MAX_VALUE : Json.maxNodes(limits);
  }

  /** Our own limits bound the text and its depth, so Jackson's are lifted. */
  private static JsonFactoryBuilder factory() {
    return JsonFactory.builder()
        .disable(TokenStreamFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxNestingDepth(Integer.MAX_VALUE)
                .maxStringLength(Integer.MAX_VALUE)
                .build());
  }

  static @Nullable Object read(String text, Mode mode, Limits limits) {
    boolean strict = mode == Mode.STRICT;
    String json = !strict && text.startsWith("\uFEFF") ? text.substring(1) : text;
    try (JsonParser parser =
        (strict ? STRICT : LENIENT).createParser(ObjectReadContext.empty(), json)) {
      return new JsonReader(parser, mode == Mode.DEFINITION, limits).document(strict);
    }
  }

  private @Nullable Object document(boolean strict) {
    try {
      if (parser.nextToken() == null) {
        throw DefinitionException.syntax(1, "there is no JSON, only empty text", null);
      }
      Object tree = value(1);
      if (strict && parser.nextToken() != null) {
        throw DefinitionException.syntax(line(), "there is more text after the JSON", null);
      }
      return tree;
    } catch (JacksonException e) {
      throw DefinitionException.syntax(
          e.getLocation() == null ? line() : e.getLocation().getLineNr(), userMessage(e), e);
    } catch (NumberFormatException e) {
      throw DefinitionException.syntax(line(), "the number's exponent is out of range", e);
    } catch (StackOverflowError e) {
      throw DefinitionException.syntax(line(), "the JSON is nested too deeply to be read", null);
    }
  }

  /** Jackson's message without its notes for programmers. */
  private static String userMessage(JacksonException e) {
    return String.valueOf(e.getOriginalMessage())
        .replaceFirst(
            "^Unexpected character \\('}'.*to start property name$",
            "a comma before } is not allowed; remove it")
        .replaceFirst(
            "^Unexpected character \\(']'.*expected a (valid )?value.*",
            "a value is missing before ]; remove the last comma")
        .replaceAll("\\[Source: [^;]*; line: (\\d+)[^]]*]", "line $1")
        .replaceAll("\\[Source: [^]]*]", "the start")
        .replaceAll(": enable `.*", "");
  }

  private @Nullable Object value(int depth) {
    JsonToken token = parser.currentToken();
    if (token.isStructStart() && depth > maxDepth) {
      throw DefinitionException.limitExceeded(Limit.NESTING, limits, line(), "The JSON");
    } else if (valuesLeft-- == 0) {
      throw DefinitionException.limitExceeded(
          Limit.BUFFERED_TOTAL, limits, line(), "The memory that the parsed JSON would take");
    }
    return switch (token) {
      case START_OBJECT -> object(depth);
      case START_ARRAY -> list(depth);
      case VALUE_STRING -> parser.getString();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new JsonNumber(parser.getString());
      case VALUE_TRUE -> true;
      case VALUE_FALSE -> false;
      default -> null;
    };
  }

  private Object object(int depth) {
    SourceMap object = new SourceMap(keptLine());
    while (parser.nextToken() == JsonToken.PROPERTY_NAME) {
      String key = parser.currentName();
      int line = keptLine();
      parser.nextToken();
      object.put(key, value(depth + 1), line);
    }
    return object;
  }

  private Object list(int depth) {
    if (!keepsLines) {
      List<@Nullable Object> list = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        list.add(value(depth + 1));
      }
      return list;
    }
    SourceList list = new SourceList(line());
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      int line = line();
      list.append(value(depth + 1), line);
    }
    return list;
  }

  private int keptLine() {
    return keepsLines ? line() : 0;
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }
}

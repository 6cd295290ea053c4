package dev.understudy.stubs.internal.json;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * JSON as plain, mutable trees: ordered {@code Map}s, {@code List}s, strings, {@link JsonNumber}s,
 * booleans and null. The readers fail only with a {@link DefinitionException}.
 */
public final class Json {
  /** Roughly the bytes that one value of a JSON tree, or one node of an XML document, takes. */
  private static final int NODE_SIZE = 128;

  private Json() {}

  /** The node limit for a parsed body, which can take far more memory than its text. */
  public static long maxNodes(Limits limits) {
    return limits.get(Limit.BUFFERED_TOTAL) / NODE_SIZE;
  }

  /**
   * Reads a definition. Comments, single quotes, a byte order mark and trailing text are accepted;
   * the tree keeps line numbers.
   */
  public static @Nullable Object read(String text, Limits limits) {
    return JsonReader.read(text, JsonReader.Mode.DEFINITION, limits);
  }

  /** Reads a file in any common encoding, as {@link #read(String, Limits)} does. */
  public static @Nullable Object read(byte[] file, Limits limits) {
    return read(FileEncoding.of(file).decode(file), limits);
  }

  /** Reads as leniently as {@link #read(String, Limits)}, but keeps no line numbers. */
  public static @Nullable Object readData(String text, Limits limits) {
    return JsonReader.read(text, JsonReader.Mode.DATA, limits);
  }

  /** Reads RFC 8259 only, without trailing text or repeated keys. */
  public static @Nullable Object readStrict(String text, Limits limits) {
    return JsonReader.read(text, JsonReader.Mode.STRICT, limits);
  }

  /** Reads one YAML document; the tree keeps line numbers. */
  public static @Nullable Object readYaml(String text, Limits limits) {
    return YamlReader.read(text, limits);
  }

  /** Reads a YAML file in any common encoding. */
  public static @Nullable Object readYaml(byte[] file, Limits limits) {
    return readYaml(FileEncoding.of(file).decode(file), limits);
  }

  /** Writes without white space. A value of no JSON type is written as its text. */
  public static String write(@Nullable Object tree) {
    return JsonWriter.write(tree, JsonWriter.Layout.COMPACT, Long.MAX_VALUE);
  }

  /** Writes one member a line, indented by two spaces, without a final line end. */
  public static String pretty(@Nullable Object tree) {
    return JsonWriter.write(tree, JsonWriter.Layout.PRETTY, Long.MAX_VALUE);
  }

  /** Writes as {@link #write} does, in pieces: one long string would be copied as it grows. */
  public static List<String> pieces(@Nullable Object tree) {
    return JsonWriter.pieces(tree, JsonWriter.Layout.COMPACT, 0);
  }

  /** Writes as {@link #pretty} does, in pieces, for a tree that is nested this deep. */
  public static List<String> prettyPieces(@Nullable Object tree, int depth) {
    return JsonWriter.pieces(tree, JsonWriter.Layout.PRETTY, depth);
  }

  /**
   * Writes in the layout that WireMock shows to operators and templates: {@code "a" : [ 1, 2 ]}.
   */
  public static String spaced(@Nullable Object tree) {
    return JsonWriter.write(tree, JsonWriter.Layout.SPACED, Long.MAX_VALUE);
  }

  /**
   * Writes as {@link #spaced(Object)} does, for a tree that a caller sent: indentation can make it
   * far longer than it arrived.
   *
   * @throws LimitExceededException if the text would be over {@link Limit#BUFFERED_BODY}
   */
  public static String spaced(@Nullable Object tree, Limits limits) {
    String text = JsonWriter.write(tree, JsonWriter.Layout.SPACED, limits.get(Limit.BUFFERED_BODY));
    limits.check(Limit.BUFFERED_BODY, text.length(), "The formatted JSON");
    return text;
  }

  /**
   * Creates an ordered, mutable object from alternating keys and values, leaving out null values.
   */
  public static Map<String, Object> object(@Nullable Object... keysAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      Object value = keysAndValues[i + 1];
      if (value != null) {
        object.put(String.valueOf(keysAndValues[i]), value);
      }
    }
    return object;
  }

  /** Returns a deep, mutable copy in which a function has replaced each scalar. */
  public static @Nullable Object mapScalars(
      @Nullable Object tree, Function<@Nullable Object, @Nullable Object> replacement) {
    if (tree instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, value) -> copy.put(key, mapScalars(value, replacement)));
      return copy;
    } else if (tree instanceof List<?> list) {
      List<@Nullable Object> copy = new ArrayList<>(list.size());
      list.forEach(item -> copy.add(mapScalars(item, replacement)));
      return copy;
    }
    return replacement.apply(tree);
  }

  /** Returns a deep copy whose objects lack the members that are null. */
  public static @Nullable Object withoutNullMembers(@Nullable Object tree) {
    if (tree instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach(
          (key, value) -> {
            if (value != null) {
              copy.put(key, withoutNullMembers(value));
            }
          });
      return copy;
    }
    return tree instanceof List<?> list
        ? list.stream().map(Json::withoutNullMembers).toList()
        : tree;
  }

  /** Returns a deep, mutable copy with the same line numbers. */
  @SuppressWarnings("unchecked") // The copy is a Map or List wherever the tree is.
  public static <T extends @Nullable Object> T copy(T tree) {
    if (tree instanceof Map<?, ?> map) {
      SourceMap copy = new SourceMap(SourceLocated.lineOf(map));
      map.forEach(
          (key, value) ->
              copy.put(String.valueOf(key), copy(value), SourceLocated.lineOf(map, key)));
      return (T) copy;
    } else if (tree instanceof List<?> list) {
      SourceList copy = new SourceList(SourceLocated.lineOf(list));
      for (Object item : list) {
        copy.append(copy(item), SourceLocated.lineOf(list, copy.size()));
      }
      return (T) copy;
    }
    return tree;
  }
}

package dev.understudy.contracts.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.FileEncoding;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.SourceLocated;
import dev.understudy.stubs.internal.json.YamlReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A JSON or YAML document and the local files that it refers to, with the warnings about them. Used
 * only while loading, by one thread.
 */
public final class DocumentFiles {
  private static final Pattern NOT_RELATIVE = Pattern.compile("([a-zA-Z][\\w+.-]*:|[/\\\\]).*");
  private static final int LONGEST_CHAIN = 100;

  private final Path rootFile;
  private final Limits limits;
  private final Map<Path, @Nullable Object> trees = new HashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /** The file of each object outside the root file. */
  private final IdentityHashMap<Object, Path> origins = new IdentityHashMap<>();

  /** Schemas by {@code $id}, and by file and {@code $anchor}. */
  private final Map<String, Object> named = new HashMap<>();

  /**
   * Parses the root file.
   *
   * @throws IllegalArgumentException with file and line, if it is neither JSON nor YAML
   */
  public DocumentFiles(Path file, byte[] bytes, Limits limits) {
    this.rootFile = file;
    this.limits = limits;
    parse(file, bytes);
  }

  public Map<String, Object> root() {
    return Trees.map(trees.get(key(rootFile)));
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Notes a flaw at one member of an object. */
  public void warn(Object holder, String member, String problem) {
    warnings.add(at(fileOf(holder), SourceLocated.lineOf(holder, member), problem));
  }

  private static String at(Path file, int line, String problem) {
    return HttpSyntax.printable(file + (line > 0 ? ":" + line : "") + ": " + problem);
  }

  private Path fileOf(Object holder) {
    return origins.getOrDefault(holder, rootFile);
  }

  private static Path key(Path file) {
    return file.toAbsolutePath().normalize();
  }

  private void parse(Path file, byte[] bytes) {
    FileEncoding encoding = FileEncoding.of(bytes);
    if (encoding.warning() != null) {
      warnings.add(at(file, 0, encoding.warning()));
    }
    try {
      Object tree =
          read(encoding.decode(bytes), (problem, line) -> warnings.add(at(file, line, problem)));
      trees.put(key(file), tree);
      index(tree, file);
    } catch (DefinitionException e) {
      String guess = encoding.warning() == null ? "" : "; " + encoding.warning();
      throw new IllegalArgumentException(at(file, e.line(), e.problem() + guess), e);
    }
  }

  private @Nullable Object read(String text, ObjIntConsumer<String> flaws) {
    String start = text.stripLeading();
    if (!start.startsWith("{") && !start.startsWith("//") && !start.startsWith("/*")) {
      return YamlReader.readLeniently(text, limits, flaws);
    }
    try {
      Object tree = Json.read(text, limits);
      RepeatedJsonKeys.report(text, flaws);
      return tree;
    } catch (DefinitionException notJson) {
      try {
        return YamlReader.readLeniently(text, limits, flaws);
      } catch (DefinitionException notYamlEither) {
        throw notJson;
      }
    }
  }

  private void index(@Nullable Object tree, Path file) {
    if (tree instanceof Map<?, ?> map) {
      if (!file.equals(rootFile)) {
        origins.put(map, file);
      }
      if (map.get("$id") instanceof String id) {
        named.putIfAbsent(id, map);
      }
      if (map.get("$anchor") instanceof String anchor) {
        named.putIfAbsent(key(file) + "#" + anchor, map);
      }
      map.values().forEach(value -> index(value, file));
    } else if (tree instanceof List<?> list) {
      list.forEach(item -> index(item, file));
    }
  }

  /** The object itself, or the end of its chain of references; empty if that is broken. */
  public Map<String, Object> resolve(@Nullable Object tree) {
    Map<String, Object> object = Trees.map(tree);
    for (int step = 0; object.get("$ref") instanceof String; step++) {
      if (step == LONGEST_CHAIN) {
        warn(object, "$ref", "this reference leads only back to itself");
        return Map.of();
      }
      object = Trees.map(target(object, "$ref"));
    }
    return object;
  }

  /** What the reference in this member points to; null, with a warning, if nothing. */
  @Nullable Object target(Map<String, Object> holder, String member) {
    String reference = Trees.text(holder.get(member));
    try {
      return find(reference, fileOf(holder));
    } catch (IllegalArgumentException e) {
      warn(holder, member, "cannot follow " + reference + ": " + e.getMessage());
      return null;
    }
  }

  /** The text of the file that this member names; null, with a warning, if there is none. */
  public @Nullable String text(Map<String, Object> holder, String member) {
    String reference = Trees.text(holder.get(member));
    try {
      byte[] bytes = bytes(locate(reference, fileOf(holder)));
      FileEncoding encoding = FileEncoding.of(bytes);
      if (encoding.warning() != null) {
        throw new IllegalArgumentException("it is not Unicode text");
      }
      return encoding.decode(bytes);
    } catch (IllegalArgumentException e) {
      warn(holder, member, "cannot follow " + reference + ": " + e.getMessage());
      return null;
    }
  }

  private static Path locate(String reference, Path from) {
    if (NOT_RELATIVE.matcher(reference).matches()) {
      throw new IllegalArgumentException(
          "nothing is fetched; save the file and refer to it by a relative path");
    }
    return from.resolveSibling(PercentEncoding.decode(reference, UTF_8)).normalize();
  }

  private static byte[] bytes(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException("there is no file " + file);
    }
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot read " + file + ": " + e.getMessage(), e);
    }
  }

  private Object find(String reference, Path from) {
    String[] parts = reference.split("#", 2);
    String fragment = parts.length == 1 ? "" : PercentEncoding.decode(parts[1], UTF_8);
    Path file = from;
    Object tree = named.get(parts[0]);
    if (tree == null) {
      file = parts[0].isEmpty() ? from : locate(parts[0], from);
      tree = load(file);
    }
    if (fragment.startsWith("/")) {
      for (String step : fragment.substring(1).split("/", -1)) {
        tree = child(tree, step.replace("~1", "/").replace("~0", "~"));
      }
    } else if (!fragment.isEmpty()) {
      tree = named.get(key(file) + "#" + fragment);
    }
    if (tree == null) {
      throw new IllegalArgumentException("there is nothing at that place");
    }
    return tree;
  }

  private static @Nullable Object child(@Nullable Object tree, String step) {
    if (tree instanceof List<?> list) {
      int index = step.matches("\\d{1,9}") ? Integer.parseInt(step) : list.size();
      return index < list.size() ? list.get(index) : null;
    }
    return Trees.map(tree).get(step);
  }

  private @Nullable Object load(Path file) {
    if (!trees.containsKey(key(file))) {
      parse(file, bytes(file));
    }
    return trees.get(key(file));
  }
}

package dev.understudy.stubs.internal.files;

import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The JSON and YAML files of a folder, and what the last good version of each compiled to. Not
 * thread-safe.
 */
public final class DefinitionFiles<T> {
  /** Compiles one file, or throws {@link IllegalArgumentException}. */
  public interface Compiler<T> {
    List<T> compile(String fileName, DefinitionNode document, Consumer<String> warnings);
  }

  /** The stamp is missing while it is too recent to be trusted. */
  private record Version<T>(
      @Nullable FileStamp stamp, String hash, List<T> items, List<String> problems) {}

  private final ConfinedFolder folder;
  private final Compiler<T> compiler;
  private final Limits limits;
  private final Consumer<String> onProblem;
  private final Map<String, Version<T>> versions = new TreeMap<>();
  private List<Path> folders = List.of();

  public DefinitionFiles(
      ConfinedFolder folder, Compiler<T> compiler, Limits limits, Consumer<String> onProblem) {
    this.folder = folder;
    this.compiler = compiler;
    this.limits = limits;
    this.onProblem = onProblem;
  }

  /** Reads what has changed since the last scan, and returns how many files that was. */
  public int scan() {
    ConfinedFolder.Listing listing = folder.list();
    folders = listing.folders();
    Map<String, Version<T>> before = new HashMap<>(versions);
    versions.clear();
    listing
        .unreadable()
        .forEach((name, cause) -> versions.put(name, broken(name, null, cause, cause, null)));
    listing
        .files()
        .forEach(
            (name, stamp) -> {
              if (name.matches("(?is).*\\.(json|ya?ml)")) {
                versions.put(name, read(name, stamp, before.get(name)));
              }
            });
    int changed = 0;
    for (Map.Entry<String, Version<T>> file : versions.entrySet()) {
      Version<T> earlier = before.remove(file.getKey());
      if (earlier == null || !earlier.hash().equals(file.getValue().hash())) {
        file.getValue().problems().forEach(onProblem);
        changed++;
      }
    }
    return changed + before.size();
  }

  private Version<T> read(String name, FileStamp stamp, @Nullable Version<T> known) {
    if (known != null && stamp.equals(known.stamp())) {
      return known;
    }
    FileStamp trusted = stamp.isRecent() ? null : stamp;
    String hash = "";
    try {
      if (stamp.size() > Runtime.getRuntime().maxMemory() / 8) {
        throw new IOException("the file is too big for this heap; raise -Xmx");
      }
      byte[] bytes = Files.readAllBytes(folder.locate(name));
      hash = Sha256.of(bytes);
      if (known != null && known.hash().equals(hash)) {
        return new Version<>(trusted, hash, known.items(), known.problems());
      }
      boolean isJson = name.toLowerCase(Locale.ROOT).endsWith(".json");
      List<String> problems = new ArrayList<>();
      List<T> items =
          compiler.compile(
              name,
              DefinitionNode.of(isJson ? Json.read(bytes, limits) : Json.readYaml(bytes, limits)),
              warning -> problems.add(folder.show(name) + ": " + warning));
      return new Version<>(trusted, hash, items, problems);
    } catch (IOException | IllegalArgumentException | LimitExceededException e) {
      return broken(name, trusted, hash, ConfinedFolder.describe(e), known);
    }
  }

  private Version<T> broken(
      String name,
      @Nullable FileStamp stamp,
      String hash,
      String cause,
      @Nullable Version<T> known) {
    List<T> kept = known == null ? List.of() : known.items();
    String note = kept.isEmpty() ? "" : " (the last good version keeps serving)";
    return new Version<>(stamp, hash, kept, List.of(folder.show(name) + ": " + cause + note));
  }

  /** What the files hold, in the order of their names. */
  public List<T> items() {
    return versions.values().stream().flatMap(version -> version.items().stream()).toList();
  }

  /** What is wrong with the files as they are now. */
  public List<String> problems() {
    return versions.values().stream().flatMap(version -> version.problems().stream()).toList();
  }

  /** The folders in which a change matters. */
  public List<Path> folders() {
    return folders;
  }
}

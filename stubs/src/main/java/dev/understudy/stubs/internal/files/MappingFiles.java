package dev.understudy.stubs.internal.files;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.FileEncoding;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.model.StubOrder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The stub files under {@code mappings}, and the last good version of each. Not thread-safe. */
public final class MappingFiles {
  /**
   * Takes the stubs that were read and the ids that are gone. If it throws, the next scan tries
   * again.
   */
  @FunctionalInterface
  public interface Sink {
    void accept(List<Mapping> read, Set<String> gone);
  }

  /** The checksum is kept while the stamp is too recent to be trusted, and is -1 afterwards. */
  private record Version(
      FileStamp stamp,
      long checksum,
      List<String> ids,
      boolean holdsSeveral,
      List<String> problems) {}

  private static final String PREFIX = "mappings/";
  private static final long TRUSTED = -1;

  private final ConfinedFolder folder;
  private final MappingCompiler compiler;
  private final Limits limits;
  private final Consumer<String> onProblem;
  private final Map<String, Version> versions = new TreeMap<>();
  private final Map<String, String> fileOfId = new HashMap<>();
  private Map<String, String> unreadable = Map.of();
  private List<Path> folders = List.of();

  public MappingFiles(
      ConfinedFolder root, MappingCompiler compiler, Limits limits, Consumer<String> onProblem) {
    this.folder = root.child("mappings");
    this.compiler = compiler;
    this.limits = limits;
    this.onProblem = onProblem;
  }

  /** Reads what has changed since the last scan. */
  public void scan(Sink sink) {
    ConfinedFolder.Listing listing = folder.list();
    folders = listing.folders();
    listing
        .unreadable()
        .forEach(
            (name, cause) -> {
              if (!cause.equals(unreadable.get(name))) {
                onProblem.accept(folder.show(name) + ": " + cause);
              }
            });
    unreadable = listing.unreadable();
    Map<String, @Nullable FileStamp> changed = new TreeMap<>();
    listing
        .files()
        .forEach(
            (name, stamp) -> {
              if ((isYaml(name) || name.toLowerCase(Locale.ROOT).endsWith(".json"))
                  && hasChanged(name, stamp)) {
                changed.put(name, stamp);
              }
            });
    versions.keySet().stream()
        .filter(name -> !listing.files().containsKey(name))
        .forEach(name -> changed.put(name, null));
    if (!changed.isEmpty()) {
      update(changed, sink);
    }
  }

  private boolean hasChanged(String name, FileStamp stamp) {
    Version known = versions.get(name);
    if (known == null || !known.stamp().equals(stamp)) {
      return true;
    } else if (known.checksum() == TRUSTED) {
      return false;
    }
    boolean recent = stamp.isRecent();
    try {
      if (checksum(Files.readAllBytes(folder.locate(name))) != known.checksum()) {
        return true;
      }
    } catch (IOException e) {
      return true;
    }
    if (!recent) {
      versions.put(
          name, new Version(stamp, TRUSTED, known.ids(), known.holdsSeveral(), known.problems()));
    }
    return false;
  }

  private static long checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return crc.getValue();
  }

  private void update(Map<String, @Nullable FileStamp> changed, Sink sink) {
    Map<String, String> claimed = new HashMap<>();
    Function<String, @Nullable String> owners =
        id -> {
          String owner = fileOfId.get(id);
          return owner == null || changed.containsKey(owner) ? claimed.get(id) : owner;
        };
    List<Mapping> read = new ArrayList<>();
    Map<String, Version> next = new LinkedHashMap<>();
    Set<String> gone = new HashSet<>();
    changed.forEach(
        (name, stamp) -> {
          gone.addAll(idsOf(name));
          if (stamp != null) {
            Version version = read(name, stamp, owners, read);
            version.ids().forEach(id -> claimed.put(id, name));
            next.put(name, version);
          }
        });
    gone.removeAll(claimed.keySet());
    sink.accept(read, gone);
    changed.keySet().forEach(versions::remove);
    versions.putAll(next);
    gone.forEach(fileOfId::remove);
    fileOfId.putAll(claimed);
    next.values().forEach(version -> version.problems().forEach(onProblem));
  }

  private List<String> idsOf(String name) {
    Version version = versions.get(name);
    return version == null ? List.of() : version.ids();
  }

  private Version read(
      String name, FileStamp stamp, Function<String, @Nullable String> owners, List<Mapping> read) {
    List<String> problems = new ArrayList<>(0);
    Consumer<String> report = problem -> problems.add(folder.show(name) + ": " + problem);
    long checksum = TRUSTED;
    try {
      if (stamp.size() > Runtime.getRuntime().maxMemory() / 8) {
        throw new IOException(
            "the file is too big for this heap; move its bodies to __files, or raise -Xmx");
      }
      boolean recent = stamp.isRecent();
      byte[] bytes = Files.readAllBytes(folder.locate(name));
      checksum = recent ? checksum(bytes) : TRUSTED;
      FileEncoding encoding = FileEncoding.of(bytes);
      String text = encoding.decode(bytes);
      DefinitionNode document =
          DefinitionNode.of(isYaml(name) ? Json.readYaml(text, limits) : Json.read(text, limits));
      if (encoding.warning() != null) {
        // Only a warning: anything in problems() makes a test fixture refuse the folder.
        onProblem.accept(folder.show(name) + ": " + encoding.warning());
      }
      Map<String, Mapping> own = new LinkedHashMap<>();
      for (DefinitionNode stub : MappingCompiler.stubsOf(document)) {
        StubOrder place = new StubOrder(PREFIX + name, own.size());
        String id = stub.isObject() ? MappingCompiler.idOf(stub) : null;
        String owner = id == null ? null : own.containsKey(id) ? name : owners.apply(id);
        if (owner != null) {
          report.accept(
              stub.problem(
                      "the id "
                          + id
                          + " is also used in "
                          + PREFIX
                          + owner
                          + ", so this stub is served under another")
                  .getMessage());
        }
        id = id == null || owner != null ? place.derivedId() : id;
        if (own.containsKey(id) || owners.apply(id) != null) {
          // A stub that was saved under this made-up id has since moved to another file.
          id = UUID.randomUUID().toString();
        }
        own.put(id, compiler.compile(stub, id, place, null, report));
      }
      read.addAll(own.values());
      return new Version(
          stamp,
          checksum,
          List.copyOf(own.keySet()),
          document.isList() || document.has("mappings"),
          List.copyOf(problems));
    } catch (IOException | IllegalArgumentException | LimitExceededException e) {
      List<String> kept = idsOf(name).stream().filter(id -> owners.apply(id) == null).toList();
      problems.clear();
      report.accept(
          ConfinedFolder.describe(e)
              + (kept.isEmpty() ? "" : " (the last good version keeps serving)"));
      return new Version(stamp, checksum, kept, true, problems);
    }
  }

  private static boolean isYaml(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".yaml") || lower.endsWith(".yml");
  }

  /**
   * Whether a stub can be written without destroying anything else: it has no file yet, or a valid
   * file that holds only this stub.
   */
  public boolean canSave(String id) {
    String name = fileOfId.get(id);
    return name == null || !requireNonNull(versions.get(name)).holdsSeveral();
  }

  /** Writes a stub to its file, or to a new one. */
  public void save(Mapping mapping, Sink sink) {
    String name =
        fileOfId.getOrDefault(mapping.id(), slug(mapping.label()) + mapping.id() + ".json");
    Map<String, Object> json = mapping.toJson();
    json.put("persistent", true);
    folder.write(name, Body.text(Json.pretty(json) + "\n"));
    update(Collections.singletonMap(name, FileStamp.of(folder.locate(name))), sink);
  }

  /** Deletes a stub's file, if it has one to itself. */
  public void delete(String id, Sink sink) {
    String name = fileOfId.get(id);
    if (name != null && canSave(id)) {
      folder.delete(name);
      update(Collections.singletonMap(name, null), sink);
    }
  }

  private static String slug(String label) {
    String words = label.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
    return (words.substring(0, Math.min(60, words.length())) + "-").replaceAll("^-+|(?<=-)-", "");
  }

  /** What is wrong with the files as they are now. */
  public List<String> problems() {
    List<String> all = new ArrayList<>();
    unreadable.forEach((name, cause) -> all.add(folder.show(name) + ": " + cause));
    versions.values().forEach(version -> all.addAll(version.problems()));
    return all;
  }

  /** The folders in which a change matters. */
  public List<Path> folders() {
    return folders;
  }
}

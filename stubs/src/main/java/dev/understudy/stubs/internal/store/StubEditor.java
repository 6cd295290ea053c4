package dev.understudy.stubs.internal.store;

import dev.understudy.http.Handler;
import dev.understudy.stubs.internal.files.MappingFiles;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds, changes, removes, saves and reloads stubs. Its methods block, one at a time. */
public final class StubEditor {
  private final StubCatalog catalog;
  private final ChangeSink sink;
  private final Scenarios scenarios;
  private final MappingCompiler compiler;
  private final @Nullable MappingFiles files;
  private final Consumer<String> onProblem;

  public StubEditor(
      StubCatalog catalog,
      ChangeSink sink,
      Scenarios scenarios,
      MappingCompiler compiler,
      @Nullable MappingFiles files,
      Consumer<String> onProblem) {
    this.catalog = catalog;
    this.sink = sink;
    this.scenarios = scenarios;
    this.compiler = compiler;
    this.files = files;
    this.onProblem = onProblem;
  }

  /**
   * Reads the folder for the first time. If it has stubs, they replace those that another replica's
   * folder had.
   */
  public synchronized void load() {
    if (files != null) {
      sink.shareBodyFiles();
      files.scan(
          (read, gone) -> {
            Set<String> earlier = catalog.layer(CatalogChange.Layer.FOLDER).keySet();
            sink.commit(folderChanges(read, read.isEmpty() ? Set.of() : earlier));
          });
    }
  }

  /**
   * Reads the files that have changed, whose stubs then replace any edits of them. Returns how many
   * stubs that touched.
   */
  public synchronized int reload() {
    AtomicInteger touched = new AtomicInteger();
    if (files != null) {
      sink.shareBodyFiles();
      files.scan(
          (read, gone) -> {
            List<CatalogChange> changes = folderChanges(read, gone);
            touched.set(changes.size());
            for (CatalogChange change : List.copyOf(changes)) {
              if (catalog.layer(CatalogChange.Layer.EDITS).containsKey(change.id())) {
                changes.add(CatalogChange.drop(CatalogChange.Layer.EDITS, change.id()));
              }
            }
            commit(changes);
          });
    }
    return touched.get();
  }

  private static List<CatalogChange> folderChanges(List<Mapping> read, Set<String> gone) {
    List<CatalogChange> changes = new ArrayList<>();
    gone.forEach(id -> changes.add(CatalogChange.drop(CatalogChange.Layer.FOLDER, id)));
    read.forEach(mapping -> changes.add(CatalogChange.put(CatalogChange.Layer.FOLDER, mapping)));
    return changes;
  }

  /** A scenario that loses its last stub also loses its state. */
  private void commit(List<CatalogChange> changes) {
    if (changes.isEmpty()) {
      return;
    }
    Set<String> emptied = new HashSet<>();
    for (CatalogChange change : changes) {
      Mapping before = catalog.get(change.id());
      Mapping.Step step = before == null ? null : before.step();
      if (step != null) {
        emptied.add(step.scenario());
      }
    }
    sink.commit(changes);
    emptied.removeIf(catalog::hasScenario);
    if (!emptied.isEmpty()) {
      scenarios.reset(emptied);
    }
  }

  /** Checks a definition. It takes the place of the stub that has its id, or else is the newest. */
  public Mapping compile(DefinitionNode stub, @Nullable String givenId, @Nullable Handler code) {
    String stated = givenId != null || !stub.isObject() ? givenId : MappingCompiler.idOf(stub);
    String id = stated == null ? UUID.randomUUID().toString() : stated;
    Mapping existing = catalog.get(id);
    return compiler.compile(
        stub,
        id,
        existing == null ? catalog.nextPlace() : existing.place(),
        code,
        warning -> onProblem.accept("Stub " + id + ": " + warning));
  }

  /** Compiles a definition and adds it. */
  public Mapping create(DefinitionNode definition, @Nullable String givenId) {
    Mapping stub = compile(definition, givenId, null);
    add(List.of(stub));
    return stub;
  }

  /** Adds stubs whose ids are not in use: all of them, or none. */
  public synchronized void add(List<Mapping> mappings) {
    Set<String> ids = new HashSet<>();
    for (Mapping mapping : mappings) {
      if (catalog.get(mapping.id()) != null || !ids.add(mapping.id())) {
        throw new IllegalArgumentException(
            "Another stub has the id " + mapping.id() + "; replace that one, or leave the id out");
      }
    }
    change(mappings, List.of());
  }

  /** Adds or replaces some stubs and removes others, with the files of persistent ones. */
  public synchronized void change(List<Mapping> put, Collection<Mapping> removed) {
    List<CatalogChange> changes = new ArrayList<>();
    if (files != null) {
      saveFiles(files, put.stream().filter(Mapping::isPersistent).toList());
      removed.stream()
          .filter(Mapping::isPersistent)
          .forEach(mapping -> files.delete(mapping.id(), this::commitFolder));
    }
    for (Mapping mapping : removed) {
      boolean inFolder = catalog.layer(CatalogChange.Layer.FOLDER).containsKey(mapping.id());
      changes.add(
          inFolder
              ? CatalogChange.hide(mapping.id())
              : CatalogChange.drop(CatalogChange.Layer.EDITS, mapping.id()));
    }
    put.forEach(mapping -> changes.add(CatalogChange.put(CatalogChange.Layer.EDITS, mapping)));
    commit(changes);
  }

  private void commitFolder(List<Mapping> read, Set<String> gone) {
    commit(folderChanges(read, gone));
  }

  private void saveFiles(MappingFiles folder, List<Mapping> mappings) {
    for (Mapping mapping : mappings) {
      if (!folder.canSave(mapping.id())) {
        throw new IllegalArgumentException(
            "The stub '"
                + mapping.label()
                + "' cannot be saved, because its file holds other stubs or has an error; edit the file instead");
      }
    }
    mappings.forEach(mapping -> folder.save(mapping, this::commitFolder));
  }

  /** Writes every added or edited stub to the folder, but for those that answer from code. */
  public synchronized void saveAll() {
    if (files == null) {
      throw new IllegalArgumentException("There is no root folder to save stubs in");
    }
    Map<String, CatalogChange> edits = catalog.layer(CatalogChange.Layer.EDITS);
    change(
        catalog.stubs().stream()
            .filter(mapping -> edits.containsKey(mapping.id()) && !mapping.answersFromCode())
            .map(
                mapping -> {
                  Map<String, Object> json = mapping.toJson();
                  json.put("persistent", true);
                  return compile(DefinitionNode.of(json), mapping.id(), null);
                })
            .toList(),
        List.of());
  }

  /** Takes back every edit, which leaves the folder's stubs. */
  public synchronized void discardEdits() {
    commit(
        catalog.layer(CatalogChange.Layer.EDITS).keySet().stream()
            .map(id -> CatalogChange.drop(CatalogChange.Layer.EDITS, id))
            .toList());
  }

  public synchronized List<String> problems() {
    return files == null ? List.of() : files.problems();
  }

  public synchronized List<Path> folders() {
    return files == null ? List.of() : files.folders();
  }
}

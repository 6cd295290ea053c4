package dev.understudy.stubs.internal.message;

import dev.understudy.stubs.internal.files.ConfinedFolder;
import dev.understudy.stubs.internal.files.DefinitionFiles;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.model.StubOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The message stubs in force: those of {@code message-mappings}, and the edits on top of them. */
public final class MessageStubStore {
  private static final String FOLDER = "message-mappings";

  private final MessageStubCompiler compiler;
  private final @Nullable DefinitionFiles<MessageStub> files;
  private final Consumer<String> onProblem;

  /** By id, oldest first. An empty value hides a file's stub. */
  private final Map<String, Optional<MessageStub>> edits = new LinkedHashMap<>();

  private volatile List<MessageStub> sorted = List.of();

  public MessageStubStore(
      @Nullable ConfinedFolder root, MessageStubCompiler compiler, Consumer<String> onProblem) {
    this.compiler = compiler;
    this.onProblem = onProblem;
    this.files =
        root == null
            ? null
            : new DefinitionFiles<>(
                root.child(FOLDER),
                (name, document, warnings) -> compileFile(compiler, name, document, warnings),
                compiler.limits(),
                onProblem);
  }

  private static List<MessageStub> compileFile(
      MessageStubCompiler compiler,
      String name,
      DefinitionNode document,
      Consumer<String> warnings) {
    String file = FOLDER + "/" + name;
    List<MessageStub> stubs = new ArrayList<>();
    for (DefinitionNode stub : MessageStubCompiler.stubsOf(document)) {
      String stated = MappingCompiler.idOf(stub);
      String id = stated == null ? new StubOrder(file, stubs.size()).derivedId() : stated;
      stubs.add(compiler.compile(stub, id, file, warnings));
    }
    return stubs;
  }

  public MessageStubCompiler compiler() {
    return compiler;
  }

  /** The stubs in the order in which they are tried: by priority, and then the newest first. */
  public List<MessageStub> all() {
    return sorted;
  }

  /** Reads the files that have changed, and returns how many those were. It blocks. */
  public synchronized int reload() {
    int changed = files == null ? 0 : files.scan();
    if (changed > 0) {
      sort();
    }
    return changed;
  }

  /** Adds a stub, or replaces the one with its id, which {@code givenId} overrides. */
  public MessageStub put(DefinitionNode definition, @Nullable String givenId) {
    String stated = givenId == null ? MappingCompiler.idOf(definition) : givenId;
    String id = stated == null ? UUID.randomUUID().toString() : stated;
    MessageStub stub =
        compiler.compile(
            definition, id, "", warning -> onProblem.accept("Message stub " + id + ": " + warning));
    synchronized (this) {
      edits.put(id, Optional.of(stub));
      sort();
    }
    return stub;
  }

  public synchronized void remove(Collection<MessageStub> stubs) {
    Set<String> inFiles = fileStubs().stream().map(MessageStub::id).collect(Collectors.toSet());
    for (MessageStub stub : stubs) {
      if (inFiles.contains(stub.id())) {
        edits.put(stub.id(), Optional.empty());
      } else {
        edits.remove(stub.id());
      }
    }
    sort();
  }

  /** Takes back every edit, which leaves the folder's stubs. */
  public synchronized void discardEdits() {
    edits.clear();
    sort();
  }

  private List<MessageStub> fileStubs() {
    return files == null ? List.of() : files.items();
  }

  private void sort() {
    Map<String, Optional<MessageStub>> byId = new LinkedHashMap<>();
    fileStubs().forEach(stub -> byId.put(stub.id(), Optional.of(stub)));
    byId.putAll(edits);
    List<MessageStub> all = new ArrayList<>();
    byId.values().forEach(stub -> stub.ifPresent(all::add));
    Collections.reverse(all);
    all.sort(Comparator.comparingInt(MessageStub::priority));
    sorted = List.copyOf(all);
  }

  public synchronized List<String> problems() {
    return files == null ? List.of() : files.problems();
  }

  public synchronized List<Path> folders() {
    return files == null ? List.of() : files.folders();
  }
}

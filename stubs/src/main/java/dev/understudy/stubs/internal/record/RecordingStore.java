package dev.understudy.stubs.internal.record;

import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The recordings in a folder: where each new answer goes, and what it replaces or follows. Files
 * that it did not write are never touched.
 *
 * <p>Each change is a series of atomic steps, after any of which the folder replays every answer
 * that was saved before.
 */
final class RecordingStore {
  /** Where an answer is, and whether it was there already. */
  record SavedFile(Path file, boolean repeat) {}

  /** The files of one call. It is its own lock. */
  private static final class CallFiles {
    final List<SavedAnswer> chain = new ArrayList<>();

    /** Files that replay does not reach, or that a refresh is to replace. */
    final List<SavedAnswer> stale = new ArrayList<>();

    boolean seen;
  }

  private final StubFolderWriter folder;
  private final boolean refresh;
  private final Map<String, CallFiles> calls = new ConcurrentHashMap<>();

  /** The calls that were there at the start, by their stubs' name. */
  private final Map<String, Set<CallFiles>> earlier = new HashMap<>();

  /** The calls that differ only in random values, oldest first. Each list is its own lock. */
  private final Map<String, List<CallFiles>> families = new ConcurrentHashMap<>();

  private final Set<String> bodiesOfOthers = new HashSet<>();

  RecordingStore(StubFolderWriter folder, boolean refresh) throws IOException {
    this.folder = folder;
    this.refresh = refresh;
    Set<String> bodies = new HashSet<>();
    List<SavedAnswer> steps = new ArrayList<>();
    for (Path file : RawStubFiles.below(folder.mappings())) {
      Optional<SavedAnswer> step = read(file);
      step.ifPresent(steps::add);
      if (step.isEmpty() || step.get().edited()) {
        // Searched as text, so that the bodies of a malformed stub file are kept too.
        Pattern.compile("[\\w/-]++\\.[\\w.]++")
            .matcher(textOf(file))
            .results()
            .forEach(name -> bodiesOfOthers.add(name.group()));
      }
      step.map(SavedAnswer::bodyFile).ifPresent(bodies::add);
    }
    steps.sort(Comparator.comparingInt(SavedAnswer::number).thenComparing(SavedAnswer::edited));
    steps.forEach(this::register);
    steps.forEach(
        step ->
            earlier
                .computeIfAbsent(step.name(), name -> new HashSet<>())
                .add(calls.get(step.call())));
    folder.sweep(name -> bodies.contains(name) || bodiesOfOthers.contains(name));
  }

  private void register(SavedAnswer step) {
    CallFiles call = calls.computeIfAbsent(step.call(), key -> new CallFiles());
    int length = call.chain.size();
    if (step.number() == length + 1 && (length == 0 || call.chain.get(length - 1).linked())) {
      call.chain.add(step);
      if (length == 0 && !step.family().isEmpty()) {
        families.computeIfAbsent(step.family(), key -> new ArrayList<>()).add(call);
      }
    } else if (!step.edited()) {
      call.stale.add(step);
    }
  }

  private static Optional<SavedAnswer> read(Path file) {
    return parse(file, stubsIn(file));
  }

  /** None if the file is malformed: the server reports that, and the recorder leaves it alone. */
  private static List<DefinitionNode> stubsIn(Path file) {
    try {
      return Files.exists(file) ? RawStubFiles.read(file) : List.of();
    } catch (IOException | DefinitionException e) {
      return List.of();
    }
  }

  private static Optional<SavedAnswer> parse(Path file, List<DefinitionNode> stubs) {
    try {
      return SavedAnswer.of(file, stubs);
    } catch (DefinitionException e) {
      return Optional.empty();
    }
  }

  private static String textOf(Path file) {
    try {
      String text = TextDecoding.decodeFile(Files.readAllBytes(file));
      return text.contains("bodyFileName")
          ? text.lines()
              .filter(line -> line.contains("bodyFileName"))
              .collect(Collectors.joining("\n"))
          : "";
    } catch (IOException e) {
      return "";
    }
  }

  /** Saves an answer. {@code matches} tests a stub's pattern against the recorded request. */
  SavedFile put(StubDraft draft, Predicate<DefinitionNode> matches) throws IOException {
    if (draft.family().isEmpty()) {
      return save(draft, matches);
    }
    List<CallFiles> family = families.computeIfAbsent(draft.family(), key -> new ArrayList<>());
    synchronized (family) {
      if (!calls.containsKey(draft.call())) {
        SavedFile shared = learn(family, draft);
        if (shared != null) {
          return shared;
        }
        // A refresh replaces a recording whose random values will never come again.
        CallFiles own =
            family.stream()
                .filter(call -> refresh && !call.seen)
                .findFirst()
                .orElseGet(CallFiles::new);
        calls.put(draft.call(), own);
        if (own.chain.isEmpty()) {
          family.add(own);
        }
      }
      return save(draft, matches);
    }
  }

  /**
   * Compares a call with the first of its family, and gives that one's file if both can share it.
   */
  private @Nullable SavedFile learn(List<CallFiles> family, StubDraft draft) throws IOException {
    CallFiles first =
        family.stream().filter(call -> call.seen || !refresh).findFirst().orElse(null);
    if (first == null) {
      return null;
    }
    synchronized (first) {
      SavedAnswer known =
          first.chain.isEmpty() ? null : read(first.chain.get(0).file()).orElse(null);
      if (known == null) {
        return null;
      }
      boolean shares =
          known.answer().equals(draft.answer())
              && ValueLessons.mayShare(RawStubFiles.read(known.file()).get(0).map());
      for (SavedAnswer step : first.chain) {
        if (read(step.file()).isPresent()) {
          List<Map<String, Object>> stubs =
              RawStubFiles.read(step.file()).stream().map(DefinitionNode::map).toList();
          String before = Json.write(stubs);
          for (Map<String, Object> stub : stubs) {
            if (shares) {
              ValueLessons.sameAnswer(stub, draft, first.seen);
            } else {
              ValueLessons.otherAnswer(stub, draft);
            }
          }
          if (!Json.write(stubs).equals(before)) {
            write(step.file(), stubs);
          }
        }
      }
      return shares ? new SavedFile(known.file(), true) : null;
    }
  }

  private void write(Path file, List<Map<String, Object>> stubs) throws IOException {
    folder.write(file, stubs.size() == 1 ? stubs.get(0) : Json.object("mappings", stubs));
  }

  private SavedFile save(StubDraft draft, Predicate<DefinitionNode> matches) throws IOException {
    CallFiles call = calls.computeIfAbsent(draft.call(), key -> new CallFiles());
    SavedFile saved;
    synchronized (call) {
      if (call.chain.isEmpty()) {
        // Another recorder may have written it since this one started.
        read(usualFile(draft, 1))
            .filter(step -> step.call().equals(draft.call()))
            .ifPresent(this::register);
      }
      boolean replace = refresh && !call.seen;
      saved =
          replace || call.chain.isEmpty() ? append(call, draft, 0, null) : saveNext(call, draft);
      call.seen = true;
    }
    if (refresh) {
      for (CallFiles other : earlier.getOrDefault(draft.name(), Set.of())) {
        retireIfInTheWay(other, draft, matches);
      }
    }
    return saved;
  }

  /**
   * Removes an old recording that would win over the new one. That happens when a change of Vary or
   * redaction gave the same call other matchers.
   */
  private void retireIfInTheWay(CallFiles call, StubDraft draft, Predicate<DefinitionNode> matches)
      throws IOException {
    synchronized (call) {
      if (call.seen
          || call.chain.isEmpty()
          || read(call.chain.get(0).file()).map(SavedAnswer::edited).orElse(true)) {
        return;
      }
      DefinitionNode stub = RawStubFiles.read(call.chain.get(0).file()).get(0);
      if (stub.get("priority").integer(0) <= draft.priority()
          && !SavedAnswer.notes(stub).has("requestDigest")
          && matches.test(stub.get("request"))) {
        setAsideIfEdited(call.chain);
        remove(call.chain, List.of());
        call.chain.clear();
      }
    }
  }

  private void setAsideIfEdited(List<SavedAnswer> steps) throws IOException {
    for (SavedAnswer step : steps) {
      if (Files.exists(step.file()) && read(step.file()).map(SavedAnswer::edited).orElse(true)) {
        folder.setAside(step.file());
      }
    }
  }

  private SavedFile saveNext(CallFiles call, StubDraft draft) throws IOException {
    int length = call.chain.size();
    SavedAnswer known = call.chain.get(length - 1);
    List<DefinitionNode> stubs = stubsIn(known.file());
    SavedAnswer last =
        parse(known.file(), stubs)
            .filter(step -> step.call().equals(known.call()) && step.number() == known.number())
            .orElse(null);
    if (last == null) {
      return append(call, draft, 0, null);
    } else if (last.linked() || !last.answer().equals(draft.answer())) {
      return append(call, draft, length, last.linked() ? null : last);
    }
    if (last.times() < ScenarioChains.MOST_REPEATS) {
      Map<String, Object> stub = stubs.get(0).map();
      ScenarioChains.notes(stub).put("times", last.times() + 1);
      ValueLessons.sameAnswer(stub, draft, call.seen);
      folder.write(last.file(), stub);
    }
    return new SavedFile(last.file(), true);
  }

  /** Writes the answer after the first {@code kept} ones, and links {@code previous} to it. */
  private SavedFile append(
      CallFiles call, StubDraft draft, int kept, @Nullable SavedAnswer previous)
      throws IOException {
    List<SavedAnswer> old = new ArrayList<>(call.stale);
    old.addAll(call.chain.subList(kept, call.chain.size()));
    setAsideIfEdited(old);
    Path file = freeFile(draft, kept + 1, old);
    String scenario = kept == 0 ? draft.stem() : scenarioOf(call.chain.get(kept - 1), draft);
    folder.write(
        file, ScenarioChains.last(draft, scenario, kept + 1), draft.bodyFile(), draft.body());
    SavedAnswer added =
        new SavedAnswer(
            file,
            draft.name(),
            draft.call(),
            draft.family(),
            kept + 1,
            draft.answer(),
            1,
            false,
            false,
            draft.bodyFile());
    if (previous != null) {
      try {
        link(previous, scenario);
      } catch (IOException | RuntimeException e) {
        remove(List.of(added), call.chain);
        throw e;
      }
    }
    call.chain.subList(kept, call.chain.size()).clear();
    call.chain.add(added);
    call.stale.clear();
    remove(old, call.chain);
    return new SavedFile(file, false);
  }

  /** The stems of one call's answers differ if its path has a changing value. */
  private static String scenarioOf(SavedAnswer earlier, StubDraft draft) {
    return stubsIn(earlier.file()).stream()
        .flatMap(stub -> Stream.ofNullable(stub.get("scenarioName").textOrNull()))
        .findFirst()
        .orElse(draft.stem());
  }

  private void link(SavedAnswer step, String scenario) throws IOException {
    List<Map<String, Object>> run =
        ScenarioChains.followed(
            RawStubFiles.read(step.file()).get(0).map(), scenario, step.number(), step.times());
    write(step.file(), run);
  }

  private void remove(List<SavedAnswer> steps, List<SavedAnswer> kept) throws IOException {
    for (SavedAnswer step : steps) {
      if (kept.stream().noneMatch(other -> other.file().equals(step.file()))) {
        Files.deleteIfExists(step.file());
      }
    }
    for (SavedAnswer step : steps) {
      String body = step.bodyFile();
      if (body != null
          && !step.edited()
          && !bodiesOfOthers.contains(body)
          && kept.stream().noneMatch(other -> body.equals(other.bodyFile()))) {
        folder.deleteBody(body);
      }
    }
  }

  /** The file that had this number, so that it is replaced in one step, or else a new one. */
  private Path freeFile(StubDraft draft, int number, List<SavedAnswer> replaced) {
    Optional<Path> same =
        replaced.stream()
            .filter(step -> step.number() == number)
            .map(SavedAnswer::file)
            .reduce((first, second) -> second);
    Path file = usualFile(draft, number);
    for (int i = 2; Files.exists(file); i++) {
      file = folder.mappings().resolve(draft.stem() + "-" + number + "_" + i + ".json");
    }
    return same.orElse(file);
  }

  private Path usualFile(StubDraft draft, int number) {
    return folder.mappings().resolve(draft.stem() + (number == 1 ? "" : "-" + number) + ".json");
  }
}

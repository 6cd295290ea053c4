package dev.understudy.stubs.internal.store;

import dev.understudy.stubs.internal.index.CandidateList;
import dev.understudy.stubs.internal.index.RecordingIndex;
import dev.understudy.stubs.internal.index.StubIndex;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.GlobalSettings;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.StubOrder;
import dev.understudy.stubs.internal.values.RecordedRequest;
import dev.understudy.stubs.internal.values.VaryingNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The stubs and settings that this process serves by. Safe for any thread. */
public final class StubCatalog {
  private final Map<String, CatalogChange> folder = new ConcurrentHashMap<>();
  private final Map<String, CatalogChange> edits = new ConcurrentHashMap<>();
  private final Map<String, Mapping> live = new ConcurrentHashMap<>();
  private final Map<String, Integer> stubsByScenario = new ConcurrentHashMap<>();
  private final AtomicLong recordedStubs = new AtomicLong();
  private final AtomicLong pathPatterns = new AtomicLong();
  private final StubIndex index = new StubIndex();

  /** Recordings that can match in several spellings are indexed apart, by hash and by path. */
  private final RecordingIndex recordings = new RecordingIndex();

  private final StubIndex recordingsByPath = new StubIndex();
  private volatile VaryingNames varying = VaryingNames.NONE;
  private final AtomicLong lastPosition = new AtomicLong();
  private final Consumer<List<Mapping>> onDiscard;
  private volatile GlobalSettings settings = GlobalSettings.NONE;

  /** {@code onDiscard} is told of removed and replaced stubs, but not of hidden ones. */
  public StubCatalog(Consumer<List<Mapping>> onDiscard) {
    this.onDiscard = onDiscard;
  }

  /** Makes the changes as one step. */
  public synchronized void apply(List<CatalogChange> changes) {
    Set<String> ids = new LinkedHashSet<>();
    List<Mapping> discarded = new ArrayList<>();
    for (CatalogChange change : changes) {
      ids.add(change.id());
      Map<String, CatalogChange> layer =
          change.layer() == CatalogChange.Layer.FOLDER ? folder : edits;
      CatalogChange replaced =
          change.mapping() == null && !change.hides()
              ? layer.remove(change.id())
              : layer.put(change.id(), change);
      Mapping old = replaced == null ? null : replaced.mapping();
      if (old != null && !old.equals(change.mapping())) {
        discarded.add(old);
      }
    }
    List<Mapping> removed = new ArrayList<>();
    List<Mapping> added = new ArrayList<>();
    for (String id : ids) {
      CatalogChange top = edits.getOrDefault(id, folder.get(id));
      Mapping now = top == null ? null : top.mapping();
      Mapping before = now == null ? live.remove(id) : live.put(id, now);
      if (now != null && !now.equals(before)) {
        added.add(now);
        count(now, 1);
        lastPosition.accumulateAndGet(now.place().position(), Math::max);
      }
      if (before != null && !before.equals(now)) {
        removed.add(before);
        count(before, -1);
      }
    }
    reindex(removed, added, varying);
    onDiscard.accept(discarded);
    discarded.forEach(Mapping::discard);
  }

  /** A stub is added before another is removed, so that a call in between finds one of them. */
  private void reindex(List<Mapping> removed, List<Mapping> added, VaryingNames names) {
    List<Mapping> plain = new ArrayList<>();
    List<Mapping> hashed = new ArrayList<>();
    Set<Mapping> gone = new HashSet<>(removed);
    List<Mapping> werePlain = new ArrayList<>();
    List<Mapping> wereHashed = new ArrayList<>();
    removed.forEach(stub -> (requestOf(stub) == null ? werePlain : wereHashed).add(stub));
    for (Mapping stub : added) {
      RecordedRequest old = gone.remove(stub) ? requestOf(stub) : null;
      RecordedRequest request = stub.recordedRequest(names);
      recordings.move(stub, old, request);
      (request == null ? plain : hashed).add(stub);
    }
    index.replace(werePlain, plain);
    recordingsByPath.replace(wereHashed, hashed);
    gone.forEach(stub -> recordings.move(stub, requestOf(stub), null));
    varying = names;
  }

  /** Null for a stub that {@link #recordings} does not find. */
  public @Nullable RecordedRequest requestOf(Mapping stub) {
    return stub.recordedRequest(varying);
  }

  public VaryingNames varying() {
    return varying;
  }

  /** Lets more values vary, in every recording. */
  public synchronized void vary(Collection<String> names) {
    List<Mapping> recorded = live.values().stream().filter(Mapping::isRecorded).toList();
    reindex(recorded, recorded, varying.with(names));
  }

  public RecordingIndex recordings() {
    return recordings;
  }

  /** Like {@link #candidatesWithBody}, without those that {@link #recordings} finds. */
  public Mapping[] unhashedCandidates(RequestView request) {
    return index.candidatesWithBody(request);
  }

  public boolean hasRecordings() {
    return recordedStubs.get() > 0;
  }

  /** Whether any stub's path is a template, a regex or left open. */
  public boolean hasPathPatterns() {
    return pathPatterns.get() > 0;
  }

  private void count(Mapping mapping, int change) {
    pathPatterns.addAndGet(mapping.outline().hasExactPath() ? 0 : change);
    recordedStubs.addAndGet(mapping.isRecorded() ? change : 0);
    Mapping.Step step = mapping.step();
    if (step != null) {
      stubsByScenario.merge(step.scenario(), change, (a, b) -> a + b == 0 ? null : a + b);
    }
  }

  /** Like {@link #candidates}, but it also goes by the body, which it parses if it is in memory. */
  public Mapping[] candidatesWithBody(RequestView request) {
    return CandidateList.merge(
        index.candidatesWithBody(request), recordingsByPath.candidatesWithBody(request));
  }

  /** Every stub whose head could match, in the order to try them. The caller must not change it. */
  public Mapping[] candidates(RequestView request) {
    return CandidateList.merge(index.candidates(request), recordingsByPath.candidates(request));
  }

  public @Nullable Mapping get(String id) {
    return live.get(id);
  }

  /** A view of the stubs, in no order. */
  public Collection<Mapping> stubs() {
    return Collections.unmodifiableCollection(live.values());
  }

  /** The stubs in the order that they are tried. */
  public List<Mapping> sorted() {
    return live.values().stream().sorted().toList();
  }

  /** A view of one layer, by id. */
  public Map<String, CatalogChange> layer(CatalogChange.Layer layer) {
    return Collections.unmodifiableMap(layer == CatalogChange.Layer.FOLDER ? folder : edits);
  }

  public boolean hasScenario(String name) {
    return stubsByScenario.containsKey(name);
  }

  /** The place of a stub that is added now. */
  StubOrder nextPlace() {
    return new StubOrder(null, lastPosition.incrementAndGet());
  }

  public GlobalSettings settings() {
    return settings;
  }

  public void settings(GlobalSettings settings) {
    this.settings = settings;
  }
}

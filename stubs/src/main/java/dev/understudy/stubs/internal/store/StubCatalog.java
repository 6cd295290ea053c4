package dev.understudy.stubs.internal.store;

import dev.understudy.stubs.internal.index.StubIndex;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.GlobalSettings;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.StubOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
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
  private final StubIndex index = new StubIndex();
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
    index.replace(removed, added);
    onDiscard.accept(discarded);
  }

  private void count(Mapping mapping, int change) {
    Mapping.Step step = mapping.step();
    if (step != null) {
      stubsByScenario.merge(step.scenario(), change, (a, b) -> a + b == 0 ? null : a + b);
    }
  }

  /** Every stub that could match, in the order to try them. The caller must not change it. */
  public Mapping[] candidates(RequestView request) {
    return index.candidates(request);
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

package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.stubs.internal.io.SpillStore;
import dev.understudy.stubs.internal.json.MemoryEstimate;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Bounds the heap that the stubs of files take. Over its budget, those that were compiled first are
 * packed: the definition moves to a {@link SpillStore}, and is compiled again when a call needs it.
 * Safe for any thread.
 */
final class StubCache {
  /** Roughly what stays on the heap for a packed stub, with its entries in the indexes. */
  private static final int PACKED_COST = 1500;

  /** Compiles a definition that has been compiled before. */
  @FunctionalInterface
  interface Recompiler {
    CompiledStub compile(String definition, String label);
  }

  private final long budget;
  private final Recompiler compiler;
  private final SpillStore spilled = new SpillStore();

  /** The compiled stubs and their estimated sizes, oldest first. */
  private final Map<Mapping, Long> costs = new LinkedHashMap<>();

  private long compiledBytes;
  private long packedStubs;

  StubCache(long budget, Recompiler compiler) {
    this.budget = budget;
    this.compiler = compiler;
  }

  /** Counts a stub that has just been compiled, and packs others to make room for it. */
  void admit(Mapping stub, CompiledStub compiled) {
    long cost = MemoryEstimate.of(compiled.definition());
    synchronized (this) {
      // The packed stubs may use up the budget, but some room is always left for those in use.
      long room = Math.max(budget / 8, budget - packedStubs * PACKED_COST);
      for (Iterator<Map.Entry<Mapping, Long>> oldest = costs.entrySet().iterator();
          compiledBytes + cost > room && oldest.hasNext(); ) {
        Map.Entry<Mapping, Long> entry = oldest.next();
        packedStubs += entry.getKey().wasPacked() ? 0 : 1;
        entry.getKey().pack(spilled);
        compiledBytes -= entry.getValue();
        oldest.remove();
      }
      stub.keep(compiled);
      compiledBytes += costs.put(stub, cost) == null ? cost : 0;
    }
  }

  CompiledStub unpack(Mapping stub, SpillStore.Entry definition) {
    CompiledStub compiled = compiler.compile(new String(definition.read(), UTF_8), stub.label());
    admit(stub, compiled);
    return compiled;
  }

  /** Stops counting a stub that is no longer served. */
  synchronized void forget(Mapping stub) {
    compiledBytes -= Objects.requireNonNullElse(costs.remove(stub), 0L);
    packedStubs -= stub.wasPacked() && packedStubs > 0 ? 1 : 0;
  }
}

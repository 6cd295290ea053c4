package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.io.SpillStore;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.PatternOutline;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.values.RecordedRequest;
import dev.understudy.stubs.internal.values.VaryingNames;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * One stub, ready to serve. Asking for its pattern, its answer or its definition may compile it
 * again (see {@link StubCache}), so code that goes through all stubs keeps to the other methods.
 */
public final class Mapping implements Comparable<Mapping> {
  /** A stub's part in a scenario: the state that it needs, and the one that it leaves. */
  public record Step(String scenario, @Nullable String required, @Nullable String next) {}

  /** What a definition says besides how to match and answer. */
  record Identity(
      String id,
      String label,
      int priority,
      boolean persistent,
      StubOrder place,
      @Nullable Step step) {}

  /** What is left on the heap of a stub that its cache has had no room for. */
  private record Packed(SpillStore.Entry definition, PatternOutline outline) {}

  private final Identity identity;
  private final @Nullable String exactPath;
  private final boolean isRecorded;
  private final @Nullable StubCache cache;
  private final LongAdder hits = new LongAdder();

  /** One of these two is always there. */
  private volatile @Nullable CompiledStub compiled;

  private volatile @Nullable Packed packed;

  /** Without a cache, the stub stays compiled. */
  Mapping(Identity identity, CompiledStub compiled, @Nullable StubCache cache) {
    this.identity = identity;
    this.compiled = compiled;
    this.cache = cache;
    this.exactPath = compiled.pattern().exactPath();
    this.isRecorded = compiled.replay() != null;
  }

  private CompiledStub compiled() {
    CompiledStub known = compiled;
    return known != null
        ? known
        : requireNonNull(cache).unpack(this, requireNonNull(packed).definition());
  }

  void keep(CompiledStub again) {
    compiled = again;
  }

  void pack(SpillStore store) {
    CompiledStub known = compiled;
    if (known != null && packed == null) {
      byte[] definition = Json.write(known.definition()).getBytes(UTF_8);
      packed = new Packed(store.add(definition), known.pattern().outline());
    }
    compiled = null;
  }

  /** Whether it has been packed, so that its answer cannot be counted on to be in memory anyway. */
  public boolean wasPacked() {
    return packed != null;
  }

  /** Says that the stub is no longer served. It stays usable. */
  public void discard() {
    if (cache != null) {
      cache.forget(this);
    }
  }

  public String id() {
    return identity.id();
  }

  /** Its name, or else its file, or else its method and URL. */
  public String label() {
    return identity.label();
  }

  public int priority() {
    return identity.priority();
  }

  public StubOrder place() {
    return identity.place();
  }

  public boolean isPersistent() {
    return identity.persistent();
  }

  public RequestPattern pattern() {
    return compiled().pattern();
  }

  /** The one still-encoded path that it answers, if there is only one. */
  public @Nullable String exactPath() {
    return exactPath;
  }

  public PatternOutline outline() {
    Packed small = packed;
    return small == null ? pattern().outline() : small.outline();
  }

  public Reply reply() {
    return compiled().reply();
  }

  public ReplyOptions options() {
    return compiled().options();
  }

  /** The outcome of a call that this stub answers. */
  public CallOutcome outcome() {
    return compiled().outcome();
  }

  public boolean answersFromCode() {
    return cache == null && reply() instanceof Reply.FromCode;
  }

  public @Nullable Step step() {
    return identity.step();
  }

  public List<Webhook> webhooks() {
    return compiled().webhooks();
  }

  /** What the recorder noted for replaying it, if it was recorded. */
  public @Nullable ReplayRules replay() {
    return compiled().replay();
  }

  /** A recording's request by its fields, or null if it matches in one spelling only. */
  public @Nullable RecordedRequest recordedRequest(VaryingNames varying) {
    return isRecorded ? compiled().recordedRequest(varying) : null;
  }

  /** Whether it has {@link #replay} rules. */
  public boolean isRecorded() {
    return isRecorded;
  }

  /** The calls that it has answered in this process. */
  public LongAdder hits() {
    return hits;
  }

  /** The value of one key of the definition, which must not be changed. */
  public @Nullable Object part(String key) {
    return compiled().definition().get(key);
  }

  /** The definition with its id and defaults. Only the top level may be changed. */
  public Map<String, Object> toJson() {
    Map<String, Object> json = Json.object("id", id());
    compiled()
        .definition()
        .forEach(
            (key, value) -> {
              if (value != null) {
                json.putIfAbsent(key, value);
              }
            });
    json.putIfAbsent("request", Json.object("method", "ANY"));
    json.put("response", withStatus(json.get("response")));
    json.put("uuid", id());
    return json;
  }

  private static Object withStatus(@Nullable Object response) {
    if (response instanceof Map<?, ?> own && own.get("status") != null) {
      return own;
    }
    Map<String, Object> complete = Json.object("status", 200);
    if (response instanceof Map<?, ?> own) {
      own.forEach((key, value) -> complete.putIfAbsent(key.toString(), value));
    }
    return complete;
  }

  /** The stub that is tried first comes first. */
  @Override
  public int compareTo(Mapping other) {
    int order = Integer.compare(identity.priority(), other.identity.priority());
    if (order == 0) {
      order = other.place().compareTo(place());
    }
    return order != 0 ? order : id().compareTo(other.id());
  }
}

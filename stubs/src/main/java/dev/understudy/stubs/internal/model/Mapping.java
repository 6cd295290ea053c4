package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.replay.ReplayRules;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** One stub, ready to serve. */
public final class Mapping implements Comparable<Mapping> {
  /** A stub's part in a scenario: the state that it needs, and the one that it leaves. */
  public record Step(String scenario, @Nullable String required, @Nullable String next) {}

  /** What a definition says besides how to match and answer. */
  record Identity(
      String id,
      @Nullable String name,
      int priority,
      boolean persistent,
      StubOrder place,
      Map<String, Object> definition) {
    String label(RequestPattern pattern) {
      String file = place.file();
      return name != null ? name : file != null ? file : pattern.summary();
    }
  }

  private final Identity identity;
  private final RequestPattern pattern;
  private final Reply reply;
  private final ReplyOptions options;
  private final CallOutcome outcome;
  private final @Nullable Step step;
  private final List<Webhook> webhooks;
  private final @Nullable ReplayRules replay;
  private final LongAdder hits = new LongAdder();

  Mapping(
      Identity identity,
      RequestPattern pattern,
      Reply reply,
      ReplyOptions options,
      @Nullable Step step,
      List<Webhook> webhooks,
      @Nullable ReplayRules replay) {
    this.replay = replay;
    this.identity = identity;
    this.pattern = pattern;
    this.reply = reply;
    this.options = options;
    this.step = step;
    this.webhooks = webhooks;
    String label = identity.label(pattern);
    outcome =
        reply instanceof Reply.Proxied ? CallOutcome.forwarded(label) : CallOutcome.stubbed(label);
  }

  public String id() {
    return identity.id();
  }

  /** Its name, or else its file, or else its method and URL. */
  public String label() {
    return identity.label(pattern);
  }

  public StubOrder place() {
    return identity.place();
  }

  public boolean isPersistent() {
    return identity.persistent();
  }

  public RequestPattern pattern() {
    return pattern;
  }

  public Reply reply() {
    return reply;
  }

  public ReplyOptions options() {
    return options;
  }

  /** The outcome of a call that this stub answers. */
  public CallOutcome outcome() {
    return outcome;
  }

  public boolean answersFromCode() {
    return reply instanceof Reply.FromCode;
  }

  public @Nullable Step step() {
    return step;
  }

  public List<Webhook> webhooks() {
    return webhooks;
  }

  /** What the recorder noted for replaying it, if it was recorded. */
  public @Nullable ReplayRules replay() {
    return replay;
  }

  /** The calls that it has answered in this process. */
  public LongAdder hits() {
    return hits;
  }

  /** The value of one key of the definition, which must not be changed. */
  public @Nullable Object part(String key) {
    return identity.definition().get(key);
  }

  /** The definition with its id and defaults. Only the top level may be changed. */
  public Map<String, Object> toJson() {
    Map<String, Object> json = Json.object("id", id());
    identity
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

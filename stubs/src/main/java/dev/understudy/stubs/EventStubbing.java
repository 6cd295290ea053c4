package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The server-sent events of a stub in the making, from {@link Stubbing#events}. The stub comes into
 * force with {@link #end} or {@link #keepOpen}. Not safe for several threads.
 */
public final class EventStubbing {
  private final Function<Map<String, Object>, Stub> add;
  private final List<Map<String, Object>> events = new ArrayList<>();

  EventStubbing(Function<Map<String, Object>, Stub> add) {
    this.add = add;
  }

  /** Sends an event with only data, which may have several lines. */
  public EventStubbing send(String data) {
    return send(null, null, data);
  }

  /** Sends an event of this type. */
  public EventStubbing send(String type, String data) {
    return send(type, null, data);
  }

  /** Sends an event with a type and an ID, each of which is left out if it is null. */
  public EventStubbing send(@Nullable String type, @Nullable String id, String data) {
    events.add(Json.object("event", type, "id", id, "data", requireNonNull(data, "data")));
    return this;
  }

  /** Waits this long before what comes next, without holding a thread. */
  public EventStubbing pause(Duration time) {
    events.add(Json.object("delayMilliseconds", time.toMillis()));
    return this;
  }

  /** Ends the answer after the last event. */
  public Stub end() {
    return add.apply(Json.object("events", List.copyOf(events)));
  }

  /** Keeps the answer open after the last event, until the caller leaves or the server stops. */
  public Stub keepOpen() {
    return add.apply(Json.object("events", List.copyOf(events), "keepOpen", true));
  }
}

package dev.understudy.client;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.stream.StreamTransform;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** One event of a {@code text/event-stream}. */
public final class ServerSentEvent {
  private final String type;
  private final String data;
  private final String id;
  private final @Nullable Duration retry;

  ServerSentEvent(String type, String data, String id, @Nullable Duration retry) {
    this.type = type;
    this.data = data;
    this.id = id;
    this.retry = retry;
  }

  /**
   * Reads a body as events, with backpressure, by the rules of the HTML standard: any bytes are
   * accepted, and an event that the stream ends within is dropped. The stream fails with a {@link
   * LimitExceededException} if one event or line is over {@link Limit#BUFFERED_BODY}.
   */
  public static Flow.Publisher<ServerSentEvent> read(Body body) {
    return StreamTransform.apply(body.publisher(), () -> new EventParser(body.limits()));
  }

  /** The event's name, or {@code message} if it has none. */
  public String type() {
    return type;
  }

  /** The data, with its lines joined by line feeds. */
  public String data() {
    return data;
  }

  /** The last ID that the stream has given so far: what {@code Last-Event-ID} resumes from. */
  public Optional<String> id() {
    return id.isEmpty() ? Optional.empty() : Optional.of(id);
  }

  /** The wait before reconnecting that the stream has last asked for. */
  public Optional<Duration> retry() {
    return Optional.ofNullable(retry);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ServerSentEvent that
        && type.equals(that.type)
        && data.equals(that.data)
        && id.equals(that.id)
        && Objects.equals(retry, that.retry);
  }

  @Override
  public int hashCode() {
    return Objects.hash(type, data, id, retry);
  }

  /** The type, ID and size; never the data. */
  @Override
  public String toString() {
    return HttpSyntax.printable(type + (id.isEmpty() ? "" : " " + id))
        + " ("
        + data.length()
        + " characters)";
  }
}

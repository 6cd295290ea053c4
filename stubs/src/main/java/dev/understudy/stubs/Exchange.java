package dev.understudy.stubs;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.JournalEntry;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * A call and its answer, as the journal has them. While the call goes on, later readings show more.
 * Bodies are in memory and can be read any number of times, but may be only the start of what
 * passed.
 */
public final class Exchange {
  private final StubRuntime engine;
  private final JournalEntry entry;

  Exchange(StubRuntime engine, JournalEntry entry) {
    this.engine = engine;
    this.entry = entry;
  }

  /** Its id in the admin API. */
  public String id() {
    return entry.id();
  }

  /** When the request's head arrived. */
  public Instant startedAt() {
    return entry.startedAt();
  }

  /** The time until the answer's last byte was handed over, or until now. */
  public Duration duration() {
    return Duration.ofNanos(entry.nanos());
  }

  /** Whether the answer has ended, well or not. */
  public boolean isFinished() {
    return entry.isFinished();
  }

  /** Who answered. */
  public Outcome outcome() {
    return new Outcome(entry.outcome());
  }

  /** The stub that matched, even if it has been removed since; empty if none did. */
  public Optional<Stub> stub() {
    return Optional.ofNullable(entry.stub()).map(mapping -> Stub.of(engine, mapping));
  }

  /** The request. With the journal off it has no body. */
  public Request request() {
    return entry.request();
  }

  /** The answer; empty before there is one, and if the call failed without one. */
  public Optional<Response> response() {
    return entry.response().map(response -> response.withAttribute(Outcome.KEY, outcome()));
  }

  /** Whether the body of {@link #request()} is all that the caller sent. */
  public boolean isRequestWhole() {
    return entry.requestBody().isWhole();
  }

  /** Whether there is a {@link #response()} whose body is all that was answered. */
  public boolean isResponseWhole() {
    JournalEntry.Answer answer = entry.answer();
    return answer != null && answer.body().isWhole();
  }

  /** One line for a log, with credentials masked: {@code GET /a -> 200 stubbed (its name) 3 ms}. */
  @Override
  public String toString() {
    return entry.toString();
  }
}

package dev.understudy.stubs.internal.message;

import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.match.RequestView;
import java.time.Instant;
import java.util.stream.IntStream;

/** What is known of a channel. It holds nothing of the connection, so the journal may keep it. */
public final class ChannelInfo {
  private final String id;
  private final Instant openedAt;
  private final Request request;
  private final Limits limits;
  private final long cost;
  private volatile boolean open = true;

  ChannelInfo(JournalEntry handshake, Limits limits) {
    this.id = handshake.id();
    this.openedAt = handshake.startedAt();
    this.request = handshake.request();
    this.limits = limits;
    Headers headers = request.headers();
    this.cost =
        request.url().text().length()
            + IntStream.range(0, headers.size()).mapToLong(i -> headers.value(i).length()).sum();
  }

  /** The id of the handshake in the journal of calls. */
  public String id() {
    return id;
  }

  public Instant openedAt() {
    return openedAt;
  }

  /** The request that opened it, in a view for one thread. */
  public RequestView request() {
    return RequestView.of(request, limits);
  }

  public boolean isOpen() {
    return open;
  }

  void markClosed() {
    open = false;
  }

  long cost() {
    return cost;
  }

  /** Its path and query, without credentials. */
  @Override
  public String toString() {
    return HttpSyntax.printable(Secrets.maskUrl(request.url().target()));
  }
}

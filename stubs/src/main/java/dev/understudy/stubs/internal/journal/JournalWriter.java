package dev.understudy.stubs.internal.journal;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Watches calls pass, for the journal, the metrics and the listener. It holds no body back. */
public record JournalWriter(
    Journal journal, CallMetrics metrics, @Nullable Consumer<JournalEntry> listener) {
  /** Roughly what the objects of an entry, and of one header, take besides their text. */
  private static final int ENTRY_COST = 450;

  private static final int HEADER_COST = 96;

  private static final Set<Integer> BODILESS = Set.of(101, 204, 304);

  /** Opens the entry of a call. */
  public JournalEntry begin(Request request) {
    Body body = request.body();
    BodyPrefix prefix =
        body.isBuffered() ? BodyPrefix.of(body, journal.bodyBytes()) : BodyPrefix.open();
    CallerConnection caller = request.attribute(CallerConnection.KEY).orElse(null);
    Url url = request.url();
    JournalEntry.Head head =
        new JournalEntry.Head(
            request.method(),
            url,
            request.headers(),
            caller == null ? null : caller.remoteAddress(),
            caller == null ? "HTTP/1.1" : caller.version());
    // The bits of a random UUID. Nothing depends on its being hard to guess.
    ThreadLocalRandom random = ThreadLocalRandom.current();
    JournalEntry entry =
        new JournalEntry(
            (random.nextLong() & ~0xf000L) | 0x4000L,
            (random.nextLong() >>> 2) | Long.MIN_VALUE,
            System.currentTimeMillis(),
            head,
            prefix);
    if (journal.isOn()) {
      journal.add(
          entry,
          ENTRY_COST
              + url.path().length()
              + url.query().orElse("").length()
              + cost(request.headers())
              + (body.isBuffered() ? Math.min(body.length(), journal.bodyBytes()) : 0));
    }
    return entry;
  }

  private static long cost(Headers headers) {
    long cost = 0;
    for (int i = 0; i < headers.size(); i++) {
      cost += HEADER_COST + headers.name(i).length() + headers.value(i).length();
    }
    return cost;
  }

  /** The request to go on with, whose body the entry sees as it is read. */
  public Request watch(JournalEntry entry, Request request) {
    Body body = request.body();
    return body.isBuffered() || (!journal.isOn() && listener == null)
        ? request
        : request
            .withBody(
                observe(entry, body, entry.requestBody(), failure -> journal.changed(entry, 0)))
            .withHeaders(request.headers());
  }

  /** Notes a stub's fixed response, whose memory is not counted against the journal. */
  public void answerPrebuilt(JournalEntry entry, Response response, CallOutcome outcome) {
    Body body = response.body();
    entry.answer(new JournalEntry.Answer(response, BodyPrefix.of(body, Long.MAX_VALUE)));
    entry.outcome(outcome);
    finish(entry, 0);
  }

  /**
   * Notes the answer of an entry whose outcome is set, and gives the one to send. The entry
   * finishes with its body.
   *
   * @param finalOutcome replaces the outcome, where that is known only once the body has passed
   */
  public Response answer(
      JournalEntry entry,
      Response response,
      @Nullable CompletionStage<CallOutcome> finalOutcome,
      Runnable afterwards) {
    Body body = response.body();
    Response head =
        Response.of(response.status())
            .withStatusText(response.statusText())
            .withVersion(response.version())
            .withHeaders(response.headers());
    WireFault fault = response.attribute(WireFault.KEY).orElse(null);
    BodyPrefix prefix =
        body.isBuffered() ? BodyPrefix.of(body, journal.bodyBytes()) : BodyPrefix.open();
    entry.answer(
        new JournalEntry.Answer(
            fault == null ? head : head.withAttribute(WireFault.KEY, fault), prefix));
    if (body.isBuffered()) {
      finish(
          entry,
          finalOutcome,
          cost(response.headers()) + Math.min(body.length(), journal.bodyBytes()));
      afterwards.run();
      return response;
    }
    journal.changed(entry, cost(response.headers()));
    // These bodies are closed as a matter of course: they are not sent, or are a tunnel.
    boolean unwanted =
        fault != null
            || entry.head().method().equals("HEAD")
            || BODILESS.contains(response.status());
    return response
        .withBody(
            observe(
                entry,
                body,
                prefix,
                failure -> {
                  if (failure != null && !unwanted && !leftOpenStream(response, failure)) {
                    entry.outcome(CallOutcome.failed(cutShort(failure)));
                    finish(entry, 0);
                  } else {
                    finish(entry, finalOutcome, 0);
                  }
                  afterwards.run();
                }))
        .withHeaders(response.headers());
  }

  /** Event streams and gRPC calls need not end, so for their reader to leave is no failure. */
  private static boolean leftOpenStream(Response response, Throwable failure) {
    return failure instanceof CancellationException
        && (MediaType.of(response.body()).isEventStream() || Grpc.hasType(response.headers()));
  }

  /** A lost connection says by itself how far the answer had come. */
  private static String cutShort(Throwable failure) {
    String cause = Futures.describe(failure);
    return Futures.unwrap(failure) instanceof ConnectionLostException
        ? cause
        : "the answer was cut short: " + cause;
  }

  /** Notes that a call ended without an answer. */
  public void fail(JournalEntry entry, Throwable failure) {
    entry.outcome(CallOutcome.failed(Futures.describe(failure)));
    finish(entry, 0);
  }

  private Body observe(
      JournalEntry entry, Body body, BodyPrefix prefix, Consumer<@Nullable Throwable> atEnd) {
    long most = journal.bodyBytes();
    return BodyStreams.observe(
        body,
        new BodyStreams.Observer() {
          @Override
          public void piece(ByteBuffer piece) {
            int kept = prefix.add(piece, most);
            if (kept > 0) {
              journal.changed(entry, kept);
            }
          }

          @Override
          public void end(@Nullable Throwable failure) {
            // A reader that knows the length may cancel right after the last byte.
            boolean whole =
                failure == null
                    || (failure instanceof CancellationException && prefix.size() == body.length());
            Headers trailers = failure == null ? body.trailers() : Headers.empty();
            prefix.end(whole, trailers);
            if (!trailers.isEmpty()) {
              journal.changed(entry, cost(trailers));
            }
            atEnd.accept(whole ? null : failure);
          }
        });
  }

  private void finish(
      JournalEntry entry, @Nullable CompletionStage<CallOutcome> finalOutcome, long moreBytes) {
    if (finalOutcome == null) {
      finish(entry, moreBytes);
    } else {
      finalOutcome.thenAccept(
          outcome -> {
            entry.outcome(outcome);
            finish(entry, moreBytes);
          });
    }
  }

  private void finish(JournalEntry entry, long moreBytes) {
    entry.finish(entry.nanos());
    journal.changed(entry, moreBytes);
    metrics.count(entry);
    if (listener != null) {
      try {
        listener.accept(entry);
      } catch (RuntimeException e) {
        LoggerFactory.getLogger(JournalWriter.class).error("The exchange listener failed", e);
      }
    }
  }
}

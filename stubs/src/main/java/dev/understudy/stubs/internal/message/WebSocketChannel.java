package dev.understudy.stubs.internal.message;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.stubs.internal.conversation.ConversationPlayer;
import dev.understudy.stubs.internal.conversation.Transcript;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.Tunnel;
import dev.understudy.transport.websocket.WebSocketFrames;
import dev.understudy.transport.websocket.WebSocketReader;
import dev.understudy.transport.websocket.WebSocketViolation;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * One WebSocket on which the stubs are the server. Its work is done in the delivery loop of the
 * response's body, so it reads from the client only while the client reads from it.
 */
public final class WebSocketChannel {
  /** How long a client gets to answer a close. */
  private static final Duration LINGER = Duration.ofSeconds(2);

  private final ChannelInfo info;
  private final ChannelHub hub;
  private final ChannelSettings settings;
  private final Runnable onActivity;
  private final Outbox outbox = new Outbox();
  private final PullSubscriber input = new PullSubscriber(this::wake);
  private volatile @Nullable Delivery delivery;
  private volatile @Nullable Throwable dropped;
  private volatile long activeNanos;
  private volatile Runnable cancelTimer = () -> {};

  WebSocketChannel(
      ChannelInfo info, ChannelHub hub, ChannelSettings settings, Runnable onActivity) {
    this.info = info;
    this.hub = hub;
    this.settings = settings;
    this.onActivity = onActivity;
  }

  public ChannelInfo info() {
    return info;
  }

  /** The response that opens it. With a transcript, it plays that. */
  Response open(Headers headers, @Nullable Transcript transcript) {
    Flow.Publisher<ByteBuffer> frames =
        reader -> {
          Delivery started = new Delivery(reader, transcript);
          delivery = started;
          activeNanos = settings.scheduler().nanoTime();
          watchIdleness();
          started.open();
        };
    return Response.of(101, Body.stream(frames))
        .withHeaders(headers)
        .withAttribute(Tunnel.KEY, fromClient -> fromClient.publisher().subscribe(input));
  }

  /**
   * Queues a message. The future completes when the next may follow. If senders that do not wait
   * for it pile up too much, the client is disconnected.
   */
  public CompletableFuture<@Nullable Void> send(StreamMessage message) {
    if (outbox.bytes() > settings.limits().get(Limit.BUFFERED_BODY)) {
      drop("its unread messages are over the limit " + Limit.BUFFERED_BODY);
    } else if (enqueue(message)) {
      wake();
    }
    return outbox.room();
  }

  private boolean enqueue(StreamMessage message) {
    boolean queued;
    // One lock, so that the journal has the messages in the order in which they are sent.
    synchronized (outbox) {
      queued = outbox.add(message);
      if (queued) {
        hub.journal().add(info, false, message, null, null);
      }
    }
    if (message.isClose()) {
      hub.forget(info);
    }
    return queued;
  }

  /** Disconnects a client that does not read. */
  public void drop(String cause) {
    if (dropped == null) {
      hub.report("The WebSocket " + info + " was dropped: " + cause);
      abort(new ConnectionLostException("The WebSocket was dropped: " + cause, null));
    }
  }

  void abort(Throwable cause) {
    dropped = cause;
    hub.forget(info);
    outbox.discard();
    Delivery current = delivery;
    if (current != null) {
      current.abort(cause);
    }
  }

  private void wake() {
    Delivery current = delivery;
    if (current != null) {
      current.wake();
    }
  }

  private void watchIdleness() {
    Duration timeout = settings.idleTimeout();
    if (timeout.isZero() || !info.isOpen()) {
      return;
    }
    Duration left = timeout.minusNanos(settings.scheduler().nanoTime() - activeNanos);
    if (left.compareTo(Duration.ZERO) > 0) {
      cancelTimer = settings.scheduler().schedule(left, this::watchIdleness);
    } else if (outbox.bytes() > 0) {
      drop("it read nothing for " + HttpSyntax.describe(timeout));
    } else {
      enqueue(
          StreamMessage.close(
              WebSocketFrames.GOING_AWAY, "Idle for " + HttpSyntax.describe(timeout)));
      wake();
    }
  }

  /** Its fields belong to the delivery loop, which runs on one thread at a time. */
  private final class Delivery extends SerialSubscription<ByteBuffer> {
    private final WebSocketReader reader = new WebSocketReader(true, false, settings.bounds());
    private final RequestView opening = info.request();
    private @Nullable ConversationPlayer player;

    /** The actions of the last message, which hold back the next. */
    private CompletableFuture<?> acting = completedFuture(null);

    private boolean closeSent;
    private boolean clientDone;
    private volatile boolean lingered;

    Delivery(Flow.Subscriber<? super ByteBuffer> subscriber, @Nullable Transcript transcript) {
      super(subscriber);
      if (transcript != null) {
        player =
            new ConversationPlayer(
                transcript,
                settings.limits(),
                settings.timed() ? settings.scheduler() : null,
                WebSocketChannel.this::wake);
      }
    }

    void wake() {
      signal();
    }

    /** Matching, templates and a long recording would hold up an I/O thread. */
    @Override
    protected void dispatch(Runnable loop) {
      Threads.workers().execute(loop);
    }

    @Override
    protected @Nullable ByteBuffer poll() {
      Throwable cause = dropped;
      if (cause != null) {
        throw Futures.unchecked(cause);
      }
      while (!closeSent) {
        StreamMessage outgoing = outbox.poll();
        if (outgoing != null) {
          return frame(outgoing);
        } else if (playNext()) {
          continue;
        } else if (!acting.isDone() || (player != null && !player.current().isReady())) {
          return null;
        }
        StreamMessage incoming = read();
        if (incoming == null && outbox.bytes() == 0) {
          closeSent = clientDone;
          return null;
        } else if (incoming != null && incoming.kind() == StreamMessage.Kind.PING) {
          return frame(incoming);
        } else if (incoming != null) {
          receive(incoming);
        }
      }
      // Closing with unread bytes would reset the connection, and could lose the close frame.
      while (!clientDone && !lingered) {
        StreamMessage late = read();
        if (late == null) {
          break;
        }
        clientDone = late.isClose();
      }
      return null;
    }

    private @Nullable ByteBuffer frame(StreamMessage message) {
      touch();
      if (message.isClose()) {
        closeSent = true;
        if (message.code() == WebSocketFrames.DROPPED) {
          clientDone = true;
          return null;
        }
        cancelTimer.run();
        cancelTimer =
            settings
                .scheduler()
                .schedule(
                    LINGER,
                    () -> {
                      lingered = true;
                      signal();
                    });
      }
      return WebSocketFrames.encode(message);
    }

    /** Queues the recording's next message, if one is due. */
    private boolean playNext() {
      try {
        StreamMessage due = player == null ? null : player.current().next();
        // A service may have sent a code above those that the standard assigns.
        if (due != null
            && due.isClose()
            && !WebSocketFrames.isCloseCode(due.code())
            && (due.code() < 5000 || due.code() > 0xFFFF)) {
          throw new IllegalArgumentException(
              WebSocketFrames.CLOSE_CODES + ", unlike " + due.code());
        } else if (due != null) {
          enqueue(due);
        }
        return due != null;
      } catch (IllegalArgumentException | UncheckedIOException e) {
        fail(WebSocketFrames.SERVER_ERROR, "Its recording is broken: " + Futures.describe(e));
        return true;
      }
    }

    private void fail(int code, String cause) {
      hub.report("The WebSocket " + info + " was closed. " + cause);
      enqueue(StreamMessage.close(code, cause));
    }

    private @Nullable StreamMessage read() {
      while (true) {
        try {
          StreamMessage message = reader.next();
          if (message != null) {
            return message;
          }
        } catch (WebSocketViolation e) {
          fail(e.toClose().code(), Futures.describe(e));
          return null;
        }
        ByteBuffer piece = input.poll();
        if (piece == null) {
          clientDone |= input.isExhausted();
          return null;
        }
        activeNanos = settings.scheduler().nanoTime();
        reader.feed(piece);
      }
    }

    private void receive(StreamMessage message) {
      if (message.isClose()) {
        clientDone = true;
        hub.journal().add(info, true, message, null, null);
        enqueue(message);
        return;
      }
      try {
        acting =
            MatchDeadline.enforce(
                settings.limits(),
                () -> hub.receive(WebSocketChannel.this, opening, message, player));
      } catch (LimitExceededException e) {
        fail(WebSocketFrames.SERVER_ERROR, Futures.describe(e));
      }
      touch();
      if (!acting.isDone()) {
        acting.whenComplete((done, failure) -> signal());
      }
    }

    private void touch() {
      activeNanos = settings.scheduler().nanoTime();
      onActivity.run();
    }

    @Override
    protected boolean isExhausted() {
      return closeSent && (clientDone || lingered);
    }

    @Override
    protected void release(@Nullable Throwable failure) {
      hub.forget(info);
      cancelTimer.run();
      outbox.discard();
      reader.close();
      if (player != null) {
        player.close();
      }
      // After a whole exchange of closes, cancelling could cut off the last frame.
      if (failure != null || lingered) {
        input.cancel();
      }
    }
  }
}

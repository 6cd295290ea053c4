package dev.understudy.transport.client;

import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.wire.BodyWriter;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.InboundBody;
import dev.understudy.transport.wire.SocketOptions;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One attempt at a call on one connection, whatever the protocol. Everything here runs on the
 * channel's event loop.
 */
abstract class ClientExchange implements InboundBody.FlowControl, BodyWriter.Output {
  /** The event that tells a connection's exchanges that their client has been closed. */
  static final Object CLIENT_CLOSED = new Object();

  /** How long to wait for 100 Continue from a server that may not know of it. */
  private static final long CONTINUE_MILLIS = 1000;

  final Channel channel;
  final ClientCall call;
  final PooledConnection connection;
  final DeadlineTimer watchdog;
  private final long idleMillis;
  private final boolean reused;
  private @Nullable Body unsent;
  private @Nullable BodyWriter writer;
  private @Nullable Response undelivered;
  private @Nullable InboundBody inbound;
  private boolean written;
  private boolean bodyTouched;
  private boolean heardBack;
  private boolean requestEnded;
  private boolean responseEnded;
  private boolean uploadRefused;
  private boolean over;

  /** Creates one whose watchdog, when it expires, calls {@link #expired()}. */
  ClientExchange(PooledConnection connection, ClientCall call, DeadlineTimer watchdog) {
    this.connection = connection;
    this.channel = connection.channel;
    this.call = call;
    this.watchdog = watchdog;
    this.reused = connection.used;
    this.idleMillis =
        call.timeoutMillis(ClientTransport.IDLE_TIMEOUT, connection.pool.settings.idleTimeout);
  }

  /** Writes the head, and with it the body if one is given. */
  abstract void writeHead(FramedMessage framed, @Nullable Body small);

  /** Stops reading the answer, or goes on. */
  abstract void pause(boolean pause);

  /** Gives the connection back; {@code clean} if both messages were whole. */
  abstract void release(boolean clean);

  /** Called on any thread, before the caller hears of a timeout and so before its next call. */
  void timedOut() {}

  final Limits limits() {
    return connection.pool.settings.limits;
  }

  final boolean hasWritten() {
    return written;
  }

  final void start() {
    if (!call.attach(this)) {
      finish(true);
    } else if (!channel.isActive()) {
      lost(null);
    } else {
      try {
        send(FramedMessage.of(call.request));
      } catch (RuntimeException e) {
        abort(e);
      }
    }
  }

  private void send(FramedMessage framed) {
    boolean asksFirst =
        framed.body().length() != 0
            && HttpSyntax.tokens(framed.headers(), "Expect").contains("100-continue");
    requestEnded = framed.isSmall() && !asksFirst;
    unsent = requestEnded ? null : framed.body();
    written = true;
    writeHead(framed, requestEnded ? framed.body() : null);
    if (over) {
      return;
    } else if (asksFirst) {
      watchdog.arm(CONTINUE_MILLIS);
    } else {
      sendBody();
    }
    connection.flush.request();
  }

  private void sendBody() {
    if (unsent != null) {
      bodyTouched = true;
      BodyWriter streaming = new BodyWriter(channel, unsent, this);
      writer = streaming;
      unsent = null;
      streaming.open();
      streaming.start();
    }
    progressed();
  }

  /** The last byte of the request has been handed to the channel. */
  final void requestEnded() {
    requestEnded = true;
    writer = null;
    if (responseEnded) {
      finish(true);
    } else {
      progressed();
    }
  }

  /** Some of an answer has come, so the connection was not stale. */
  final void onBytes() {
    heardBack = true;
  }

  final void onInterim(Response interim) {
    if (interim.status() == 100) {
      sendBody();
    } else {
      call.request
          .attribute(CallerConnection.KEY)
          .ifPresent(
              caller ->
                  caller.sendInterim(
                      interim.withHeaders(HopByHopHeaders.strip(interim.headers()))));
    }
  }

  /** Takes the final head, whose body has this length: 0 for none, -1 if unknown. */
  final void onHead(Response head, long length) {
    undelivered = head;
    inbound = length == 0 ? null : new InboundBody(channel.eventLoop(), length, this);
    uploadRefused = unsent != null || head.status() >= 300;
    if (unsent != null) {
      unsent.close();
      unsent = null;
    }
  }

  final void onData(ByteBuf bytes) {
    if (inbound != null && !over) {
      inbound.offer(bytes);
      if (inbound.isFull()) {
        deliver();
        demandChanged();
      }
    }
  }

  /** Releases the connection before delivering, so that a follow-up call can reuse it. */
  final void onEnd(Headers trailers) {
    if (over) {
      return;
    }
    responseEnded = true;
    if (requestEnded || uploadRefused) {
      finish(requestEnded);
    }
    if (inbound != null) {
      inbound.end(trailers);
    }
    deliver();
  }

  /** A read has ended: hands on the response, whose body is then whole if it is small. */
  final void onReadComplete() {
    deliver();
    progressed();
  }

  private void deliver() {
    Response head = undelivered;
    if (head != null) {
      undelivered = null;
      Body body = inbound == null ? Body.empty().withLimits(limits()) : inbound.toBody(limits());
      call.succeed(head.withBody(body).withHeaders(head.headers()));
    }
  }

  final void onWritable() {
    if (writer != null) {
      writer.resume();
    }
  }

  /** The server will read no more of the request, though its answer may be whole. */
  final void stopUpload() {
    uploadRefused = true;
    if (writer != null) {
      writer.stop();
      writer = null;
    }
    if (responseEnded) {
      finish(false);
    }
  }

  /** The connection closed or failed. */
  final void lost(@Nullable Throwable cause) {
    if (over) {
      return;
    }
    String reason = cause == null ? "the server closed it" : SocketOptions.reason(cause);
    boolean midBody = inbound != null;
    Throwable failure =
        new ConnectionLostException(
            (midBody
                    ? "The answer from " + call.route + " was cut short: "
                    : "The connection to " + call.route + " was lost before an answer came: ")
                + (midBody && cause == null ? "the server closed the connection" : reason),
            cause);
    if (heardBack || (written && !reused)) {
      abort(failure);
    } else if (written) {
      finish(false);
      call.retrySent(failure, bodyTouched);
    } else {
      finish(false);
      call.retryUnsent(failure, false, false);
    }
  }

  /** The server says that it has not acted on the request; see {@link ClientCall#retryUnsent}. */
  final void declined(String why, boolean free) {
    if (!over) {
      finish(false);
      call.retryUnsent(
          new ConnectionLostException(call.route + " did not take the request: " + why, null),
          bodyTouched,
          free);
    }
  }

  final void malformed(Throwable cause) {
    abort(
        cause instanceof LimitExceededException
            ? UpstreamFailures.upstream(cause)
            : new ConnectionLostException(
                "The answer from "
                    + call.route
                    + " is malformed: "
                    + HttpSyntax.printable(Futures.describe(cause)),
                cause));
  }

  final void expired() {
    if (unsent != null) {
      sendBody();
    } else {
      timedOut();
      abort(
          new CallTimeoutException(
              call.route
                  + (inbound == null ? " did not answer" : " sent no more of its answer")
                  + " within the idle timeout of "
                  + HttpSyntax.describe(Duration.ofMillis(idleMillis))));
    }
  }

  final void clientClosed() {
    if (!over && inbound != null && undelivered == null && !inbound.isWanted()) {
      LoggerFactory.getLogger("dev.understudy.transport.leaks")
          .warn(
              "The response to {} {} was neither read nor closed, and held its connection until the client was closed",
              call.request.method(),
              call.request.url());
    }
    abort(ConnectionPool.closedFailure());
  }

  final void cancel(Throwable cause) {
    if (inbound != null && !over) {
      inbound.drop(cause);
    }
    abort(cause);
  }

  /** Fails the call, or its body if the head has come, and gives up the connection. */
  private void abort(Throwable cause) {
    if (!over) {
      finish(false);
      if (inbound != null) {
        inbound.fail(cause);
        deliver();
      }
      call.fail(cause);
    }
  }

  /** Stops the exchange without giving the connection back, since it has become a tunnel. */
  final void detach() {
    over = true;
    watchdog.disarm();
    if (writer != null) {
      writer.stop();
    }
  }

  private void finish(boolean clean) {
    if (!over) {
      detach();
      release(clean);
    }
  }

  /** Runs the idle timeout only while waiting for the server, not for our own body streams. */
  @Override
  public final void progressed() {
    if (over || unsent != null) {
      return;
    }
    boolean waitsForUs = (inbound != null && inbound.isFull()) || (writer != null && isWritable());
    watchdog.arm(waitsForUs ? 0 : idleMillis);
  }

  @Override
  public final void demandChanged() {
    if (!over && inbound != null) {
      progressed();
      pause(inbound.isFull());
    }
  }

  @Override
  public final void abandoned() {
    finish(false);
  }

  @Override
  public final void bodyFailed(Throwable cause) {
    abort(cause);
  }
}

package dev.understudy.transport.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.Cancellation;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.wire.BodyWriter;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.InboundBody;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One request and its answer on the server's side, whatever the protocol. Everything here runs on
 * the channel's event loop.
 */
abstract class ServerCall implements CallerConnection, InboundBody.FlowControl, BodyWriter.Output {
  final Channel channel;
  final ConnectionContext endpoint;
  private final Cancellation cancellation = Cancellation.create();
  private final boolean absoluteForm;
  private final Request head;
  private final @Nullable InboundBody inbound;
  private @Nullable CompletionStage<Response> answer;
  private @Nullable BodyWriter writer;
  private @Nullable DeadlineTimer slowPeer;
  private boolean awaitsContinue;
  private boolean mayPause;
  private boolean dispatched;
  private boolean requestEnded;
  private boolean headSent;
  private boolean responseEnded;
  private boolean refused;
  private boolean aborted;

  /** Starts a call whose request body has this length: 0 for none, -1 if unknown. */
  ServerCall(
      Channel channel,
      ConnectionContext endpoint,
      Request head,
      long length,
      boolean absoluteForm) {
    this.channel = channel;
    this.endpoint = endpoint;
    this.head = head;
    this.absoluteForm = absoluteForm;
    this.inbound = length == 0 ? null : new InboundBody(channel.eventLoop(), length, this);
    this.awaitsContinue =
        length != 0 && HttpSyntax.tokens(head.headers(), "Expect").contains("100-continue");
  }

  abstract void writeInterim(Response interim);

  /** Writes the head, and with it the body if that is small; else the body follows. */
  abstract void writeHead(Response response, FramedMessage framed);

  /** Leaves HTTP for a tunnel, or returns false if this protocol cannot. */
  abstract boolean switchProtocols(Response response);

  abstract void breakWith(WireFault fault);

  /** Ends the answer so that the caller cannot take it for whole. */
  abstract void cut();

  /** Called when {@link #wantsPause()} or {@link #isOver()} may have changed. */
  abstract void stateChanged();

  final String method() {
    return head.method();
  }

  final boolean hasRequestEnded() {
    return requestEnded;
  }

  final boolean hasResponseEnded() {
    return responseEnded;
  }

  final boolean isAborted() {
    return aborted;
  }

  final boolean isOver() {
    return requestEnded && responseEnded;
  }

  /** Whether the caller was never asked for its body, and so may or may not send it. */
  final boolean awaitsContinue() {
    return awaitsContinue && !requestEnded;
  }

  final boolean isBodyWanted() {
    return inbound != null && inbound.isWanted();
  }

  final boolean wantsPause() {
    return inbound != null && inbound.isFull();
  }

  final void onData(ByteBuf bytes) {
    if (inbound != null && bytes.isReadable()) {
      awaitsContinue = false;
      inbound.offer(bytes);
      if (dispatched) {
        progressed();
        stateChanged();
      } else if (inbound.isFull()) {
        dispatch();
      }
    }
  }

  final void onEnd(Headers trailers) {
    requestEnded = true;
    if (inbound != null) {
      inbound.end(trailers);
    }
    dispatch();
    progressed();
    stateChanged();
  }

  final void onWritable() {
    if (writer != null) {
      writer.resume();
    }
  }

  /** Calls the handler, once. It is put off to the end of a read, so that a small body is whole. */
  final void dispatch() {
    if (dispatched || aborted) {
      return;
    }
    dispatched = true;
    Body body =
        inbound == null
            ? Body.empty().withLimits(endpoint.limits())
            : inbound.toBody(endpoint.limits());
    Request request =
        head.withBody(body)
            .withHeaders(head.headers())
            .withCancellation(cancellation)
            .withAttribute(CallerConnection.KEY, this);
    answer = Futures.call(endpoint.handler(), request);
    answer.whenComplete(
        (response, failure) -> {
          if (channel.eventLoop().inEventLoop()) {
            answered(response, failure);
          } else if (!EventLoops.later(channel.eventLoop(), () -> answered(response, failure))
              && response != null) {
            response.close();
          }
        });
    if (!requestEnded) {
      progressed();
      stateChanged();
    }
  }

  private void answered(@Nullable Response response, @Nullable Throwable failure) {
    answer = null;
    if (aborted) {
      if (response != null) {
        response.close();
      }
      return;
    }
    try {
      respond(response != null ? response : ErrorResponses.forFailure(failure, head));
    } catch (RuntimeException e) {
      bodyFailed(e);
    }
  }

  private void respond(Response response) {
    Optional<WireFault> fault = response.attribute(WireFault.KEY);
    if (fault.isPresent()) {
      response.close();
      headSent = true;
      breakWith(fault.get());
    } else if (response.status() < 200 || (response.isSuccess() && method().equals("CONNECT"))) {
      if (switchProtocols(response)) {
        headSent = true;
        responseEnded = true;
        progressed();
      } else {
        response.close();
        respond(
            ErrorResponses.text(
                501,
                "A "
                    + response.status()
                    + " answer to "
                    + method()
                    + " needs a tunnel, which this call cannot open"));
      }
    } else {
      send(response);
    }
  }

  private void send(Response response) {
    refused = response.status() >= 400;
    FramedMessage framed = FramedMessage.of(response, method());
    BodyWriter streaming = framed.isSmall() ? null : new BodyWriter(channel, framed.body(), this);
    if (streaming != null) {
      // Before the head: an answer that reads the request's body has to ask for it first.
      writer = streaming;
      streaming.open();
    }
    headSent = true;
    writeHead(response, framed);
    if (streaming == null) {
      responseEnded();
    } else {
      streaming.start();
    }
  }

  /** The last byte of the answer has been handed to the channel. */
  final void responseEnded() {
    responseEnded = true;
    writer = null;
    if (refused || !isBodyWanted()) {
      dropBody();
    }
    progressed();
    stateChanged();
  }

  /**
   * Ends the call on behalf of the caller, answering with {@code refusal} if it is not too late.
   */
  final void refuse(Response refusal) {
    if (aborted) {
      return;
    }
    boolean mayAnswer = !headSent;
    abort(new ConnectionLostException(refusal.body().text().trim(), null));
    if (mayAnswer) {
      send(refusal.withHeader("Connection", "close"));
    } else {
      cut();
    }
  }

  /** Discards the rest of the request, so that the connection can be reused. */
  private void dropBody() {
    if (inbound != null && !requestEnded) {
      inbound.drop(
          new IllegalStateException(
              "The request's body was dropped, since the answer ended before it was read"));
    }
  }

  final void callerLeft() {
    if (!aborted && !isOver()) {
      abort(new ConnectionLostException("The caller hung up", null));
    }
    if (slowPeer != null) {
      slowPeer.stop();
    }
  }

  private void abort(Throwable cause) {
    aborted = true;
    if (inbound != null) {
      inbound.drop(cause);
    }
    if (writer != null) {
      writer.stop();
    }
    if (!responseEnded) {
      cancellation.cancel(cause);
    }
    if (answer != null) {
      Futures.cancel(answer);
    }
  }

  @Override
  public final boolean isWritable() {
    return channel.isWritable();
  }

  @Override
  public final void bodyFailed(Throwable cause) {
    if (!aborted) {
      Logger log = LoggerFactory.getLogger("dev.understudy.transport.cuts");
      log.warn(
          "The answer to {} {} was cut short: {}",
          method(),
          HttpSyntax.printable(head.url().toString()),
          Futures.describe(cause));
      log.debug("It was cut short by", cause);
      abort(cause);
    }
    cut();
  }

  /** Runs the slow-peer timeout while waiting for the caller to send or to read. */
  @Override
  public final void progressed() {
    boolean sending =
        !requestEnded && (responseEnded || (!wantsPause() && !awaitsContinue && !mayPause));
    boolean receiving = writer != null && !channel.isWritable();
    if ((sending || receiving) && channel.isActive()) {
      if (slowPeer == null) {
        slowPeer = new DeadlineTimer(channel.eventLoop(), this::tooSlow);
      }
      slowPeer.arm(endpoint.limits().get(Limit.SLOW_PEER));
    } else if (slowPeer != null && isOver()) {
      slowPeer.stop();
    } else if (slowPeer != null) {
      slowPeer.disarm();
    }
  }

  @Override
  public final void allowPauses() {
    EventLoops.run(
        channel.eventLoop(),
        () -> {
          mayPause = true;
          progressed();
        });
  }

  private void tooSlow() {
    if (aborted) {
      cut();
    } else {
      refuse(
          ErrorResponses.forFailure(
              new LimitExceededException(
                  Limit.SLOW_PEER, endpoint.limits(), "A pause in the body")));
    }
  }

  @Override
  public final void demandChanged() {
    if (awaitsContinue() && isBodyWanted() && !headSent) {
      awaitsContinue = false;
      writeInterim(Response.of(100));
    }
    progressed();
    stateChanged();
  }

  @Override
  public final void abandoned() {
    progressed();
    stateChanged();
  }

  @Override
  public final void sendInterim(Response interim) {
    EventLoops.run(
        channel.eventLoop(),
        () -> {
          if (!headSent && !aborted && channel.isWritable()) {
            writeInterim(interim);
          }
        });
  }

  @Override
  public final InetSocketAddress remoteAddress() {
    return (InetSocketAddress) channel.remoteAddress();
  }

  @Override
  public final InetSocketAddress localAddress() {
    return (InetSocketAddress) channel.localAddress();
  }

  @Override
  public final boolean usedAbsoluteForm() {
    return absoluteForm;
  }

  /** Bytes that no HTTP parser accepts. */
  static ByteBuf garbage() {
    return Unpooled.wrappedBuffer(
        "\u00ff\u00fe?!~ not HTTP \u0001\u0002\u00f0\r\n\r\n".getBytes(ISO_8859_1));
  }
}

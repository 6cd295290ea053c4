package dev.understudy.transport.server;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.DeferredFlush;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.Http1Messages;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderResultProvider;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The server's end of an HTTP/1 connection: one call at a time, in order. It keeps reading while a
 * call is answered, since that is the only way to learn that the caller has hung up.
 *
 * <p>A caller that has hung up looks just like one that has closed only its sending side and still
 * reads. So after the end of input, answers go on for as long as they make progress.
 */
final class Http1ServerConnection extends ChannelInboundHandlerAdapter {
  /** How long more input is waited for after a last answer, lest a reset overtake that. */
  private static final long LINGER_MILLIS = 5000;

  private static final long DRAINING_LINGER_MILLIS = 1000;

  /** How long an answer may stand still after the end of input. */
  private static final long HALF_CLOSED_MILLIS = 2000;

  final DeferredFlush flush;
  private final Channel channel;
  private final ConnectionContext endpoint;
  private final RequestDecoder decoder;
  private final RequestUrlResolver urls;
  private final DeadlineTimer watchdog;

  /** Pipelined messages that wait for the current call. The socket pauses while there are any. */
  private final Queue<Object> pipelined = new ArrayDeque<>(1);

  private @Nullable Http1ServerCall call;

  private boolean headStarted;
  private boolean advancing;
  private boolean draining;
  private boolean closing;
  private boolean inputEnded;

  private Http1ServerConnection(Channel channel, ConnectionContext endpoint) {
    this.channel = channel;
    this.flush = new DeferredFlush(channel);
    this.endpoint = endpoint;
    this.decoder = new RequestDecoder(endpoint.limits());
    this.urls = new RequestUrlResolver(endpoint.scheme());
    this.watchdog = new DeadlineTimer(channel.eventLoop(), this::expired);
  }

  static void install(ChannelPipeline pipeline, ConnectionContext endpoint) {
    Http1ServerConnection connection = new Http1ServerConnection(pipeline.channel(), endpoint);
    pipeline.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    pipeline.addLast(connection.decoder, connection);
  }

  boolean isDraining() {
    return draining;
  }

  boolean maySwitch() {
    return decoder.isHolding() && pipelined.isEmpty();
  }

  /** Gives the connection, with any bytes read ahead, to a handler for another protocol. */
  void handOver(ChannelHandler next) {
    closing = true;
    call = null;
    watchdog.stop();
    channel.pipeline().replace(this, null, next);
    channel.pipeline().remove(decoder);
    if (inputEnded) {
      EventLoops.later(
          channel.eventLoop(),
          () -> channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE));
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (pipelined.isEmpty() && isReadyForInput()) {
      process(message);
    } else {
      pipelined.add(message);
      advance();
    }
  }

  /** A caller that does not read its answers gets no more of them. */
  private boolean isReadyForInput() {
    return closing || (call == null ? channel.isWritable() : !call.hasRequestEnded());
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    try {
      if (!closing) {
        decoder.reserveUnfinished();
      }
    } catch (LimitExceededException e) {
      if (call != null && call.hasRequestEnded()) {
        context.close(); // The head is pipelined, so a refusal would answer the wrong request.
      } else {
        refuse(ErrorResponses.forFailure(e));
      }
    }
    if (call != null) {
      call.dispatch();
    } else if (decoder.isMidMessage() && pipelined.isEmpty() && !headStarted && !closing) {
      headStarted = true;
      watchdog.arm(endpoint.limits().get(Limit.SLOW_PEER));
    }
  }

  private void process(Object message) {
    try {
      if (closing) {
        return;
      } else if (message instanceof DecoderResultProvider decoded
          && decoded.decoderResult().isFailure()) {
        refuse(
            ErrorResponses.malformed(
                Http1Messages.explain(decoded.decoderResult().cause(), endpoint.limits())));
      } else if (message instanceof HttpRequest request) {
        begin(request);
      } else if (call != null && message instanceof HttpContent content) {
        Http1ServerCall current = call;
        current.onData(content.content());
        if (content instanceof LastHttpContent last) {
          current.onEnd(Http1Messages.headers(last.trailingHeaders()));
        }
      }
    } catch (IllegalArgumentException | LimitExceededException e) {
      refuse(ErrorResponses.malformed(e));
    } finally {
      ReferenceCountUtil.release(message);
    }
  }

  private void begin(HttpRequest request) {
    flush.run(); // This call may break the connection, which must not cost the last its answer.
    headStarted = false;
    watchdog.disarm();
    decoder.reserveWhole();
    HttpVersion version = request.protocolVersion();
    if (version.majorVersion() != 1 || !version.protocolName().equals("HTTP")) {
      refuse(ErrorResponses.text(505, "This connection speaks HTTP/1.1"));
      return;
    }
    boolean http10 = version.minorVersion() == 0;
    Headers headers = Http1Messages.headers(request.headers());
    long length =
        Http1Messages.isChunked(headers) ? -1 : Math.max(0, FramedMessage.declaredLength(headers));
    String method = request.method().name();
    List<String> hosts = headers.all("Host");
    if (hosts.size() > 1 || (hosts.isEmpty() && !http10 && !method.equals("CONNECT"))) {
      throw new IllegalArgumentException("it must have exactly one Host header");
    }
    String host =
        hosts.isEmpty() || hosts.get(0).isEmpty()
            ? RequestUrlResolver.of((InetSocketAddress) channel.localAddress())
            : hosts.get(0);
    Request head = Request.of(method, urls.of(method, request.uri(), host)).withHeaders(headers);
    call =
        new Http1ServerCall(
            this,
            channel,
            endpoint,
            head,
            length,
            RequestUrlResolver.isAbsoluteForm(method, request.uri()),
            http10);
  }

  private void refuse(Response refusal) {
    if (call != null) {
      call.refuse(refusal);
    } else {
      FramedMessage framed = FramedMessage.of(refusal.withHeader("Connection", "close"), "GET");
      channel.write(
          Http1Messages.message(
              channel.alloc(),
              Http1ServerCall.statusLine(refusal),
              framed.headers(),
              framed.body()));
      close(true);
    }
  }

  /** Moves on to the next call when this one is over, and pauses or resumes the socket. */
  void advance() {
    if (advancing || closing) {
      return;
    }
    advancing = true;
    boolean processed = false;
    while (retireCall() && !pipelined.isEmpty() && isReadyForInput()) {
      process(pipelined.remove());
      processed = true;
    }
    advancing = false;
    if (!closing) {
      channel.config().setAutoRead(pipelined.isEmpty() && (call == null || !call.wantsPause()));
      if (processed && call != null) {
        call.dispatch();
      }
      checkHalfClosed();
    }
  }

  /** After the end of input: closes if no answer is due, and else gives it time to move on. */
  void checkHalfClosed() {
    if (!inputEnded || closing) {
      return;
    } else if (call == null) {
      if (pipelined.isEmpty()) {
        close(false);
      }
    } else if (call.hasResponseEnded()) {
      if (!call.hasRequestEnded() && pipelined.isEmpty()) {
        close(false);
      }
    } else if (call.cancelsOnHalfClose() || (!call.hasRequestEnded() && pipelined.isEmpty())) {
      closing = true;
      EventLoops.later(channel.eventLoop(), call::cut);
    } else {
      watchdog.arm(HALF_CLOSED_MILLIS);
    }
  }

  /** Lets go of the call if it is over; false if the connection ends with it. */
  private boolean retireCall() {
    if (call == null || closing || !call.hasResponseEnded()) {
      return !closing;
    }
    if (!call.keepsAlive() || draining) {
      if (!call.hasRequestEnded() && call.isBodyWanted() && !call.isAborted()) {
        return true;
      }
      close(!call.hasRequestEnded() || !pipelined.isEmpty());
    } else if (call.isOver()) {
      call = null;
      watchdog.arm(endpoint.limits().get(Limit.IDLE_CONNECTION));
      if (decoder.isHolding() && pipelined.isEmpty()) {
        decoder.release(channel.pipeline());
      }
    }
    return !closing;
  }

  private void close(boolean moreInputLikely) {
    closing = true;
    discardPipelined();
    if (channel.pipeline().context(decoder) != null) {
      channel.pipeline().remove(decoder);
    }
    channel.config().setAutoRead(true);
    watchdog.arm(endpoint.limits().get(Limit.SLOW_PEER));
    channel
        .writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(
            flushed -> {
              if (!moreInputLikely || !flushed.isSuccess()) {
                channel.close();
              } else {
                LingeringClose.start(channel, draining ? DRAINING_LINGER_MILLIS : LINGER_MILLIS);
              }
            });
  }

  private void expired() {
    if (headStarted && !closing) {
      refuse(
          ErrorResponses.forFailure(
              new LimitExceededException(
                  Limit.SLOW_PEER, endpoint.limits(), "The time taken over the request's head")));
    } else if (closing || call == null) {
      channel.close();
    } else if (channel.isWritable()) {
      call.cut();
    } else {
      checkHalfClosed(); // The answer waits for its reader, which the slow-peer timeout bounds.
    }
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (channel.isWritable()) {
      if (call != null) {
        call.onWritable();
      }
      EventLoops.later(channel.eventLoop(), this::advance);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event == ServerPipeline.DRAIN) {
      draining = true;
      if (LingeringClose.hasStarted(channel)) {
        channel.close();
      } else if (!closing && (call == null || call.hasResponseEnded())) {
        close(false);
      }
    } else if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      if (call != null) {
        call.dispatch();
      }
      checkHalfClosed();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(Http1ServerConnection.class)
        .debug("A caller's connection failed", cause);
    context.close();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    closing = true;
    watchdog.stop();
    discardPipelined();
    if (call != null) {
      call.callerLeft();
    }
  }

  private void discardPipelined() {
    while (!pipelined.isEmpty()) {
      ReferenceCountUtil.release(pipelined.remove());
    }
  }
}

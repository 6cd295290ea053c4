package dev.understudy.transport.server;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2ResetFrame;
import io.netty.util.ReferenceCountUtil;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads one HTTP/2 stream as a request. */
final class Http2RequestReader extends ChannelInboundHandlerAdapter {
  private final ConnectionContext endpoint;
  private final RequestUrlResolver urls;
  private final HeadReservation reservation;
  private @Nullable Http2ServerCall call;
  private boolean refused;

  Http2RequestReader(ConnectionContext endpoint, RequestUrlResolver urls) {
    this.endpoint = endpoint;
    this.urls = urls;
    this.reservation = new HeadReservation(endpoint.limits());
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object frame) {
    try {
      if (refused) {
        return;
      } else if (frame instanceof Http2HeadersFrame headers) {
        boolean first = call == null;
        if (call == null) {
          call = begin(context.channel(), headers);
        }
        if (headers.isEndStream()) {
          call.onEnd(first ? Headers.empty() : Http2Messages.fields(headers.headers()));
        }
      } else if (call != null && frame instanceof Http2DataFrame data) {
        call.onData(data.content());
        if (data.isEndStream()) {
          call.onEnd(Headers.empty());
        }
      }
    } catch (IllegalArgumentException | LimitExceededException e) {
      refuse(context.channel(), ErrorResponses.malformed(e));
    } finally {
      ReferenceCountUtil.release(frame);
    }
  }

  private Http2ServerCall begin(Channel stream, Http2HeadersFrame frame) {
    Http2Headers received = frame.headers();
    String method = String.valueOf(Objects.requireNonNullElse(received.method(), ""));
    CharSequence authority =
        received.authority() == null ? received.get("host") : received.authority();
    String host =
        authority == null
            ? RequestUrlResolver.of((InetSocketAddress) stream.localAddress())
            : authority.toString();
    String target =
        method.equals("CONNECT")
            ? host
            : String.valueOf(Objects.requireNonNullElse(received.path(), ""));
    endpoint.limits().check(Limit.START_LINE, target.length(), "The request target");
    if (RequestUrlResolver.isAbsoluteForm(method, target) || !HttpSyntax.isOneLine(target)) {
      throw new IllegalArgumentException("its path must start with a slash, and be one line");
    }
    Headers headers =
        Http2Messages.addFields(received, Headers.builder().add("host", host)).build();
    if (headers.size() > RequestDecoder.mostFields(endpoint.limits())) {
      throw RequestDecoder.tooManyFields(endpoint.limits());
    }
    long size = 0;
    for (int i = 0; i < headers.size(); i++) {
      size += (long) headers.name(i).length() + headers.value(i).length();
    }
    endpoint.limits().check(Limit.HEADERS, size, "The header block");
    reservation.whole(size + target.length(), headers.size());
    Request head = Request.of(method, urls.of(method, target, host)).withHeaders(headers);
    return new Http2ServerCall(
        stream, endpoint, head, frame.isEndStream() ? 0 : FramedMessage.declaredLength(headers));
  }

  private void refuse(Channel stream, Response refusal) {
    refused = true;
    if (call == null) {
      call = new Http2ServerCall(stream, endpoint, Request.get("/"), 0);
    }
    call.refuse(refusal);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (call != null) {
      call.dispatch();
    }
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (call != null && context.channel().isWritable()) {
      call.onWritable();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof Http2ResetFrame) {
      context.close();
    }
    ReferenceCountUtil.release(event);
  }

  /** A paused stream would not notice that its connection has gone until it is read again. */
  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    ChannelFuture connectionClosed = context.channel().parent().closeFuture();
    ChannelFutureListener closeStream = closed -> context.close();
    connectionClosed.addListener(closeStream);
    context
        .channel()
        .closeFuture()
        .addListener(closed -> connectionClosed.removeListener(closeStream));
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(Http2RequestReader.class).debug("A caller's stream failed", cause);
    context.close();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    reservation.release();
    if (call != null) {
      call.callerLeft();
    }
  }
}

package dev.understudy.transport.server;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Headers;

/** A call's answer, written to an HTTP/2 stream. */
final class Http2ServerCall extends ServerCall {
  Http2ServerCall(Channel stream, ConnectionContext endpoint, Request head, long length) {
    super(stream, endpoint, head, length, false);
  }

  @Override
  public String version() {
    return "HTTP/2";
  }

  private static Http2Headers head(int status, Headers headers) {
    return Http2Messages.addFields(
        headers, new DefaultHttp2Headers(false).status(Integer.toString(status)));
  }

  @Override
  void writeInterim(Response interim) {
    channel.writeAndFlush(new DefaultHttp2HeadersFrame(head(interim.status(), interim.headers())));
  }

  @Override
  void writeHead(Response response, FramedMessage framed) {
    Headers headers = framed.headers();
    // A gRPC client takes such a head for the trailers, and shows each field to its caller.
    if (framed.body().length() == 0 && headers.contains(Grpc.STATUS)) {
      headers = headers.without("Content-Length");
    }
    boolean headOnly = framed.isSmall() && framed.body().length() == 0;
    ChannelFuture written =
        channel.write(new DefaultHttp2HeadersFrame(head(response.status(), headers), headOnly));
    if (framed.isSmall()) {
      if (!headOnly) {
        written = channel.write(Http2Messages.wholeBody(channel.alloc(), framed.body()));
      }
      declineRestAfter(written);
      channel.flush();
    }
  }

  @Override
  public void writeData(ByteBuf bytes) {
    channel.write(new DefaultHttp2DataFrame(bytes));
  }

  @Override
  public void writeEnd(Headers trailers) {
    declineRestAfter(channel.writeAndFlush(Http2Messages.endFrame(trailers)));
    responseEnded();
  }

  /**
   * Ends a stream whose request will never be whole (RFC 9113, section 8.1). Any other unread body
   * is read and dropped, as some clients take this reset for a failure.
   */
  private void declineRestAfter(ChannelFuture answer) {
    if (awaitsContinue() || (isAborted() && !hasRequestEnded())) {
      answer.addListener(
          written -> EventLoops.later(channel.eventLoop(), () -> reset(Http2Error.NO_ERROR)));
    }
  }

  @Override
  boolean switchProtocols(Response response) {
    return false;
  }

  /** A fault ends this stream alone: the others on the connection are other calls. */
  @Override
  void breakWith(WireFault fault) {
    if (fault == WireFault.MALFORMED_CHUNK) {
      channel.write(new DefaultHttp2HeadersFrame(head(200, Headers.empty())));
      channel.write(new DefaultHttp2DataFrame(garbage()));
    }
    cut();
  }

  /**
   * What was written goes out first, as a reset would drop it; but a full stream is not waited for.
   */
  @Override
  void cut() {
    if (channel.isWritable()) {
      channel.flush();
      channel.parent().flush();
    }
    reset(Http2Error.INTERNAL_ERROR);
  }

  private void reset(Http2Error error) {
    channel
        .writeAndFlush(new DefaultHttp2ResetFrame(error))
        .addListener(ChannelFutureListener.CLOSE);
  }

  @Override
  void stateChanged() {
    channel.config().setAutoRead(!wantsPause());
  }
}

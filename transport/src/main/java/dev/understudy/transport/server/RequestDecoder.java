package dev.understudy.transport.server;

import dev.understudy.http.Limits;
import dev.understudy.transport.wire.Http1;
import dev.understudy.transport.wire.Loops;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;

/** Netty's decoder, which holds back what follows a request that may switch protocols. */
final class RequestDecoder extends HttpRequestDecoder {
  private static final int MOST_HELD = 256 * 1024;

  private boolean holdAfterThis;
  private boolean holding;
  private boolean midMessage;

  RequestDecoder(Limits limits) {
    super(Http1.decoderConfig(limits));
  }

  /** Whether some of a request has come, but not all. */
  boolean isMidMessage() {
    return midMessage;
  }

  boolean isHolding() {
    return holding;
  }

  /** Goes on reading HTTP, since the protocol was not switched. */
  void release(ChannelPipeline pipeline) {
    holding = false;
    ChannelHandlerContext context = pipeline.context(this);
    Loops.later(
        context.channel().eventLoop(),
        () -> {
          try {
            if (!context.isRemoved() && actualReadableBytes() > 0) {
              channelRead(context, Unpooled.EMPTY_BUFFER);
              channelReadComplete(context);
            }
          } catch (Exception e) {
            context.fireExceptionCaught(e);
          }
        });
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out)
      throws Exception {
    if (holding) {
      if (in.readableBytes() > MOST_HELD) {
        context.close();
      }
      return;
    }
    midMessage = true;
    super.decode(context, in, out);
    for (int i = 0; i < out.size(); i++) {
      if (out.get(i) instanceof HttpRequest request) {
        holdAfterThis =
            request.method().equals(HttpMethod.CONNECT)
                || request.headers().contains(HttpHeaderNames.UPGRADE);
      }
      if (out.get(i) instanceof LastHttpContent) {
        holding = holdAfterThis;
        midMessage = false;
      }
    }
  }
}

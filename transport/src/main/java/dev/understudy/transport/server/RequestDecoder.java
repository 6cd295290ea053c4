package dev.understudy.transport.server;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.Http1Messages;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.List;

/** Netty's decoder, which holds back what follows a request that may switch protocols. */
final class RequestDecoder extends HttpRequestDecoder {
  private static final int MOST_HELD = 256 * 1024;

  /** What a field costs in memory however short it is, as RFC 9113, section 6.5.2 counts it. */
  private static final int FIELD_OVERHEAD = 32;

  private final Limits limits;
  private final long mostFields;
  private final HeadReservation reservation;
  private int fields;
  private int lengths;

  /** Bytes taken in since the last message was decoded: those of a head or of trailers. */
  private long undecoded;

  private long headBytes;
  private int headFields;
  private boolean holdAfterThis;
  private boolean holding;
  private boolean midMessage;

  /** Our own headers validate names and values, so Netty need not. */
  @SuppressWarnings("deprecation") // Netty 4.1.100 has no HttpDecoderConfig.
  RequestDecoder(Limits limits) {
    super(
        Http1Messages.maxStartLine(limits),
        Http1Messages.maxHeaders(limits),
        Integer.MAX_VALUE,
        false);
    this.limits = limits;
    this.mostFields = mostFields(limits);
    this.reservation = new HeadReservation(limits);
  }

  static long mostFields(Limits limits) {
    return limits.get(Limit.HEADERS) / FIELD_OVERHEAD;
  }

  static LimitExceededException tooManyFields(Limits limits) {
    return new LimitExceededException(
        Limit.HEADERS, limits, "The header block", "that allows " + mostFields(limits) + " fields");
  }

  /** Counts fields as they come: by bytes alone, one head of tiny ones could take megabytes. */
  @Override
  protected AsciiString splitHeaderName(byte[] line, int start, int length) {
    if (++fields > mostFields) {
      throw tooManyFields(limits);
    }
    AsciiString name = super.splitHeaderName(line, start, length);
    // In HTTP/1.0, an older Netty would keep the first length and hide the others.
    if (HttpHeaderNames.CONTENT_LENGTH.contentEqualsIgnoreCase(name) && ++lengths > 1) {
      throw new IllegalArgumentException("it has more than one Content-Length");
    }
    return name;
  }

  /** Netty may otherwise drop the length and go on. */
  @Override
  protected void handleTransferEncodingChunkedWithContentLength(HttpMessage message) {
    throw Http1Messages.ambiguousFraming();
  }

  /** Netty would read eight unannounced bytes after the head of an early WebSocket draft. */
  @Override
  protected boolean isContentAlwaysEmpty(HttpMessage message) {
    HttpHeaders headers = message.headers();
    if (message.protocolVersion().minorVersion() == 0
        && headers.contains(HttpHeaderNames.TRANSFER_ENCODING)) {
      throw new IllegalArgumentException("HTTP/1.0 has no Transfer-Encoding"); // RFC 9112, 6.1.
    }
    return headers.contains(HttpHeaderNames.SEC_WEBSOCKET_KEY1)
        && !headers.contains(HttpHeaderNames.CONTENT_LENGTH)
        && !headers.contains(HttpHeaderNames.TRANSFER_ENCODING);
  }

  /** Whether some of a request has come, but not all. */
  boolean isMidMessage() {
    return midMessage;
  }

  /** Counts the head just decoded against the total for heads, or fails. */
  void reserveWhole() {
    reservation.whole(headBytes, headFields);
  }

  /** Counts what is held of an unfinished head or unfinished trailers, or fails. */
  void reserveUnfinished() {
    reservation.unfinished(undecoded + actualReadableBytes(), undecoded == 0 ? 0 : fields);
  }

  /** Lets go of an unfinished head at once, since its connection may linger. */
  @Override
  protected void handlerRemoved0(ChannelHandlerContext context) throws Exception {
    reservation.release();
    if (midMessage) {
      reset();
      super.decode(context, Unpooled.EMPTY_BUFFER, new ArrayList<>());
    }
    super.handlerRemoved0(context);
  }

  boolean isHolding() {
    return holding;
  }

  /** Goes on reading HTTP, since the protocol was not switched. */
  void release(ChannelPipeline pipeline) {
    holding = false;
    ChannelHandlerContext context = pipeline.context(this);
    EventLoops.later(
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
    int start = in.readerIndex();
    super.decode(context, in, out);
    long taken = undecoded + in.readerIndex() - start;
    undecoded = out.isEmpty() ? taken : 0;
    for (int i = 0; i < out.size(); i++) {
      if (out.get(i) instanceof HttpRequest request) {
        headBytes = taken;
        headFields = fields;
        holdAfterThis =
            request.method().equals(HttpMethod.CONNECT)
                || request.headers().contains(HttpHeaderNames.UPGRADE);
      }
      if (out.get(i) instanceof LastHttpContent) {
        holding = holdAfterThis;
        midMessage = false;
        fields = 0;
        lengths = 0;
      }
    }
  }
}

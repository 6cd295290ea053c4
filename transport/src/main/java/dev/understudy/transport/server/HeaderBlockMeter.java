package dev.understudy.transport.server;

import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;

/**
 * Counts an HTTP/2 connection's unfinished header block against the total for heads. Netty's codec
 * gathers the block out of sight, so this stands before it and follows the frames' headers.
 */
final class HeaderBlockMeter extends ChannelInboundHandlerAdapter {
  private static final int PREFACE_LENGTH = 24;

  private final HeadReservation reservation;

  /** The frame header's first five bytes (length, type, flags), and how much of it has come. */
  private long header;

  private int headerBytes;
  private int payloadLeft = PREFACE_LENGTH;
  private long blockBytes;
  private boolean blockEnds;

  HeaderBlockMeter(Limits limits) {
    this.reservation = new HeadReservation(limits);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof ByteBuf bytes) {
      follow(bytes);
    }
    context.fireChannelRead(message);
  }

  private void follow(ByteBuf bytes) {
    for (int at = bytes.readerIndex(); at < bytes.writerIndex(); ) {
      if (payloadLeft > 0) {
        int skipped = Math.min(payloadLeft, bytes.writerIndex() - at);
        at += skipped;
        payloadLeft -= skipped;
      } else {
        header = headerBytes < 5 ? header << 8 | bytes.getUnsignedByte(at) : header;
        at++;
        if (++headerBytes == Http2CodecUtil.FRAME_HEADER_LENGTH) {
          startFrame();
        }
      }
      if (blockEnds && payloadLeft == 0) {
        blockEnds = false;
        blockBytes = 0;
      }
    }
  }

  private void startFrame() {
    payloadLeft = (int) (header >> 16);
    byte type = (byte) (header >> 8);
    if (type == Http2FrameTypes.HEADERS || type == Http2FrameTypes.CONTINUATION) {
      blockBytes += payloadLeft;
      blockEnds = (header & Http2Flags.END_HEADERS) != 0;
    }
    header = 0;
    headerBytes = 0;
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.fireChannelReadComplete();
    try {
      if (!context.isRemoved()) {
        reservation.unfinished(blockBytes, 0);
      }
    } catch (LimitExceededException e) {
      ByteBuf why = ByteBufUtil.writeUtf8(context.alloc(), Futures.describe(e));
      context
          .channel()
          .writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.ENHANCE_YOUR_CALM, why));
      context.close();
    }
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    reservation.release();
  }
}

package dev.understudy.transport.client;

import dev.understudy.transport.wire.DeferredFlush;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2WindowUpdateFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameStream;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.Http2StreamFrame;

/**
 * Writes one stream's frames, and keeps its flow control in both directions. Netty's child channels
 * do the same, but making one for each call adds about a fifth to the CPU time of a small call.
 * Used on the connection's event loop.
 */
final class Http2ClientStream {
  /** How much of a request's body may wait for the server's window or for the socket. */
  private static final int MOST_UNSENT = 64 * 1024;

  /** What a frame costs beyond its bytes, so that tiny frames are bounded too. */
  private static final int FRAME_OVERHEAD = 96;

  final Http2FrameStream frames;

  private final ChannelHandlerContext codec;
  private final DeferredFlush flush;
  private long unsent;
  private int unacknowledged;
  private boolean paused;
  private boolean resetByServer;

  Http2ClientStream(Http2FrameStream frames, ChannelHandlerContext codec, DeferredFlush flush) {
    this.frames = frames;
    this.codec = codec;
    this.flush = flush;
  }

  ChannelFuture write(Http2StreamFrame frame) {
    return codec.channel().write(frame.stream(frames));
  }

  boolean isWritable() {
    return unsent < MOST_UNSENT;
  }

  /** Writes a piece of a streamed body, and calls back if sending it makes room for more. */
  void writeData(ByteBuf bytes, Runnable onWritable) {
    long cost = bytes.readableBytes() + (long) FRAME_OVERHEAD;
    unsent += cost;
    write(new DefaultHttp2DataFrame(bytes))
        .addListener(
            written -> {
              boolean wasFull = !isWritable();
              unsent -= cost;
              if (wasFull && isWritable()) {
                onWritable.run();
              }
            });
  }

  /** Counts received bytes, whose share of the window goes back unless the stream is paused. */
  void received(int bytes) {
    unacknowledged += bytes;
    pause(paused);
  }

  /** While paused, the server can send no more than what is left of the stream's window. */
  void pause(boolean pause) {
    paused = pause;
    if (!pause && unacknowledged > 0) {
      write(new DefaultHttp2WindowUpdateFrame(unacknowledged));
      unacknowledged = 0;
      flush.request();
    }
  }

  /** A reset is never answered with one (RFC 9113, section 5.4.2). */
  void resetByServer() {
    resetByServer = true;
  }

  /**
   * Resets the stream if it is still open. Only the encoder can also withdraw a request that waits
   * for a free stream; the codec would refuse the frame, and send the request later.
   */
  void cancel() {
    if (frames.id() > 0
        && frames.state() != Http2Stream.State.CLOSED
        && !resetByServer
        && codec.channel().isActive()) {
      ((Http2FrameCodec) codec.handler())
          .encoder()
          .writeRstStream(codec, frames.id(), Http2Error.CANCEL.code(), codec.newPromise());
      flush.request();
    }
  }
}

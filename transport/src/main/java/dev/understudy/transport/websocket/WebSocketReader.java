package dev.understudy.transport.websocket;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.BufferReservation;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.transport.StreamMessage;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes of one direction into whole messages. Netty decodes the frames. The JDK inflates
 * them, since Netty 4.1.100 puts no bound on what a message grows to. Not thread-safe.
 */
public final class WebSocketReader implements AutoCloseable {
  /** The biggest messages that are read, after decompression. */
  public record Bounds(long textBytes, long binaryBytes, Limits limits) {
    /** Allows a message as much as a body that is read into memory. */
    public static Bounds of(Limits limits) {
      return new Bounds(limits.get(Limit.BUFFERED_BODY), limits.get(Limit.BUFFERED_BODY), limits);
    }
  }

  private static final int COMPRESSED_BIT = 0b100;
  private static final int MOST_CONTROL_BYTES = 125;

  /** What a sender takes off the end of each compressed message. */
  private static final byte[] DEFLATE_TAIL = {0, 0, -1, -1};

  private final Bounds bounds;
  private final boolean mayCompress;
  private final EmbeddedChannel frames;
  private @Nullable Inflater inflater;
  private @Nullable WebSocketViolation violation;
  private boolean closed;

  // The message that is arriving.
  private ByteAccumulator data = new ByteAccumulator();
  private BufferReservation memory;
  private long unframedBytes;
  private long reserved;
  private boolean isText;
  private boolean isCompressed;

  public WebSocketReader(boolean fromClient, boolean mayCompress, Bounds bounds) {
    this.bounds = bounds;
    this.mayCompress = mayCompress;
    this.memory = new BufferReservation(bounds.limits());
    long most = Math.max(MOST_CONTROL_BYTES, Math.max(bounds.textBytes(), bounds.binaryBytes()));
    frames =
        new EmbeddedChannel(
            new WebSocket13FrameDecoder(
                WebSocketDecoderConfig.newBuilder()
                    .expectMaskedFrames(fromClient)
                    .allowExtensions(mayCompress)
                    .maxFramePayloadLength((int) Math.min(most, Integer.MAX_VALUE - 16))
                    .closeOnProtocolViolation(false)
                    .build()));
    frames.config().setAllocator(new UnpooledByteBufAllocator(false));
  }

  /** Takes the next bytes, without moving their position. Then call {@link #next} until null. */
  public void feed(ByteBuffer piece) {
    if (closed || violation != null) {
      return;
    }
    try {
      unframedBytes += piece.remaining();
      // A copy, since the decoder unmasks in place.
      frames.writeInbound(Unpooled.wrappedBuffer(new ByteAccumulator().add(piece).toArray()));
    } catch (DecoderException e) {
      int code =
          e instanceof CorruptedWebSocketFrameException corrupt
              ? corrupt.closeStatus().code()
              : WebSocketFrames.PROTOCOL_ERROR;
      violation =
          code == WebSocketFrames.TOO_BIG
              ? tooBig(Math.max(bounds.textBytes(), bounds.binaryBytes()))
              : new WebSocketViolation(code, "A frame is malformed: " + Futures.describe(e));
    }
  }

  /** The next whole message, or null if it needs more bytes. A violation closes the reader. */
  public @Nullable StreamMessage next() throws WebSocketViolation {
    try {
      return closed ? null : read();
    } catch (WebSocketViolation e) {
      close();
      throw e;
    }
  }

  private @Nullable StreamMessage read() throws WebSocketViolation {
    for (WebSocketFrame frame = frames.readInbound(); frame != null; frame = frames.readInbound()) {
      try {
        unframedBytes = 0;
        StreamMessage message = take(frame);
        if (message != null) {
          return message;
        }
      } finally {
        frame.release();
      }
    }
    if (violation != null) {
      throw violation;
    }
    reserve(data.size() + unframedBytes);
    return null;
  }

  private @Nullable StreamMessage take(WebSocketFrame frame) throws WebSocketViolation {
    if (frame instanceof CloseWebSocketFrame close) {
      return close.statusCode() < 0
          ? StreamMessage.close(WebSocketFrames.NO_CODE, "")
          : StreamMessage.close(close.statusCode(), close.reasonText());
    } else if (frame instanceof PingWebSocketFrame) {
      return StreamMessage.of(StreamMessage.Kind.PING, ByteBufUtil.getBytes(frame.content()));
    } else if (frame instanceof PongWebSocketFrame) {
      return null;
    } else if (!(frame instanceof ContinuationWebSocketFrame)) {
      isText = frame instanceof TextWebSocketFrame;
      isCompressed = mayCompress && (frame.rsv() & COMPRESSED_BIT) != 0;
    }
    if (isCompressed) {
      inflate(frame.content().nioBuffer());
    } else {
      append(frame.content().nioBuffer());
    }
    return frame.isFinalFragment() ? finish() : null;
  }

  private StreamMessage finish() throws WebSocketViolation {
    if (isCompressed) {
      inflate(ByteBuffer.wrap(DEFLATE_TAIL));
    }
    byte[] whole = data.toArray();
    if (inflater != null && inflater.finished()) {
      inflater.reset();
    }
    data = new ByteAccumulator();
    memory.release();
    memory = new BufferReservation(bounds.limits());
    reserved = 0;
    if (isText && TextDecoding.strict(whole, UTF_8).isEmpty()) {
      throw new WebSocketViolation(WebSocketFrames.INVALID_DATA, "A text message is not UTF-8");
    }
    return StreamMessage.of(isText ? StreamMessage.Kind.TEXT : StreamMessage.Kind.BINARY, whole);
  }

  /** One inflater serves all messages, whether or not the sender keeps its window between them. */
  private void inflate(ByteBuffer input) throws WebSocketViolation {
    if (inflater == null) {
      inflater = new Inflater(true);
    }
    inflater.setInput(input);
    byte[] block = new byte[8192];
    try {
      for (int count = inflater.inflate(block); count > 0; count = inflater.inflate(block)) {
        append(ByteBuffer.wrap(block, 0, count));
      }
    } catch (DataFormatException e) {
      throw new WebSocketViolation(
          WebSocketFrames.INVALID_DATA, "A message cannot be decompressed: " + Futures.describe(e));
    }
  }

  private void append(ByteBuffer bytes) throws WebSocketViolation {
    long most = isText ? bounds.textBytes() : bounds.binaryBytes();
    if (data.size() + bytes.remaining() > most) {
      throw tooBig(most);
    }
    reserve(data.size() + bytes.remaining());
    data.add(bytes);
  }

  private void reserve(long bytes) throws WebSocketViolation {
    try {
      if (bytes > reserved) {
        reserved = bytes;
        memory.growTo(bytes);
      }
    } catch (LimitExceededException e) {
      throw new WebSocketViolation(WebSocketFrames.TOO_BIG, Futures.describe(e));
    }
  }

  private static WebSocketViolation tooBig(long most) {
    return new WebSocketViolation(
        WebSocketFrames.TOO_BIG, "A message is over the limit of " + most + " bytes");
  }

  /** Frees what it holds. Later bytes are ignored. */
  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    data = new ByteAccumulator();
    memory.release();
    if (inflater != null) {
      inflater.end();
    }
    try {
      frames.finishAndReleaseAll();
    } catch (DecoderException e) {
      // Closing decodes what is left, which nobody wants any more.
    }
  }
}

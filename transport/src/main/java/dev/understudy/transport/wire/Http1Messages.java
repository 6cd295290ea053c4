package dev.understudy.transport.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.protocol.HttpSyntax;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * HTTP/1.1 on the wire (RFC 9112). Netty's decoders read it. Heads are written here, straight from
 * our headers: Netty's encoder would need a second copy of them, and has rules of its own for what
 * a start line may hold.
 */
public final class Http1Messages {
  private static final int CRLF = ('\r' << 8) | '\n';
  private static final int COLON_SPACE = (':' << 8) | ' ';

  private Http1Messages() {}

  public static int maxStartLine(Limits limits) {
    return (int) limits.get(Limit.START_LINE);
  }

  public static int maxHeaders(Limits limits) {
    return (int) limits.get(Limit.HEADERS);
  }

  /** A decoder's failure for a message that is chunked and also has a length. */
  public static IllegalArgumentException ambiguousFraming() {
    return new IllegalArgumentException("it has both Content-Length and Transfer-Encoding");
  }

  /** The limit that a decoder's failure stands for, or else the failure itself. */
  public static Throwable explain(Throwable failure, Limits limits) {
    if (failure instanceof TooLongHttpLineException) {
      return new LimitExceededException(Limit.START_LINE, limits, "The start line");
    }
    return failure instanceof TooLongHttpHeaderException
        ? new LimitExceededException(Limit.HEADERS, limits, "The header block")
        : failure;
  }

  public static Headers headers(HttpHeaders decoded) {
    if (decoded.isEmpty()) {
      return Headers.empty();
    }
    Headers.Builder headers = Headers.builder();
    for (Iterator<Map.Entry<CharSequence, CharSequence>> fields = decoded.iteratorCharSequence();
        fields.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> field = fields.next();
      headers.add(field.getKey().toString(), field.getValue().toString());
    }
    return headers.build();
  }

  /**
   * Whether a received message is chunked.
   *
   * @throws IllegalArgumentException if its framing is ambiguous, or needs another transfer coding
   */
  public static boolean isChunked(Headers headers) {
    if (!headers.contains("Transfer-Encoding")) {
      if (headers.all("Content-Length").size() > 1) {
        throw new IllegalArgumentException("it has more than one Content-Length");
      }
      return false;
    } else if (headers.contains("Content-Length")) {
      throw ambiguousFraming();
    } else if (!HttpSyntax.tokens(headers, "Transfer-Encoding").equals(List.of("chunked"))) {
      throw new IllegalArgumentException("chunked is the only transfer coding supported");
    }
    return true;
  }

  /** Whether the connection may be used again after a message with these headers. */
  public static boolean keepsAlive(Headers headers, boolean http10) {
    List<String> options = HttpSyntax.tokens(headers, "Connection");
    return !options.contains("close") && (!http10 || options.contains("keep-alive"));
  }

  /** A start line and headers, in a buffer with room for {@code extra} more bytes. */
  public static ByteBuf head(
      ByteBufAllocator allocator, String startLine, Headers headers, int extra) {
    int size = startLine.length() + 4 + extra;
    for (int i = 0; i < headers.size(); i++) {
      size += headers.name(i).length() + headers.value(i).length() + 4;
    }
    ByteBuf out = allocator.ioBuffer(size);
    out.writeBytes(HeaderEncoding.of(startLine)).writeShort(CRLF);
    for (int i = 0; i < headers.size(); i++) {
      out.writeBytes(headers.name(i).getBytes(ISO_8859_1)).writeShort(COLON_SPACE);
      out.writeBytes(HeaderEncoding.of(headers.value(i))).writeShort(CRLF);
    }
    return out.writeShort(CRLF);
  }

  /** A whole message whose body {@link FramedMessage#isSmall() is small}, or else its head. */
  public static ByteBuf message(
      ByteBufAllocator allocator, String startLine, Headers headers, @Nullable Body small) {
    ByteBuf out = head(allocator, startLine, headers, small == null ? 0 : (int) small.length());
    return small == null ? out : out.writeBytes(small.byteBuffer());
  }

  public static void writeData(Channel channel, ByteBuf bytes, boolean chunked) {
    if (chunked) {
      channel.write(
          ByteBufUtil.writeAscii(
              channel.alloc(), Integer.toHexString(bytes.readableBytes()) + "\r\n"));
    }
    channel.write(bytes);
    if (chunked) {
      channel.write(channel.alloc().ioBuffer(2).writeShort(CRLF));
    }
  }

  public static ChannelFuture writeEnd(Channel channel, Headers trailers, boolean chunked) {
    return channel.writeAndFlush(
        chunked ? head(channel.alloc(), "0", trailers, 0) : Unpooled.EMPTY_BUFFER);
  }
}

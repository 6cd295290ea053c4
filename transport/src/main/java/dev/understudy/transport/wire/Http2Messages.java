package dev.understudy.transport.wire;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.DefaultHttp2WindowUpdateFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2StreamFrame;
import io.netty.util.AsciiString;
import java.util.Locale;
import java.util.Map;

/** HTTP/2 on the wire (RFC 9113), through Netty's frame codec. */
public final class Http2Messages {
  /** What one stream may hold unread. */
  private static final int STREAM_WINDOW = 256 * 1024;

  /** Far above any stream's window, so that streams which nobody reads cannot stall the others. */
  private static final int CONNECTION_WINDOW = 1 << 30;

  public static final int MAX_STREAMS = 256;

  /** Netty's own bound of 2 fails servers that flush an empty buffer a few times. */
  private static final int MOST_EMPTY_FRAMES = 10_000;

  private Http2Messages() {}

  public static Http2FrameCodec codec(boolean server, Limits limits) {
    Http2Settings settings =
        new Http2Settings()
            .initialWindowSize(STREAM_WINDOW)
            .maxHeaderListSize(limits.get(Limit.HEADERS) + limits.get(Limit.START_LINE));
    Http2FrameCodecBuilder builder =
        server
            ? Http2FrameCodecBuilder.forServer()
                .initialSettings(settings.maxConcurrentStreams(MAX_STREAMS))
            : Http2FrameCodecBuilder.forClient()
                .initialSettings(settings.pushEnabled(false))
                .encoderEnforceMaxConcurrentStreams(true);
    // Callers may cancel as often as they like: each reset stops the work that it started.
    NettyRuntime.allowSentResets(builder, 100_000);
    return builder
        .gracefulShutdownTimeoutMillis(0)
        .decoupleCloseAndGoAway(true)
        .decoderEnforceMaxConsecutiveEmptyDataFrames(MOST_EMPTY_FRAMES)
        .decoderEnforceMaxRstFramesPerWindow(100_000, 1)
        .build();
  }

  public static void widenConnectionWindow(Channel connection) {
    connection.writeAndFlush(new DefaultHttp2WindowUpdateFrame(CONNECTION_WINDOW));
  }

  /** The fields other than pseudo-headers, with the pieces of a split Cookie header joined. */
  public static Headers.Builder addFields(Http2Headers from, Headers.Builder to) {
    boolean cookiesAdded = false;
    for (Map.Entry<CharSequence, CharSequence> field : from) {
      String name = field.getKey().toString();
      if (name.equals("cookie")) {
        if (!cookiesAdded) {
          to.add(name, String.join("; ", from.getAll(field.getKey())));
        }
        cookiesAdded = true;
      } else if (!name.startsWith(":") && !name.equals("host")) {
        to.add(name, field.getValue().toString());
      }
    }
    return to;
  }

  public static Headers fields(Http2Headers from) {
    return addFields(from, Headers.builder()).build();
  }

  /** Adds the fields in lower case, without those that HTTP/2 forbids. */
  public static Http2Headers addFields(Headers from, Http2Headers to) {
    from.forEach(
        (name, value) -> {
          boolean allowed =
              !HopByHopHeaders.isAlways(name)
                  || name.regionMatches(true, 0, "Proxy-Auth", 0, 10)
                  || (name.equalsIgnoreCase("TE") && value.equals("trailers"));
          if (allowed && !name.equalsIgnoreCase("Host")) {
            to.add(
                AsciiString.of(name.toLowerCase(Locale.ROOT)),
                new AsciiString(HeaderEncoding.of(value.trim()), false));
          }
        });
    return to;
  }

  /** The one frame of a body that {@link FramedMessage#isSmall() is small}. */
  public static Http2StreamFrame wholeBody(ByteBufAllocator allocator, Body small) {
    return new DefaultHttp2DataFrame(
        allocator.ioBuffer((int) small.length()).writeBytes(small.byteBuffer()), true);
  }

  /** The frame that ends a streamed body. */
  public static Http2StreamFrame endFrame(Headers trailers) {
    return trailers.isEmpty()
        ? new DefaultHttp2DataFrame(true)
        : new DefaultHttp2HeadersFrame(addFields(trailers, new DefaultHttp2Headers(false)), true);
  }

  public static String errorName(long code) {
    Http2Error known = Http2Error.valueOf(code);
    return known == null ? "error " + code : known.name();
  }
}

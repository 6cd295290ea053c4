package dev.understudy.transport.client;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.HttpException;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.HeaderEncoding;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2NoMoreStreamIdsException;
import io.netty.handler.codec.http2.Http2ResetFrame;
import io.netty.handler.codec.http2.Http2StreamFrame;
import io.netty.handler.codec.http2.StreamBufferingEncoder;
import io.netty.util.AsciiString;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** An exchange on an HTTP/2 stream. */
final class Http2Exchange extends ClientExchange {
  private final Http2ClientConnection client;
  private final Http2ClientStream stream;
  private @Nullable ChannelFuture lastWrite;
  private boolean hasHead;

  /** Bytes that {@code content-length} still promises. Netty lets an empty body pass for any. */
  private long missing;

  /** The connection's count of reads when this exchange last heard from the server. */
  private volatile long readsSeen;

  Http2Exchange(
      Http2ClientConnection client,
      Http2ClientStream stream,
      ClientCall call,
      DeadlineTimer timer) {
    super(client, call, timer);
    this.client = client;
    this.stream = stream;
    this.readsSeen = client.probe.reads();
  }

  Http2ClientStream stream() {
    return stream;
  }

  @Override
  void writeHead(FramedMessage framed, @Nullable Body small) {
    boolean headOnly = small != null && small.length() == 0;
    ChannelFuture headWrite = stream.write(new DefaultHttp2HeadersFrame(head(framed), headOnly));
    lastWrite =
        small == null || headOnly || headWrite.cause() != null
            ? headWrite
            : stream.write(Http2Messages.wholeBody(channel.alloc(), small));
    headWrite.addListener(
        written -> {
          if (!written.isSuccess()) {
            headFailed(written.cause());
          }
        });
  }

  private Http2Headers head(FramedMessage framed) {
    Url url = call.request.url();
    return Http2Messages.addFields(
        framed.headers(),
        new DefaultHttp2Headers(false)
            .method(call.request.method())
            .scheme(url.scheme())
            .authority(framed.headers().first("Host").orElseGet(url::authority))
            .path(
                new AsciiString(
                    HeaderEncoding.of(HeaderEncoding.sendTarget(url.target())), false)));
  }

  private void headFailed(Throwable cause) {
    if (isRefusal(cause)) {
      client.turnAway(this);
    } else if (cause instanceof Http2Exception.HeaderListSizeException) {
      bodyFailed(
          new HttpException(
              "The request's headers are larger than " + call.route + " accepts", cause));
    } else {
      lost(cause);
    }
  }

  private static boolean isRefusal(Throwable cause) {
    return cause instanceof Http2NoMoreStreamIdsException
        || cause instanceof StreamBufferingEncoder.Http2GoAwayException
        || (cause instanceof Http2Exception error && error.error() == Http2Error.REFUSED_STREAM);
  }

  @Override
  public boolean isWritable() {
    return stream.isWritable();
  }

  @Override
  public void writeData(ByteBuf bytes) {
    stream.writeData(bytes, this::onWritable);
  }

  @Override
  public void writeEnd(Headers trailers) {
    lastWrite = stream.write(Http2Messages.endFrame(trailers));
    requestEnded();
    channel.flush();
  }

  @Override
  void pause(boolean pause) {
    stream.pause(pause);
  }

  /** A stream that ended well closes by itself, once the last of the request is out. */
  @Override
  void release(boolean clean) {
    if (!clean || lastWrite == null) {
      stream.cancel();
      client.ended(this);
    } else {
      lastWrite.addListener(written -> client.ended(this));
    }
  }

  @Override
  void timedOut() {
    if (client.probe.reads() == readsSeen) {
      client.probe.suspect();
    }
  }

  private void readEnd(Headers trailers) {
    if (missing > 0) {
      lost(new IOException("it ends " + missing + " bytes before its declared length"));
    } else {
      onEnd(trailers);
    }
  }

  private void readData(Http2DataFrame data) {
    missing -= data.content().readableBytes();
    onData(data.content());
    if (data.isEndStream()) {
      readEnd(Headers.empty());
    } else {
      stream.received(data.initialFlowControlledBytes());
    }
  }

  private void readReset(long code) {
    onBytes();
    stream.resetByServer();
    if (code == Http2Error.REFUSED_STREAM.code() && !hasHead) {
      client.refused(this);
    } else if (code == Http2Error.HTTP_1_1_REQUIRED.code() && !hasHead) {
      client.requireHttp1();
      client.turnAway(this);
    } else {
      stopUpload();
      lost(new IOException("the server reset the stream with " + Http2Messages.errorName(code)));
    }
  }

  private void readHeaders(Http2HeadersFrame frame) {
    onBytes();
    Headers fields = Http2Messages.fields(frame.headers());
    if (hasHead) {
      readEnd(fields);
      return;
    }
    Response head =
        Response.of(Integer.parseInt(String.valueOf(frame.headers().status())))
            .withVersion("HTTP/2")
            .withHeaders(fields);
    if (head.status() < 200) {
      onInterim(head);
      return;
    }
    hasHead = true;
    client.answered();
    boolean hasBody = FramedMessage.mayHaveBody(head.status(), call.request.method());
    long declared = FramedMessage.declaredLength(fields);
    if (hasBody && frame.isEndStream() && declared > 0) {
      throw new IllegalArgumentException("it ends before its declared " + declared + " bytes");
    }
    missing = hasBody ? declared : 0;
    onHead(head, hasBody && !frame.isEndStream() ? declared : 0);
    if (frame.isEndStream()) {
      onEnd(Headers.empty());
    }
  }

  /** Takes a frame of this stream, which the caller releases. */
  void read(Http2StreamFrame frame) {
    readsSeen = client.probe.reads();
    try {
      if (frame instanceof Http2HeadersFrame headers) {
        readHeaders(headers);
      } else if (frame instanceof Http2DataFrame data && hasHead) {
        readData(data);
      } else if (frame instanceof Http2ResetFrame reset) {
        readReset(reset.errorCode());
      }
    } catch (IllegalArgumentException e) {
      malformed(e);
    }
  }
}

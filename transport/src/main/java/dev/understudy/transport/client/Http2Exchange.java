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
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2NoMoreStreamIdsException;
import io.netty.handler.codec.http2.Http2ResetFrame;
import io.netty.handler.codec.http2.StreamBufferingEncoder;
import io.netty.util.AsciiString;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** An exchange on an HTTP/2 stream. */
final class Http2Exchange extends ClientExchange {
  private final Http2ClientConnection client;
  private final DeadlineTimer timer;
  private @Nullable ChannelFuture lastWrite;
  private @Nullable Throwable failure;
  private boolean hasHead;

  /** Bytes that {@code content-length} still promises. Netty lets an empty body pass for any. */
  private long missing;

  /** The connection's count of reads when this exchange last heard from the server. */
  private volatile long readsSeen;

  private Http2Exchange(
      Http2ClientConnection client, Channel stream, ClientCall call, DeadlineTimer timer) {
    super(client, stream, call, timer);
    this.client = client;
    this.timer = timer;
    this.readsSeen = client.probe.reads();
  }

  static Http2Exchange on(Http2ClientConnection client, Channel stream, ClientCall call) {
    DeadlineTimer timer =
        new DeadlineTimer(
            stream.eventLoop(),
            () -> stream.pipeline().fireUserEventTriggered(DeadlineTimer.class));
    Http2Exchange exchange = new Http2Exchange(client, stream, call, timer);
    stream.pipeline().addLast(exchange.new StreamHandler());
    return exchange;
  }

  /** Notes why the stream is about to close. What it has received is still read first. */
  void connectionFailed(Throwable cause) {
    failure = cause;
  }

  @Override
  void writeHead(FramedMessage framed, @Nullable Body small) {
    Url url = call.request.url();
    Http2Headers head =
        new DefaultHttp2Headers(false)
            .method(call.request.method())
            .scheme(url.scheme())
            .authority(framed.headers().first("Host").orElseGet(url::authority))
            .path(
                new AsciiString(HeaderEncoding.of(HeaderEncoding.sendTarget(url.target())), false));
    lastWrite =
        Http2Messages.writeMessage(channel, Http2Messages.addFields(framed.headers(), head), small);
    lastWrite.addListener(
        written -> {
          if (!written.isSuccess()) {
            failure = written.cause();
            if (isRefusal(failure)) {
              client.turnAway(this);
            } else if (failure instanceof Http2Exception.HeaderListSizeException) {
              bodyFailed(
                  new HttpException(
                      "The request's headers are larger than " + call.route + " accepts", failure));
            }
          }
        });
  }

  private static boolean isRefusal(Throwable cause) {
    return cause instanceof Http2NoMoreStreamIdsException
        || cause instanceof StreamBufferingEncoder.Http2GoAwayException
        || (cause instanceof Http2Exception error && error.error() == Http2Error.REFUSED_STREAM);
  }

  @Override
  public void writeData(ByteBuf bytes) {
    channel.write(new DefaultHttp2DataFrame(bytes));
  }

  @Override
  public void writeEnd(Headers trailers) {
    lastWrite = Http2Messages.writeEnd(channel, trailers);
    requestEnded();
  }

  /** A stream that ended well closes by itself; closing it here would reset it. */
  @Override
  void release(boolean clean) {
    timer.stop();
    if (!clean || lastWrite == null) {
      channel.close();
      client.ended(this);
    } else {
      channel.config().setAutoRead(true);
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

  private void readReset(long code) {
    onBytes();
    if (code == Http2Error.REFUSED_STREAM.code() && !hasHead) {
      client.refused(this);
    } else if (code == Http2Error.HTTP_1_1_REQUIRED.code() && !hasHead) {
      client.requireHttp1();
      client.turnAway(this);
    } else {
      failure =
          new IOException("the server reset the stream with " + Http2Messages.errorName(code));
      stopUpload();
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

  private final class StreamHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object frame) {
      readsSeen = client.probe.reads();
      try {
        if (frame instanceof Http2HeadersFrame headers) {
          readHeaders(headers);
        } else if (frame instanceof Http2DataFrame data && hasHead) {
          missing -= data.content().readableBytes();
          onData(data.content());
          if (data.isEndStream()) {
            readEnd(Headers.empty());
          }
        }
      } catch (IllegalArgumentException e) {
        malformed(e);
      } finally {
        ReferenceCountUtil.release(frame);
      }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      onReadComplete();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      if (channel.isWritable()) {
        onWritable();
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event == DeadlineTimer.class) {
        expired();
      } else if (event instanceof Http2GoAwayFrame goAway) {
        client.goingAway(goAway, client.countBefore(Http2Exchange.this));
        client.turnAway(Http2Exchange.this);
      } else if (event instanceof Http2ResetFrame reset) {
        readReset(reset.errorCode());
      }
      ReferenceCountUtil.release(event);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      onBytes();
      lost(cause);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      lost(failure);
    }
  }
}

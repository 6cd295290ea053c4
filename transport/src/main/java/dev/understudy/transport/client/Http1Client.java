package dev.understudy.transport.client;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.transport.ProxyServer;
import dev.understudy.transport.Tunnel;
import dev.understudy.transport.wire.Framed;
import dev.understudy.transport.wire.Http1;
import dev.understudy.transport.wire.Octets;
import dev.understudy.transport.wire.RawStream;
import dev.understudy.transport.wire.Sockets;
import dev.understudy.transport.wire.Watchdog;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderResultProvider;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The client's end of an HTTP/1.1 connection, which carries one exchange at a time. */
final class Http1Client extends Connection {
  private final Watchdog watchdog;
  private final Decoder decoder;
  private final Reader reader = new Reader();
  private @Nullable Attempt current;

  private Http1Client(Pool pool, Route route, Channel channel) {
    super(pool, route, channel);
    decoder = new Decoder(pool.settings.limits);
    watchdog = new Watchdog(channel.eventLoop(), () -> with(Exchange::expired));
  }

  static Connection install(Pool pool, Route route, Channel channel) {
    Http1Client client = new Http1Client(pool, route, channel);
    channel.pipeline().addLast(client.decoder, client.reader);
    return client;
  }

  private void with(Consumer<Exchange> event) {
    if (current != null) {
      event.accept(current);
    }
  }

  @Override
  void start(ClientCall call) {
    if (call.request.method().equals("CONNECT")) {
      becomeTunnel(call, Response.of(200));
    } else {
      current = new Attempt(call);
      current.start();
    }
  }

  private void becomeTunnel(ClientCall call, Response head) {
    current = null;
    watchdog.stop();
    RawStream raw = new RawStream(channel, pool.settings.limits);
    if (channel.isActive()) {
      channel.config().setAutoClose(true);
      channel.pipeline().replace(reader, null, raw);
      channel.pipeline().remove(decoder);
    }
    channel.closeFuture().addListener(closed -> release(false));
    call.request.cancellation().onCancel(cause -> close());
    call.succeed(head.withBody(raw.received()).withAttribute(Tunnel.KEY, raw::send));
  }

  private final class Attempt extends Exchange {
    private boolean chunked;
    private boolean keepAlive;

    /** Whether the message being read is a 1xx, whose end is not the end of the answer. */
    private boolean interim;

    Attempt(ClientCall call) {
      super(Http1Client.this, Http1Client.this.channel, call, Http1Client.this.watchdog);
    }

    @Override
    void writeHead(Framed framed, @Nullable Body small) {
      Url url = call.request.url();
      Headers headers = framed.http1Headers();
      chunked = framed.openEnded();
      String target = url.target();
      ProxyServer proxy = route.proxy();
      if (proxy != null && route.usesAbsoluteForm()) {
        target = "http://" + url.authority() + target;
        if (proxy.authorization().isPresent() && !headers.contains("Proxy-Authorization")) {
          headers = headers.withAdded("Proxy-Authorization", proxy.authorization().orElseThrow());
        }
      }
      if (!pool.settings.keepAlive && !headers.contains("Connection")) {
        headers = headers.withAdded("Connection", "close");
      }
      keepAlive = Http1.keepsAlive(headers, false);
      String start =
          call.request.method()
              + " "
              + Octets.sendTarget(target)
              + (headers.contains("Host") ? " HTTP/1.1" : " HTTP/1.1\r\nHost: " + url.authority());
      channel.write(Http1.message(channel.alloc(), start, headers, small));
    }

    @Override
    public void writeData(ByteBuf bytes) {
      Http1.writeData(channel, bytes, chunked);
    }

    @Override
    public void writeEnd(Headers trailers) {
      Http1.writeEnd(channel, trailers, chunked);
      requestEnded();
    }

    @Override
    void release(boolean clean) {
      current = null;
      channel.config().setAutoRead(true);
      // Bytes beyond the answer would be taken for the start of the next one.
      boolean reusable = clean && !decoder.hasUnreadBytes() && (keepAlive || !hasWritten());
      if (!clean) {
        Sockets.closeNow(channel);
      }
      Http1Client.this.release(reusable);
    }

    void read(Object message) {
      if (message instanceof DecoderResultProvider decoded && decoded.decoderResult().isFailure()) {
        Throwable cause = decoded.decoderResult().cause();
        if (cause instanceof PrematureChannelClosureException) {
          lost(null);
        } else {
          malformed(Http1.explain(cause, limits()));
        }
      } else if (message instanceof HttpResponse response) {
        readHead(response);
      } else if (!interim && message instanceof HttpContent content) {
        onData(content.content());
        if (content instanceof LastHttpContent last) {
          onEnd(Http1.headers(last.trailingHeaders()));
        }
      }
    }

    private void readHead(HttpResponse response) {
      int status = response.status().code();
      boolean http10 = response.protocolVersion().minorVersion() == 0;
      Headers headers = Http1.headers(response.headers());
      Response head =
          Response.of(status).withStatusText(response.status().reasonPhrase()).withHeaders(headers);
      interim = status < 200;
      if (status == 101 && call.request.headers().contains("Upgrade")) {
        detach();
        becomeTunnel(call, head);
      } else if (status == 101) {
        throw new IllegalArgumentException("it switches protocols unasked");
      } else if (interim) {
        onInterim(head);
      } else {
        boolean hasBody = Framed.mayHaveBody(status, call.request.method());
        boolean isChunked = hasBody && Http1.isChunked(headers);
        long length = !hasBody ? 0 : isChunked ? -1 : Framed.declaredLength(headers);
        keepAlive &= Http1.keepsAlive(headers, http10) && (isChunked || length >= 0);
        onHead(http10 ? head.withVersion("HTTP/1.0") : head, length);
      }
    }
  }

  private final class Decoder extends HttpResponseDecoder {
    Decoder(Limits limits) {
      super(Http1.decoderConfig(limits).setStrictLineParsing(false));
    }

    boolean hasUnreadBytes() {
      return actualReadableBytes() > 0;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) throws Exception {
      if (current == null) {
        // Mostly a 408 from a server that is about to close an idle connection.
        ReferenceCountUtil.release(bytes);
        context.close();
      } else {
        current.onBytes();
        super.channelRead(context, bytes);
      }
    }

    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage message) {
      return current != null
          && !Framed.mayHaveBody(
              ((HttpResponse) message).status().code(), current.call.request.method());
    }
  }

  private final class Reader extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      Attempt attempt = current;
      try {
        if (attempt != null) {
          attempt.read(message);
        }
      } catch (IllegalArgumentException e) {
        with(exchange -> exchange.malformed(e));
      } finally {
        ReferenceCountUtil.release(message);
      }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      with(Exchange::onReadComplete);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      if (channel.isWritable()) {
        with(Exchange::onWritable);
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event == Exchange.CLIENT_CLOSED) {
        with(Exchange::clientClosed);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      with(exchange -> exchange.lost(cause));
      context.close();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      watchdog.stop();
      with(exchange -> exchange.lost(null));
    }
  }
}

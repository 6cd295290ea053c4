package dev.understudy.transport.client;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.transport.ProxyServer;
import dev.understudy.transport.Tunnel;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.HeaderEncoding;
import dev.understudy.transport.wire.Http1Messages;
import dev.understudy.transport.wire.NettyRuntime;
import dev.understudy.transport.wire.RawStream;
import dev.understudy.transport.wire.SocketOptions;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderResultProvider;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The client's end of an HTTP/1.1 connection, which carries one exchange at a time. */
final class Http1ClientConnection extends PooledConnection {
  private final DeadlineTimer watchdog;
  private final Decoder decoder;
  private final ResponseHandler reader = new ResponseHandler();
  private @Nullable Http1Exchange current;

  private Http1ClientConnection(ConnectionPool pool, Route route, Channel channel) {
    super(pool, route, channel);
    decoder =
        NettyRuntime.HAS_STRICT_LINES
            ? new Decoder(pool.settings.limits)
            : new Decoder(
                Http1Messages.maxStartLine(pool.settings.limits),
                Http1Messages.maxHeaders(pool.settings.limits));
    watchdog = new DeadlineTimer(channel.eventLoop(), () -> with(ClientExchange::expired));
  }

  static PooledConnection install(ConnectionPool pool, Route route, Channel channel) {
    Http1ClientConnection client = new Http1ClientConnection(pool, route, channel);
    channel.pipeline().addLast(client.decoder, client.reader);
    return client;
  }

  private void with(Consumer<ClientExchange> event) {
    if (current != null) {
      event.accept(current);
    }
  }

  @Override
  void start(ClientCall call) {
    if (call.request.method().equals("CONNECT")) {
      becomeTunnel(call, Response.of(200));
    } else {
      current = new Http1Exchange(call);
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

  private final class Http1Exchange extends ClientExchange {
    private boolean chunked;
    private boolean keepAlive;

    /** Whether the message being read is a 1xx, whose end is not the end of the answer. */
    private boolean interim;

    Http1Exchange(ClientCall call) {
      super(Http1ClientConnection.this, call, Http1ClientConnection.this.watchdog);
    }

    @Override
    public boolean isWritable() {
      return channel.isWritable();
    }

    @Override
    void pause(boolean pause) {
      channel.config().setAutoRead(!pause);
    }

    @Override
    void writeHead(FramedMessage framed, @Nullable Body small) {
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
      keepAlive = Http1Messages.keepsAlive(headers, false);
      String start =
          call.request.method()
              + " "
              + HeaderEncoding.sendTarget(target)
              + (headers.contains("Host") ? " HTTP/1.1" : " HTTP/1.1\r\nHost: " + url.authority());
      channel.write(Http1Messages.message(channel.alloc(), start, headers, small));
    }

    @Override
    public void writeData(ByteBuf bytes) {
      Http1Messages.writeData(channel, bytes, chunked);
    }

    @Override
    public void writeEnd(Headers trailers) {
      Http1Messages.writeEnd(channel, trailers, chunked);
      requestEnded();
    }

    @Override
    void release(boolean clean) {
      current = null;
      pause(false);
      // Bytes beyond the answer would be taken for the start of the next one.
      boolean reusable = clean && !decoder.hasUnreadBytes() && (keepAlive || !hasWritten());
      if (!clean) {
        SocketOptions.closeNow(channel);
      }
      Http1ClientConnection.this.release(reusable);
    }

    void read(Object message) {
      if (message instanceof DecoderResultProvider decoded && decoded.decoderResult().isFailure()) {
        Throwable cause = decoded.decoderResult().cause();
        if (cause instanceof PrematureChannelClosureException) {
          lost(null);
        } else {
          malformed(Http1Messages.explain(cause, limits()));
        }
      } else if (message instanceof HttpResponse response) {
        readHead(response);
      } else if (!interim && message instanceof HttpContent content) {
        onData(content.content());
        if (content instanceof LastHttpContent last) {
          onEnd(Http1Messages.headers(last.trailingHeaders()));
        }
      }
    }

    private void readHead(HttpResponse response) {
      int status = response.status().code();
      boolean http10 = response.protocolVersion().minorVersion() == 0;
      Headers headers = Http1Messages.headers(response.headers());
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
        boolean hasBody = FramedMessage.mayHaveBody(status, call.request.method());
        boolean isChunked = hasBody && Http1Messages.isChunked(headers);
        long length = !hasBody ? 0 : isChunked ? -1 : FramedMessage.declaredLength(headers);
        keepAlive &= Http1Messages.keepsAlive(headers, http10) && (isChunked || length >= 0);
        onHead(http10 ? head.withVersion("HTTP/1.0") : head, length);
      }
    }
  }

  private final class Decoder extends HttpResponseDecoder {
    private final ChunkSizePadding padding = new ChunkSizePadding();

    /** For a Netty that accepts a bare LF anyway. */
    @SuppressWarnings("deprecation")
    Decoder(int maxStartLine, int maxHeaders) {
      super(maxStartLine, maxHeaders, Integer.MAX_VALUE, false);
    }

    /** Accepts a bare LF. Our own headers validate names and values, so Netty need not. */
    Decoder(Limits limits) {
      super(
          new HttpDecoderConfig()
              .setMaxInitialLineLength(Http1Messages.maxStartLine(limits))
              .setMaxHeaderSize(Http1Messages.maxHeaders(limits))
              .setMaxChunkSize(Integer.MAX_VALUE)
              .setValidateHeaders(false)
              .setStrictLineParsing(false));
    }

    /** Netty may otherwise drop the length and go on. */
    @Override
    protected void handleTransferEncodingChunkedWithContentLength(HttpMessage message) {
      throw Http1Messages.ambiguousFraming();
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out)
        throws Exception {
      int start = in.readerIndex();
      padding.beforeStep(in);
      super.decode(context, in, out);
      padding.afterStep(in, in.readerIndex() - start, out);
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
          && !FramedMessage.mayHaveBody(
              ((HttpResponse) message).status().code(), current.call.request.method());
    }
  }

  private final class ResponseHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      Http1Exchange attempt = current;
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
      with(ClientExchange::onReadComplete);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      if (channel.isWritable()) {
        with(ClientExchange::onWritable);
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event == ClientExchange.CLIENT_CLOSED) {
        with(ClientExchange::clientClosed);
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

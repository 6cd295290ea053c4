package dev.understudy.transport.server;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.transport.Interception;
import dev.understudy.transport.Tunnel;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.Http1Messages;
import dev.understudy.transport.wire.RawStream;
import dev.understudy.transport.wire.SocketOptions;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import java.util.Optional;

/** A call's answer, written as HTTP/1.1. */
final class Http1ServerCall extends ServerCall {
  private final Http1ServerConnection connection;
  private final boolean http10;
  private boolean keepAlive;
  private boolean chunked;
  private boolean endsByClose;
  private boolean cancelsOnHalfClose;

  Http1ServerCall(
      Http1ServerConnection connection,
      Channel channel,
      ConnectionContext endpoint,
      Request head,
      long length,
      boolean absoluteForm,
      boolean http10) {
    super(channel, endpoint, head, length, absoluteForm);
    this.connection = connection;
    this.http10 = http10;
    this.keepAlive = Http1Messages.keepsAlive(head.headers(), http10);
  }

  boolean keepsAlive() {
    return keepAlive;
  }

  @Override
  public String version() {
    return http10 ? "HTTP/1.0" : "HTTP/1.1";
  }

  boolean cancelsOnHalfClose() {
    return cancelsOnHalfClose;
  }

  @Override
  public void cancelOnHalfClose() {
    EventLoops.run(
        channel.eventLoop(),
        () -> {
          cancelsOnHalfClose = true;
          connection.checkHalfClosed();
        });
  }

  static String statusLine(Response response) {
    return "HTTP/1.1 " + response.status() + " " + response.statusText();
  }

  @Override
  void writeInterim(Response interim) {
    if (!http10) {
      channel.writeAndFlush(
          Http1Messages.head(channel.alloc(), statusLine(interim), interim.headers(), 0));
    }
  }

  @Override
  void writeHead(Response response, FramedMessage framed) {
    endsByClose = framed.openEnded() && http10;
    chunked = framed.openEnded() && !http10;
    Headers headers = http10 ? framed.headers() : framed.http1Headers();
    keepAlive &=
        !endsByClose
            && !awaitsContinue()
            && !connection.isDraining()
            && Http1Messages.keepsAlive(headers, false);
    if (!keepAlive || http10) {
      headers = headers.with("Connection", keepAlive ? "keep-alive" : "close");
    }
    ByteBuf bytes =
        Http1Messages.message(
            channel.alloc(),
            statusLine(response),
            headers,
            framed.isSmall() ? framed.body() : null);
    channel.write(bytes, channel.voidPromise());
    if (framed.isSmall()) {
      connection.flush.request();
    }
  }

  @Override
  public void writeData(ByteBuf bytes) {
    Http1Messages.writeData(channel, bytes, chunked);
    connection.checkHalfClosed();
  }

  @Override
  public void writeEnd(Headers trailers) {
    Http1Messages.writeEnd(channel, trailers, chunked);
    responseEnded();
  }

  @Override
  boolean switchProtocols(Response response) {
    Optional<Tunnel> tunnel = response.attribute(Tunnel.KEY);
    Optional<Interception> interception = response.attribute(Interception.KEY);
    if (!connection.maySwitch() || (tunnel.isEmpty() && interception.isEmpty())) {
      return false;
    }
    channel.writeAndFlush(
        Http1Messages.head(
            channel.alloc(),
            statusLine(response),
            response.headers().without("Content-Length").without("Transfer-Encoding"),
            0));
    if (interception.isPresent()) {
      connection.handOver(ServerPipeline.inside(endpoint, interception.get()));
    } else {
      RawStream raw = new RawStream(channel, endpoint.limits());
      connection.handOver(raw);
      raw.send(response.body());
      tunnel.orElseThrow().connect(raw.received());
    }
    return true;
  }

  @Override
  void breakWith(WireFault fault) {
    if (fault == WireFault.RESET) {
      SocketOptions.reset(channel);
      return;
    }
    if (fault == WireFault.MALFORMED_CHUNK) {
      channel.write(
          Http1Messages.head(
              channel.alloc(), "HTTP/1.1 200 OK", Headers.of("Transfer-Encoding", "chunked"), 0));
    }
    channel
        .writeAndFlush(fault == WireFault.EMPTY ? Unpooled.EMPTY_BUFFER : garbage())
        .addListener(ChannelFutureListener.CLOSE);
  }

  @Override
  void cut() {
    if (endsByClose) {
      SocketOptions.reset(channel);
    } else {
      SocketOptions.closeNow(channel);
    }
  }

  @Override
  void stateChanged() {
    connection.advance();
  }
}

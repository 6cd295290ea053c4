package dev.understudy.play;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.understudy.client.Auth;
import dev.understudy.client.Call;
import dev.understudy.client.Client;
import dev.understudy.client.KerberosLogin;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.reactivestreams.FlowAdapters;
import play.shaded.ahc.io.netty.buffer.ByteBuf;
import play.shaded.ahc.io.netty.buffer.ByteBufUtil;
import play.shaded.ahc.io.netty.handler.codec.http.cookie.ClientCookieEncoder;
import play.shaded.ahc.org.asynchttpclient.Param;
import play.shaded.ahc.org.asynchttpclient.Realm;
import play.shaded.ahc.org.asynchttpclient.Request;
import play.shaded.ahc.org.asynchttpclient.request.body.generator.BodyGenerator;
import play.shaded.ahc.org.asynchttpclient.request.body.generator.FileBodyGenerator;
import play.shaded.ahc.org.asynchttpclient.request.body.generator.InputStreamBodyGenerator;
import play.shaded.ahc.org.asynchttpclient.request.body.generator.ReactiveStreamsBodyGenerator;

/** Turns the requests that Play's {@code WSClient} builds into calls. */
final class AhcRequests {
  private AhcRequests() {}

  static Call toCall(Request request, Client client) {
    if (request.getProxyServer() != null) {
      throw new UnsupportedOperationException(
          "A request cannot have a proxy of its own; set one with ClientBuilder.proxy");
    }
    Call call = withHeaders(request, client.url(request.getUrl()).method(request.getMethod()));
    if (request.getFollowRedirect() != null) {
      call = call.followRedirects(request.getFollowRedirect());
    }
    if (request.getRequestTimeout() != 0) {
      // A negative timeout is none, which a call spells as zero.
      call = call.timeout(Duration.ofMillis(Math.max(0, request.getRequestTimeout())));
    }
    if (request.getRealm() != null) {
      call = call.auth(auth(request.getRealm()));
    }
    return body(request).map(call::body).orElse(call);
  }

  private static Call withHeaders(Request request, Call bare) {
    Call call = bare;
    for (Map.Entry<String, String> header : request.getHeaders()) {
      if (!header.getKey().matches("(?i)Content-Length|Transfer-Encoding")) {
        call = call.addHeader(header.getKey(), header.getValue());
      }
    }
    if (!request.getCookies().isEmpty()) {
      call = call.header("Cookie", ClientCookieEncoder.STRICT.encode(request.getCookies()));
    }
    return request.getVirtualHost() == null ? call : call.virtualHost(request.getVirtualHost());
  }

  private static Auth auth(Realm realm) {
    String user = realm.getPrincipal();
    String password = realm.getPassword();
    return switch (realm.getScheme()) {
      case BASIC -> Auth.basic(user, password);
      case DIGEST -> Auth.digest(user, password);
      case NTLM -> Auth.ntlm(user, password);
      case SPNEGO -> Auth.spnego(login(realm));
      case KERBEROS -> Auth.kerberos(login(realm));
    };
  }

  private static KerberosLogin login(Realm realm) {
    return requireNonNullElse(realm.getPassword(), "").isEmpty()
        ? KerberosLogin.ticketCache()
        : KerberosLogin.password(realm.getPrincipal(), realm.getPassword());
  }

  private static Optional<Body> body(Request request) {
    Body body;
    if (request.getByteData() != null) {
      body = Body.bytes(request.getByteData());
    } else if (request.getStringData() != null) {
      body =
          Body.wrap(
              request.getStringData().getBytes(requireNonNullElse(request.getCharset(), UTF_8)));
    } else if (!request.getFormParams().isEmpty()) {
      body = form(request.getFormParams());
    } else if (request.getFile() != null) {
      body = Body.file(request.getFile().toPath());
    } else if (request.getStreamData() != null) {
      body = Body.stream(request.getStreamData());
    } else if (request.getBodyGenerator() != null) {
      body = generated(request.getBodyGenerator());
    } else if (request.getByteBufferData() != null
        || request.getCompositeByteData() != null
        || !request.getBodyParts().isEmpty()) {
      throw unsupportedBody();
    } else {
      return Optional.empty();
    }
    return Optional.of(body);
  }

  private static Body form(List<Param> fields) {
    Form form = Form.empty();
    for (Param field : fields) {
      form = form.withAdded(field.getName(), requireNonNullElse(field.getValue(), ""));
    }
    return Body.form(form);
  }

  private static Body generated(BodyGenerator generator) {
    if (generator instanceof ReactiveStreamsBodyGenerator stream) {
      return Body.stream(
          new MappedPublisher<>(
              FlowAdapters.toFlowPublisher(stream.getPublisher()), AhcRequests::copy, end -> {}),
          stream.getContentLength());
    } else if (generator instanceof FileBodyGenerator file) {
      return Body.file(file.getFile().toPath(), file.getRegionSeek(), file.getRegionLength());
    } else if (generator instanceof InputStreamBodyGenerator stream) {
      return Body.stream(stream.getInputStream(), stream.getContentLength());
    }
    throw unsupportedBody();
  }

  private static ByteBuffer copy(ByteBuf chunk) {
    try {
      return ByteBuffer.wrap(ByteBufUtil.getBytes(chunk));
    } finally {
      chunk.release();
    }
  }

  /** Only code that calls the underlying client itself can make such a body. */
  private static UnsupportedOperationException unsupportedBody() {
    return new UnsupportedOperationException(
        "This kind of AsyncHttpClient body is not supported; set the body through WSRequest");
  }
}

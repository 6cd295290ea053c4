package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Cancellation;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ForwarderFailureTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aCallThatItsCallerEndedIsNotTheTargetsFault() throws IOException {
    Handler proxy = rig.forwarder().to(rig.origin().url());
    Cancellation cancellation = Cancellation.create();
    cancellation.cancel(new HttpException("gone"));
    assertThatThrownBy(() -> Rig.call(proxy, Request.get("/").withCancellation(cancellation)))
        .hasRootCauseMessage("gone");
  }

  @Test
  void aNegativeTimeoutIsRefused() {
    Duration negative = Duration.ofSeconds(-1);
    assertThatIllegalArgumentException().isThrownBy(() -> Forwarder.builder().timeout(negative));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Forwarder.builder().connectTimeout(negative));
  }

  @Test
  void aMalformedUploadIsTheCallersFault() throws IOException {
    String target = rig.origin().url();
    Server proxy = rig.serve(rig.forwarder().to(target).with(UrlRewriter.forTarget(target)));
    String head =
        Rig.head(
            "POST / HTTP/1.1",
            "Host: h",
            "Content-Type: text/xml",
            "Content-Encoding: gzip",
            "Transfer-Encoding: chunked");
    assertThat(rig.connect(proxy).send(head + "c\r\nnot any gzip\r\n").readMessage())
        .startsWith("HTTP/1.1 400");
  }

  @Test
  void aPageCanReadWhyItsRequestWasRefused() throws IOException {
    Handler reading = request -> request.buffer().thenApply(whole -> Response.of(204));
    Server server = rig.serve(reading.with(Cors.allowing("http://page.test")));
    assertThat(
            rig.ask(
                server,
                "POST /",
                "Host: h",
                "Origin: http://page.test",
                "Content-Length: 99000000"))
        .startsWith("HTTP/1.1 413")
        .contains("Access-Control-Allow-Origin: http://page.test", "buffered-body");
  }

  @Test
  void anHttpsUrlForAPlainTargetIsSaidInWords() throws IOException {
    RawOrigin plain = rig.origin();
    RawSocket caller =
        rig.connect(rig.serve(rig.forwarder().to("https://127.0.0.1:" + plain.port())));
    caller.send(Rig.head("GET / HTTP/1.1", "Host: h"));
    plain.accept().send(Rig.head("HTTP/1.1 400 Bad Request"));
    assertThat(caller.readMessage()).startsWith("HTTP/1.1 502").endsWith("plain http://?\n");
  }

  /** Repeated, since it takes a race: the stop also closes the connection to the target. */
  @RepeatedTest(20)
  void anAnswerThatAStopCutsNeverLooksComplete() throws IOException {
    RawOrigin origin = rig.origin();
    Server proxy = rig.serve(rig.forwarder().to(origin.url()));
    RawSocket caller = rig.connect(proxy).send(Rig.head("GET / HTTP/1.0"));
    RawSocket service = origin.accept();
    service.readHead();
    service.send(Rig.head("HTTP/1.1 200 OK") + "start");
    caller.readUntil("start");
    proxy.close();
    assertThatThrownBy(() -> caller.read(1)).isInstanceOf(SocketException.class);
  }
}

package dev.understudy.play;

import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import org.apache.pekko.stream.Materializer;
import play.libs.ws.WSClient;
import play.libs.ws.ahc.AhcWSClient;

/** Makes Play's {@link WSClient} send its calls to a {@link Handler}. */
public final class WSClients {
  private WSClients() {}

  /**
   * A client whose calls go to the handler, whatever host they name: to stubs or a router in
   * memory, or through a {@link Client} and its filters. Play still builds each request and reads
   * each answer, but its {@code play.ws} settings do not apply. Closing it leaves the handler open.
   */
  public static WSClient of(Handler handler, Materializer materializer) {
    return new AhcWSClient(new HandlerAsyncHttpClient(handler), materializer);
  }
}

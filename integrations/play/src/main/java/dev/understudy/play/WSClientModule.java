package dev.understudy.play;

import static java.util.Objects.requireNonNull;

import com.google.inject.Binder;
import com.google.inject.Module;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import org.apache.pekko.stream.Materializer;
import org.jspecify.annotations.Nullable;
import play.libs.ws.StandaloneWSClient;
import play.libs.ws.WSClient;
import play.libs.ws.ahc.AhcWSClient;
import play.libs.ws.ahc.StandaloneAhcWSClient;
import play.shaded.ahc.org.asynchttpclient.AsyncHttpClient;

/**
 * Binds Play's Java and Scala {@code WSClient} to {@linkplain WSClients#of a handler}. Give it to
 * {@code GuiceApplicationBuilder.overrides}, or enable it in place of Play's two {@code
 * AhcWSModule}s.
 */
public final class WSClientModule implements Module {
  private final @Nullable Handler handler;

  /** Sends the calls through the {@link Client} that another module binds. */
  public WSClientModule() {
    this.handler = null;
  }

  /** Sends the calls to this handler, which the caller closes. */
  public WSClientModule(Handler handler) {
    this.handler = requireNonNull(handler, "handler");
  }

  @Override
  public void configure(Binder binder) {
    Handler given = handler;
    Provider<? extends Handler> target =
        given == null ? binder.getProvider(Client.class) : () -> given;
    Provider<AsyncHttpClient> engine = binder.getProvider(AsyncHttpClient.class);
    Provider<Materializer> materializer = binder.getProvider(Materializer.class);
    Provider<WSClient> client = binder.getProvider(WSClient.class);
    bind(binder, AsyncHttpClient.class, () -> new HandlerAsyncHttpClient(target.get()));
    bind(binder, WSClient.class, () -> new AhcWSClient(engine.get(), materializer.get()));
    bind(
        binder,
        StandaloneWSClient.class,
        () -> new StandaloneAhcWSClient(engine.get(), materializer.get()));
    bind(binder, play.api.libs.ws.WSClient.class, () -> client.get().asScala());
    bind(
        binder,
        play.api.libs.ws.StandaloneWSClient.class,
        () -> new play.api.libs.ws.ahc.StandaloneAhcWSClient(engine.get(), materializer.get()));
  }

  private static <T> void bind(Binder binder, Class<T> type, Provider<T> provider) {
    binder.bind(type).toProvider(provider).in(Scopes.SINGLETON);
  }
}

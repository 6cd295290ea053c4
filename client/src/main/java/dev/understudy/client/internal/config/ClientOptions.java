package dev.understudy.client.internal.config;

import dev.understudy.client.internal.CallOptions;
import dev.understudy.http.Headers;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.transport.ClientSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Everything that a builder has been told. */
public final class ClientOptions {
  private static final Headers USUAL_HEADERS = Headers.of("User-Agent", "Understudy");

  public final ClientSettings transport = new ClientSettings();
  public final CallOptions calls = new CallOptions();
  public final ClientTlsOptions tls = new ClientTlsOptions();
  public @Nullable Url baseUrl;
  public Headers headers = USUAL_HEADERS;
  public Duration timeout = Duration.ofMinutes(2);
  public Duration closeTimeout = Duration.ofSeconds(5);
  public int maxRedirects = 20;
  public boolean compression = true;
  public boolean urlEncoding = true;
  public boolean useProxyProperties = true;
  public @Nullable ProxyRules proxies;
  public @Nullable JsonCodec codec;
  public @Nullable Scheduler scheduler;

  public ClientOptions() {}

  /** The transport's settings, with the key stores and the proxy properties read. */
  public ClientSettings transportSettings() {
    ClientSettings settings = transport.copy();
    tls.applyTo(settings);
    ProxyRules chosen =
        proxies == null && useProxyProperties
            ? ProxyRules.fromProperties(System.getProperties())
            : proxies;
    if (chosen != null) {
      settings.proxy = chosen::select;
    }
    return settings;
  }
}

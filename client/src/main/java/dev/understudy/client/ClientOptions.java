package dev.understudy.client;

import dev.understudy.client.internal.config.ClientTlsOptions;
import dev.understudy.client.internal.config.ProxyRules;
import dev.understudy.http.Headers;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.transport.ClientSettings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The settings that a {@link ClientBuilder} collects. */
final class ClientOptions {
  final ClientSettings transport = new ClientSettings();
  final CallOptions calls = new CallOptions();
  final ClientTlsOptions tls = new ClientTlsOptions();
  @Nullable Url baseUrl;
  Headers headers = Headers.of("User-Agent", "Understudy");
  Duration timeout = Duration.ofMinutes(2);
  Duration closeTimeout = Duration.ofSeconds(5);
  int maxRedirects = 20;
  boolean compression = true;
  boolean urlEncoding = true;
  boolean useProxyProperties = true;
  @Nullable ProxyRules proxies;
  @Nullable JsonCodec codec;
  @Nullable Scheduler scheduler;

  /** The transport's settings, with the key stores and the proxy properties read. */
  ClientSettings transportSettings() {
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

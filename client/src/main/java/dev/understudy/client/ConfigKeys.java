package dev.understudy.client;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigValue;
import dev.understudy.client.internal.config.ApplicationConfig;
import dev.understudy.client.internal.config.ClientTlsOptions;
import dev.understudy.http.Limit;
import dev.understudy.transport.tls.KeyMaterial;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** Applies the keys of Play WS, and then our own, to a builder. */
final class ConfigKeys {
  private static final String PLAY = ApplicationConfig.PLAY_PREFIX;
  private static final String OWN = ApplicationConfig.OWN_PREFIX;
  private static final List<String> REMOVED_KEYS =
      List.of(
          "allowPoolingConnection",
          "allowPoolingConnections",
          "allowSslConnectionPool",
          "allowPoolingSslConnections");
  private static final Set<String> INFINITE =
      Set.of("inf", "infinite", "duration.inf", "plusinf", "+inf");

  private final Config config;
  private final ClientBuilder builder;
  private final ClientOptions setup;
  private final Set<String> known = new HashSet<>();
  private final Set<String> ignored = new TreeSet<>();

  private ConfigKeys(Config config, ClientBuilder builder, ClientOptions setup) {
    this.config = config;
    this.builder = builder;
    this.setup = setup;
  }

  static void apply(Config config, ClientBuilder builder, ClientOptions setup) {
    try {
      ConfigKeys keys = new ConfigKeys(config.resolve(), builder, setup);
      keys.refuseRemoved();
      keys.applyPlayStyleKeys(PLAY, PLAY + "ahc.");
      keys.applyPlayStyleKeys(OWN, OWN);
      keys.applyOwnKeys();
      keys.warnOfUnusedKeys();
    } catch (ConfigException e) {
      throw new IllegalArgumentException(
          "The client's configuration is wrong: " + e.getMessage(), e);
    }
  }

  private void refuseRemoved() {
    for (String section : List.of(PLAY + "ning.", PLAY + "ahc.", "ws.ning.")) {
      for (String name : REMOVED_KEYS) {
        if (config.hasPath(section + name)) {
          throw new IllegalArgumentException(
              where(section + name) + " has been removed; use " + PLAY + "ahc.keepAlive instead");
        }
      }
    }
  }

  private void applyPlayStyleKeys(String prefix, String ahc) {
    duration(prefix + "timeout.connection", builder::connectTimeout);
    duration(prefix + "timeout.idle", builder::idleTimeout);
    duration(prefix + "timeout.request", builder::timeout);
    read(prefix + "followRedirects", config::getBoolean, builder::followRedirects);
    read(prefix + "useProxyProperties", config::getBoolean, builder::useProxyProperties);
    read(prefix + "useragent", config::getString, builder::userAgent);
    read(prefix + "compressionEnabled", config::getBoolean, builder::compression);
    read(ahc + "keepAlive", config::getBoolean, builder::keepAlive);
    read(ahc + "maxConnectionsPerHost", this::countOrUnlimited, builder::maxConnectionsPerHost);
    read(ahc + "maxConnectionsTotal", this::countOrUnlimited, builder::maxConnections);
    duration(ahc + "maxConnectionLifetime", builder::maxConnectionLifetime);
    duration(ahc + "idleConnectionInPoolTimeout", builder::pooledIdleTimeout);
    read(ahc + "maxNumberOfRedirects", config::getInt, builder::maxRedirects);
    read(ahc + "maxRequestRetry", config::getInt, builder::staleConnectionRetries);
    read(ahc + "disableUrlEncoding", config::getBoolean, disable -> builder.urlEncoding(!disable));
    read(
        ahc + "useCookieStore",
        config::getBoolean,
        use -> setup.calls.cookieJar = use ? CookieJar.create() : null);
    applyTlsKeys(prefix + "ssl.");
  }

  private void applyTlsKeys(String ssl) {
    ClientTlsOptions tls = setup.tls;
    read(ssl + "protocol", config::getString, protocol -> tls.contextProtocol = protocol);
    read(ssl + "enabledProtocols", config::getStringList, protocols -> tls.protocols = protocols);
    read(ssl + "enabledCipherSuites", config::getStringList, suites -> tls.cipherSuites = suites);
    read(ssl + "trustManager.stores", this::stores, stores -> stores.forEach(tls::trust));
    read(ssl + "keyManager.stores", this::stores, stores -> stores.forEach(tls::present));
    read(
        ssl + "default",
        config::getBoolean,
        useDefault -> {
          if (useDefault) {
            tls.use(null);
          }
        });
    read(ssl + "loose.acceptAnyCertificate", config::getBoolean, tls::acceptAny);
    read(
        ssl + "loose.disableHostnameVerification",
        config::getBoolean,
        disable -> tls.verifyHostname = !disable);
  }

  private void applyOwnKeys() {
    read(OWN + "baseUrl", config::getString, builder::baseUrl);
    read(OWN + "timeout.close", config::getDuration, builder::closeTimeout);
    read(OWN + "decompress", config::getBoolean, builder::decompress);
    read(OWN + "http2", config::getBoolean, builder::http2);
    read(OWN + "http2PriorKnowledge", config::getBoolean, builder::http2PriorKnowledge);
    read(
        OWN + "proxy.url",
        config::getString,
        url -> {
          List<String> except = new ArrayList<>();
          read(OWN + "proxy.except", config::getStringList, except::addAll);
          builder.proxy(url, except.toArray(String[]::new));
        });
    for (Limit limit : Limit.all()) {
      read(
          OWN + "limits." + limit.name(),
          config::getBytes,
          value -> builder.limits(setup.transport.limits.with(limit, value)));
    }
  }

  private List<KeyMaterial> stores(String key) {
    List<KeyMaterial> stores = new ArrayList<>();
    for (Config entry : config.getConfigList(key)) {
      entry.entrySet().stream()
          .map(Map.Entry::getKey)
          .filter(name -> !List.of("type", "path", "data", "password", "classpath").contains(name))
          .forEach(name -> ignored.add(key + "[]." + name));
      String password = entry.hasPath("password") ? entry.getString("password") : null;
      if (entry.hasPath("path") == entry.hasPath("data")) {
        throw new IllegalArgumentException("Each store needs either a path or data");
      } else if (entry.hasPath("data")) {
        stores.add(KeyMaterial.text(entry.getString("data"), password));
      } else if (entry.hasPath("classpath") && entry.getBoolean("classpath")) {
        stores.add(KeyMaterial.resource(entry.getString("path"), password));
      } else {
        stores.add(KeyMaterial.file(Path.of(entry.getString("path")), password));
      }
    }
    return stores;
  }

  private int countOrUnlimited(String key) {
    int value = config.getInt(key);
    return value == -1 ? Integer.MAX_VALUE : value;
  }

  /** Play's files say "no bound" as null, -1 or Inf. */
  private void duration(String key, Consumer<Duration> setter) {
    if (config.hasPathOrNull(key) && config.getIsNull(key)) {
      setter.accept(Duration.ZERO);
    }
    read(
        key,
        config::getString,
        text ->
            setter.accept(
                text.equals("-1") || INFINITE.contains(text.toLowerCase(Locale.ROOT))
                    ? Duration.ZERO
                    : config.getDuration(key)));
  }

  private <T> void read(String key, Function<String, T> getter, Consumer<T> setter) {
    known.add(key);
    if (config.hasPath(key) && !isOutdatedDefault(key)) {
      try {
        setter.accept(getter.apply(key));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(where(key) + " is wrong: " + e.getMessage(), e);
      }
    }
  }

  /** Play WS's own defaults would turn off TLS 1.3 and compression, which nobody asked for. */
  private boolean isOutdatedDefault(String key) {
    if (!key.startsWith(PLAY) || !isLibraryDefault(config.getValue(key))) {
      return false;
    }
    return switch (key.substring(PLAY.length())) {
      case "compressionEnabled" -> !config.getBoolean(key);
      case "ssl.protocol" -> config.getString(key).equals("TLSv1.2");
      case "ssl.enabledProtocols" -> !config.getStringList(key).contains("TLSv1.3");
      default -> false;
    };
  }

  private static boolean isLibraryDefault(ConfigValue value) {
    return "reference.conf".equals(value.origin().resource());
  }

  private String where(String key) {
    return key + " (" + config.getValue(key).origin().description() + ")";
  }

  private void warnOfUnusedKeys() {
    for (Map.Entry<String, ConfigValue> entry : config.entrySet()) {
      String key = entry.getKey();
      // Defaults from a library's reference.conf are not the user's settings, so they get no
      // warning.
      if ((key.startsWith(PLAY) || key.startsWith(OWN))
          && !known.contains(key)
          && !isLibraryDefault(entry.getValue())) {
        String renamed = key.replace(".ning.", ".ahc.");
        ignored.add(known.contains(renamed) ? key + " (now " + renamed + ")" : key);
      }
    }
    if (!ignored.isEmpty()) {
      LoggerFactory.getLogger("dev.understudy.client")
          .warn("These configuration keys have no effect: {}", String.join(", ", ignored));
    }
  }
}

package dev.understudy.client.internal.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;

/** Finds out whether there is any configuration before the library that reads it is loaded. */
public final class ApplicationConfig {
  public static final String PLAY_PREFIX = "play.ws.";
  public static final String OWN_PREFIX = "understudy.client.";

  private ApplicationConfig() {}

  public static boolean exists() {
    for (String property : System.getProperties().stringPropertyNames()) {
      if (property.startsWith("config.")
          || property.startsWith(PLAY_PREFIX)
          || property.startsWith(OWN_PREFIX)) {
        return true;
      }
    }
    ClassLoader loader = loader();
    return loader.getResource("application.conf") != null
        || loader.getResource("application.json") != null
        || loader.getResource("application.properties") != null;
  }

  public static Config load() {
    return ConfigLoader.load(loader());
  }

  private static ClassLoader loader() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context == null ? ClassLoader.getSystemClassLoader() : context;
  }

  /** A separate class, so that Typesafe Config is not loaded just to verify the catch clause. */
  private static final class ConfigLoader {
    static Config load(ClassLoader loader) {
      try {
        return ConfigFactory.load(loader);
      } catch (ConfigException e) {
        throw new IllegalArgumentException(
            "Cannot read the application's configuration: " + e.getMessage(), e);
      }
    }
  }
}

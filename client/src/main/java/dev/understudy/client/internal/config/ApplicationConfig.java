package dev.understudy.client.internal.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;

/** Finds out whether there is any configuration before the library that reads it is loaded. */
public final class ApplicationConfig {
  private ApplicationConfig() {}

  public static boolean exists() {
    for (String property : System.getProperties().stringPropertyNames()) {
      if (property.startsWith("config.")
          || property.startsWith(ConfigKeys.PLAY)
          || property.startsWith(ConfigKeys.OWN)) {
        return true;
      }
    }
    ClassLoader loader = loader();
    return loader.getResource("application.conf") != null
        || loader.getResource("application.json") != null
        || loader.getResource("application.properties") != null;
  }

  public static Config load() {
    return Library.load(loader());
  }

  private static ClassLoader loader() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context == null ? ClassLoader.getSystemClassLoader() : context;
  }

  /** Apart, since verifying a class loads the exceptions that it catches. */
  private static final class Library {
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

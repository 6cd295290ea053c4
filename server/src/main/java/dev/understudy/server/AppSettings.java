package dev.understudy.server;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.understudy.client.Client;
import java.util.Arrays;
import java.util.Optional;

/** An application's configuration, and what its {@code understudy} keys mean. */
record AppSettings(Config config, Config overrides, Mode mode) {
  private static final String MODE = "understudy.mode";
  private static final String SESSION = "understudy.session.";
  private static final String DATABASE = "understudy.database.";

  /** Substitutions are resolved last, so that they see the overrides. */
  static AppSettings load(Config overrides) {
    Config config =
        overrides
            .withFallback(ConfigFactory.defaultOverrides())
            .withFallback(ConfigFactory.defaultApplication())
            .withFallback(ConfigFactory.defaultReferenceUnresolved())
            .resolve();
    String mode = config.hasPath(MODE) ? config.getString(MODE) : "prod";
    return new AppSettings(
        config,
        overrides,
        Arrays.stream(Mode.values())
            .filter(known -> known.name().equalsIgnoreCase(mode))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        MODE + " is dev, test or prod, not \"" + mode + "\"")));
  }

  Client newClient() {
    return Client.builder().config(config).build();
  }

  Sessions newSessions() {
    Optional<String> secret = text(SESSION + "secret").filter(text -> !text.isEmpty());
    if (secret.isEmpty() && mode == Mode.PROD) {
      throw new IllegalStateException(
          "Sessions need a secret in prod mode; set "
              + SESSION
              + "secret to what `openssl rand -base64 32` prints, or "
              + MODE
              + " to dev");
    }
    Sessions sessions =
        secret
            .map(Sessions::signedWith)
            .orElseGet(Sessions::temporary)
            .withAlwaysSecure(isOn(SESSION + "always-secure"));
    sessions = text(SESSION + "cookie-name").map(sessions::withCookieName).orElse(sessions);
    return config.hasPath(SESSION + "max-age")
        ? sessions.withMaxAge(config.getDuration(SESSION + "max-age"))
        : sessions;
  }

  boolean hasInMemoryDatabase() {
    return isOn(DATABASE + "in-memory");
  }

  Optional<String> databaseCompatibility() {
    return text(DATABASE + "compatibility");
  }

  private Optional<String> text(String key) {
    return config.hasPath(key) ? Optional.of(config.getString(key)) : Optional.empty();
  }

  private boolean isOn(String key) {
    return config.hasPath(key) && config.getBoolean(key);
  }

  /** Leaves out the configuration, which holds secrets. */
  @Override
  public String toString() {
    return mode.toString();
  }
}

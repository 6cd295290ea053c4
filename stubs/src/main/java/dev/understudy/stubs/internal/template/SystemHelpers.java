package dev.understudy.stubs.internal.template;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Helpers that tell about the machine: its name, and the variables and properties that are
 * permitted.
 */
final class SystemHelpers {
  private final List<Pattern> permittedKeys;

  SystemHelpers(List<Pattern> permittedKeys) {
    this.permittedKeys = permittedKeys;
  }

  void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("hostname", call -> hostname());
    helpers.put("systemValue", this::value);
  }

  /** The first call may block. */
  static String hostname() {
    return Host.NAME;
  }

  private @Nullable Object value(HelperCall call) {
    String key = call.option("key", "");
    if (key.isEmpty()) {
      throw new HelperArgumentException("systemValue needs a key");
    } else if (permittedKeys.stream().noneMatch(permitted -> permitted.matcher(key).matches())) {
      // Real folders serve this text as part of their answers, so it must not change.
      throw new HelperArgumentException("Access to " + key + " is denied");
    }
    String value =
        switch (call.option("type", "ENVIRONMENT")) {
          case "ENVIRONMENT" -> System.getenv(key);
          case "PROPERTY" -> System.getProperty(key);
          default -> "";
        };
    return value == null ? call.option("default") : value;
  }

  private static final class Host {
    static final String NAME = lookUp();

    private static String lookUp() {
      try {
        return InetAddress.getLocalHost().getHostName();
      } catch (UnknownHostException e) {
        return "localhost";
      }
    }
  }
}

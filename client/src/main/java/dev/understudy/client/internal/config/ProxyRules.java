package dev.understudy.client.internal.config;

import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.transport.ProxyServer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which proxy a URL is called through. */
public record ProxyRules(
    @Nullable ProxyServer http, @Nullable ProxyServer https, List<String> except) {
  private static final String LOCAL_HOSTS = "localhost|127.*|[::1]|0.0.0.0";

  public static ProxyRules of(String text, List<String> except) {
    Url url = Url.of(text);
    if (!url.isAbsolute()
        || !List.of("http", "socks", "socks5", "socks5h").contains(url.scheme())) {
      throw new IllegalArgumentException(
          "A proxy is http://host:port or socks5://host:port, unlike \""
              + HttpSyntax.printable(
                  url.isAbsolute() ? url.origin() : Secrets.maskUrl("//" + text).substring(2))
              + "\"");
    }
    ProxyServer server = ProxyServer.of(url);
    return new ProxyRules(server, server, patterns(except.stream()));
  }

  /** Reads the JDK's networking properties as the JDK does; null if they name no proxy. */
  public static @Nullable ProxyRules fromProperties(Properties properties) {
    ProxyServer socks =
        server(
            properties,
            List.of("socksProxy"),
            1080,
            "java.net.socks.username",
            "java.net.socks.password");
    ProxyServer http =
        server(
            properties, List.of("http.proxy", "proxy"), 80, "http.proxyUser", "http.proxyPassword");
    ProxyServer https =
        server(
            properties,
            List.of("https.proxy", "proxy"),
            443,
            "https.proxyUser",
            "https.proxyPassword");
    if (socks == null && http == null && https == null) {
      return null;
    }
    String except = properties.getProperty("http.nonProxyHosts", LOCAL_HOSTS);
    return new ProxyRules(
        http == null ? socks : http,
        https == null ? socks : https,
        except.isEmpty()
            ? List.of()
            : patterns(Arrays.stream((except + "|" + LOCAL_HOSTS).split("\\|"))));
  }

  /** The first prefix with a host counts. If it has no port, it takes that of another. */
  private static @Nullable ProxyServer server(
      Properties properties, List<String> prefixes, int defaultPort, String user, String password) {
    String chosen = firstWith(properties, prefixes.stream(), "Host").orElse(null);
    if (chosen == null) {
      return null;
    }
    String host = properties.getProperty(chosen + "Host", "").trim();
    String prefix =
        firstWith(properties, Stream.concat(Stream.of(chosen), prefixes.stream()), "Port")
            .orElse(chosen);
    String port = properties.getProperty(prefix + "Port", "").trim();
    if (!port.isEmpty() && !(port.matches("[0-9]{1,5}") && Integer.parseInt(port) <= 65535)) {
      throw new IllegalArgumentException(
          "The system property "
              + prefix
              + "Port must be a port number, not \""
              + HttpSyntax.printable(port)
              + "\"");
    }
    return new ProxyServer(
        prefix.startsWith("socks"),
        withoutBrackets(host),
        port.isEmpty() ? defaultPort : Integer.parseInt(port),
        properties.getProperty(user),
        properties.getProperty(password));
  }

  private static Optional<String> firstWith(
      Properties properties, Stream<String> prefixes, String suffix) {
    return prefixes
        .filter(prefix -> !properties.getProperty(prefix + suffix, "").isBlank())
        .findFirst();
  }

  private static List<String> patterns(Stream<String> hosts) {
    return hosts.map(host -> withoutBrackets(host.trim()).toLowerCase(Locale.ROOT)).toList();
  }

  private static String withoutBrackets(String host) {
    return host.replace("[", "").replace("]", "");
  }

  public Optional<ProxyServer> select(Url url) {
    return Optional.ofNullable(url.scheme().equals("https") ? https : http)
        .filter(proxy -> except.stream().noneMatch(pattern -> matches(pattern, url.host())));
  }

  private static boolean matches(String pattern, String host) {
    String text = pattern.replace("*", "");
    if (pattern.startsWith("*")) {
      return pattern.endsWith("*") ? host.contains(text) : host.endsWith(text);
    }
    return pattern.endsWith("*") ? host.startsWith(text) : host.equals(text);
  }
}

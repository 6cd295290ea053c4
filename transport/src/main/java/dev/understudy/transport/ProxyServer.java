package dev.understudy.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Url;
import dev.understudy.http.internal.text.PercentEncoding;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An HTTP or SOCKS5 proxy that connections go through, with credentials if it needs them. */
public record ProxyServer(
    boolean socks, String host, int port, @Nullable String user, @Nullable String password) {
  /** The proxy at this URL: HTTP for that scheme, and SOCKS5 for any other. */
  public static ProxyServer of(Url url) {
    String[] login = url.userInfo().map(text -> text.split(":", 2)).orElse(new String[0]);
    return new ProxyServer(
        !url.scheme().equals("http"),
        url.host(),
        url.port() < 0 ? 1080 : url.port(),
        login.length > 0 ? PercentEncoding.decode(login[0], UTF_8) : null,
        login.length > 1 ? PercentEncoding.decode(login[1], UTF_8) : null);
  }

  /** The value of {@code Proxy-Authorization}, for an HTTP proxy that has credentials. */
  public Optional<String> authorization() {
    return Optional.ofNullable(user)
        .map(
            name ->
                "Basic "
                    + Base64.getEncoder()
                        .encodeToString(
                            (name + ":" + Objects.requireNonNullElse(password, ""))
                                .getBytes(UTF_8)));
  }

  @Override
  public String toString() {
    return (socks ? "socks5://" : "http://") + host + ":" + port;
  }
}

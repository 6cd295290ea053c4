package dev.understudy.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An HTTP or SOCKS5 proxy that connections go through, with credentials if it needs them. */
public record ProxyServer(
    boolean socks, String host, int port, @Nullable String user, @Nullable String password) {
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

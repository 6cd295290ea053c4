package dev.understudy.stubs.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may use the admin API.
 *
 * @param loopback whether the server listens on loopback only
 * @param credentials {@code user:password}, if any are needed
 * @param open whether the user wants the API on a network address without credentials
 * @param hosts names besides the loopback ones, in lower case, that callers may address it by
 */
public record AdminAccessControl(
    boolean loopback,
    @Nullable String credentials,
    boolean open,
    Set<String> hosts,
    boolean needsHttps) {
  public boolean isOn() {
    return loopback || credentials != null || open;
  }

  /** The answer to a request that may not pass. */
  Optional<Response> refusal(Request request) {
    Url url = request.url();
    if (!isOn()) {
      return forbidden(
          "The admin API is off, because the server listens on a network address. Set admin credentials, or open it to everyone on purpose");
    } else if (needsHttps && !url.scheme().equals("https")) {
      return forbidden("The admin API answers over HTTPS only");
    } else if (loopback && !isLoopback(url.host()) && !hosts.contains(url.host())) {
      // DNS rebinding: a page whose name resolves to 127.0.0.1 would pass the Origin check.
      return forbidden(
          "The admin API does not answer to the host "
              + url.host()
              + ". Call it as localhost, or add that name to its hosts");
    } else if (!request.headers().all("Origin").stream().allMatch(origin -> isOwn(origin, url))) {
      return forbidden("The admin API does not take requests from the pages of other sites");
    } else if (credentials != null && !hasCredentials(request, credentials)) {
      return Optional.of(
          AdminResponses.error(
                  401,
                  AdminException.NOT_PERMITTED,
                  "The admin API needs its user name and password")
              .withHeader(
                  "WWW-Authenticate", "Basic realm=\"Understudy admin\", charset=\"UTF-8\""));
    }
    return Optional.empty();
  }

  private static Optional<Response> forbidden(String why) {
    return Optional.of(AdminResponses.error(403, AdminException.NOT_PERMITTED, why));
  }

  static boolean isLoopback(String host) {
    return host.equals("localhost")
        || host.endsWith(".localhost")
        || host.matches("127(\\.\\d{1,3}){3}|::1|(0:){7}1");
  }

  /** An HTTPS page counts as our own behind a load balancer that ends TLS and keeps the host. */
  private static boolean isOwn(String origin, Url url) {
    return origin.equalsIgnoreCase(url.origin())
        || origin.equalsIgnoreCase("https://" + url.authority());
  }

  private static boolean hasCredentials(Request request, String expected) {
    String given = request.header("Authorization").orElse("");
    return given.regionMatches(true, 0, "Basic ", 0, 6)
        && MessageDigest.isEqual(
            given.substring(6).strip().getBytes(UTF_8),
            Base64.getEncoder().encode(expected.getBytes(UTF_8)));
  }

  @Override
  public String toString() {
    return "AdminAccessControl"; // The default would print the credentials.
  }
}

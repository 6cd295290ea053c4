package dev.understudy.cli;

import dev.understudy.http.Url;
import dev.understudy.http.internal.text.ShellWords;
import dev.understudy.proxy.CertificateAuthority;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells how to send a program's calls through the forward proxy or to a recording, in words that
 * can be pasted into a shell.
 */
final class ProxyInstructions {
  private ProxyInstructions() {}

  static List<String> lines(
      Url proxy, List<String> allowedHosts, @Nullable CertificateAuthority authority) {
    List<String> curl = new ArrayList<>(List.of("curl", "--proxy", proxy.origin()));
    List<String> java = new ArrayList<>(List.of("java"));
    for (String scheme : List.of("http", "https")) {
      java.add("-D" + scheme + ".proxyHost=" + proxy.host());
      java.add("-D" + scheme + ".proxyPort=" + proxy.port());
    }
    if (allowedHosts.stream().anyMatch(host -> host.matches("(?i)(localhost|127\\.|\\[?::1).*"))) {
      // By default, curl and Java may bypass the proxy for loopback hosts.
      curl.addAll(List.of("--noproxy", ""));
      java.add("-Dhttp.nonProxyHosts=");
    }
    if (authority != null) {
      curl.addAll(List.of("--cacert", authority.certificateFile().toString()));
      java.addAll(
          List.of(
              "-Djavax.net.ssl.trustStore=" + authority.trustStoreFile(),
              "-Djavax.net.ssl.trustStorePassword=changeit"));
    }
    return List.of(
        "Set HTTP_PROXY and HTTPS_PROXY to "
            + proxy.origin()
            + (authority == null
                ? ". HTTPS passes through unseen without --intercept-tls. Or run:"
                : " and trust " + authority.certificateFile() + ", or run:"),
        "  " + ShellWords.join(curl) + " URL",
        "  " + ShellWords.join(java) + " ...");
  }

  /** How to serve the stubs in this folder. */
  static String replay(Path folder, List<String> flags) {
    List<String> words = new ArrayList<>(List.of("understudy", "serve", folder.toString()));
    words.addAll(flags);
    return "Replay with: " + ShellWords.join(words);
  }
}

package dev.understudy.cli;

import dev.understudy.proxy.Forwarder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how a real service is reached. */
final class UpstreamOptions {
  @Option(
      names = "--upstream-proxy",
      paramLabel = "URL",
      description = "Reach targets through this http:// or socks5:// proxy.")
  private @Nullable String upstreamProxy;

  @Option(
      names = "--target-ca",
      paramLabel = "FILE",
      description = "Also trust these certificates (PEM or DER). Repeatable.")
  private List<Path> targetCas = new ArrayList<>();

  @Option(
      names = "--client-cert",
      paramLabel = "FILE",
      description = "Show this certificate to targets (PKCS #12, JKS or PEM).")
  private @Nullable Path clientCertificate;

  @Option(
      names = "--client-key",
      paramLabel = "FILE",
      description = "Its PEM key, if that has a file of its own.")
  private @Nullable Path clientKey;

  @Option(
      names = "--client-cert-password",
      paramLabel = "TEXT",
      description = "Its password (default: UNDERSTUDY_CLIENT_CERT_PASSWORD).")
  private @Nullable String clientPassword;

  Forwarder.Builder forwarder() {
    Forwarder.Builder builder = Forwarder.builder();
    targetCas.forEach(builder::trust);
    if (upstreamProxy != null) {
      builder.upstreamProxy(upstreamProxy);
    }
    if (clientCertificate != null) {
      builder.clientCertificate(
          clientCertificate,
          Objects.requireNonNullElse(clientKey, clientCertificate),
          clientPassword != null
              ? clientPassword
              : System.getenv().getOrDefault("UNDERSTUDY_CLIENT_CERT_PASSWORD", ""));
    } else if (clientKey != null || clientPassword != null) {
      throw new IllegalArgumentException(
          "--client-key and --client-cert-password need --client-cert");
    }
    return builder;
  }
}

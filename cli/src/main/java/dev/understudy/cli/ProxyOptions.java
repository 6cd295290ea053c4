package dev.understudy.cli;

import dev.understudy.http.Limits;
import dev.understudy.proxy.Forwarder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say where calls go, and what happens to them on the way. */
final class ProxyOptions {
  @Option(names = "--target", paramLabel = "URL", description = "The base URL of the real service.")
  @Nullable String target;

  @Option(
      names = "--route",
      paramLabel = "PREFIX=URL",
      description = "Send the paths below PREFIX to URL, which takes its place. Repeatable.")
  List<String> routes = new ArrayList<>();

  @Option(
      names = "--rewrite-urls",
      description =
          "Swap this server's address and the target's in text bodies, links and cookies.")
  boolean rewriteUrls;

  @Option(
      names = "--preserve-host",
      description = "Send the caller's Host header instead of the target's.")
  boolean preserveHost;

  @Option(
      names = "--set-header",
      paramLabel = "'NAME: VALUE'",
      description = "Set a header on forwarded requests. Repeatable.")
  List<String> setHeaders = new ArrayList<>();

  @Option(
      names = "--remove-header",
      paramLabel = "NAME",
      description = "Take a header off forwarded requests. Repeatable.")
  List<String> removeHeaders = new ArrayList<>();

  @Option(
      names = "--set-response-header",
      paramLabel = "'NAME: VALUE'",
      description = "Set a header on answers. Repeatable.")
  List<String> setResponseHeaders = new ArrayList<>();

  @Option(
      names = "--remove-response-header",
      paramLabel = "NAME",
      description = "Take a header off answers. Repeatable.")
  List<String> removeResponseHeaders = new ArrayList<>();

  @Option(
      names = "--cors",
      paramLabel = "ORIGIN",
      description =
          "Let pages from this origin, or from any with '*', read the answers. Repeatable.")
  List<String> corsOrigins = new ArrayList<>();

  @Option(
      names = "--allow",
      paramLabel = "HOST",
      description =
          "Let callers name this host, HOST:PORT or *.DOMAIN, in /?url= or with --forward. Repeatable.")
  List<String> allowedHosts = new ArrayList<>();

  @Option(
      names = "--forward",
      description = "Serve as HTTP_PROXY and HTTPS_PROXY for the allowed hosts.")
  boolean forward;

  @Option(
      names = "--intercept-tls",
      description = "Open HTTPS tunnels, so that their calls can be stubbed and recorded.")
  boolean interceptTls;

  @Option(
      names = "--ca-dir",
      paramLabel = "DIR",
      description =
          "Where --intercept-tls keeps its certificate authority (default: ~/.understudy/ca).")
  @Nullable Path caFolder;

  @Option(
      names = "--offline",
      description = "On serve: never call the allowed hosts, so that only stubs answer.")
  boolean offline;

  @Mixin private final UpstreamOptions reach = new UpstreamOptions();

  @Option(
      names = "--target-timeout",
      paramLabel = "TIME",
      description = "How long a target may be silent, such as 30s (default: 2m; 0 is for ever).")
  Duration timeout = Duration.ofMinutes(2);

  /** Whether any call can go to a real service. */
  boolean hasUpstream() {
    return target != null || !routes.isEmpty() || (!allowedHosts.isEmpty() && !offline);
  }

  /**
   * Builds what the flags ask for. The caller closes it after the server.
   *
   * @throws IllegalArgumentException with one line for the user, if a flag is wrong
   */
  ProxyChain build(Limits limits) {
    require(
        !forward || !allowedHosts.isEmpty(),
        "--forward needs --allow HOST for each host that callers may reach");
    require(!interceptTls || forward, "--intercept-tls needs --forward");
    require(caFolder == null || interceptTls, "--ca-dir needs --intercept-tls");
    require(
        !offline || (target == null && routes.isEmpty()),
        "--offline calls no service, so it takes no --target or --route");

    Forwarder forwarder = forwarder(limits);
    try {
      return new ProxyChain(this, forwarder);
    } catch (RuntimeException e) {
      forwarder.close();
      throw e;
    }
  }

  private Forwarder forwarder(Limits limits) {
    return reach.forwarder().limits(limits).preserveHost(preserveHost).timeout(timeout).build();
  }

  static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}

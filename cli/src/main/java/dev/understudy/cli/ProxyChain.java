package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.proxy.AllowList;
import dev.understudy.proxy.CertificateAuthority;
import dev.understudy.proxy.Cors;
import dev.understudy.proxy.ForwardProxy;
import dev.understudy.proxy.Forwarder;
import dev.understudy.proxy.HeaderRules;
import dev.understudy.proxy.Intercept;
import dev.understudy.proxy.Routes;
import dev.understudy.proxy.UrlParameter;
import dev.understudy.proxy.UrlRewriter;
import dev.understudy.stubs.Exchange;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The filters before the stubs and the upstream handler after them, from {@link ProxyOptions}. */
final class ProxyChain implements AutoCloseable {
  private final ProxyOptions options;
  private final Forwarder forwarder;
  private final AllowList allowed;
  private final @Nullable Handler upstream;
  private final @Nullable CertificateAuthority authority;
  private final List<Filter> front = new ArrayList<>();

  ProxyChain(ProxyOptions options, Forwarder forwarder) {
    this.options = options;
    this.forwarder = forwarder;
    this.allowed = AllowList.of(options.allowedHosts);
    this.upstream = options.hasUpstream() ? buildUpstream() : null;
    List<Filter> answering = answerFilters();
    this.authority =
        !options.interceptTls
            ? null
            : options.caFolder == null
                ? CertificateAuthority.forUser()
                : CertificateAuthority.in(options.caFolder);
    if (options.forward) {
      // Outermost, so that the requests inside a tunnel meet all the other filters.
      front.add(forwardProxy());
    }
    front.addAll(answering);
    if (!options.allowedHosts.isEmpty()) {
      front.add(UrlParameter.allowing(allowed));
    }
  }

  Forwarder forwarder() {
    return forwarder;
  }

  /** Reaches the real services, if there are any. */
  Optional<Handler> upstream() {
    return Optional.ofNullable(upstream);
  }

  /** Stands in front of the stubs, the recorder and the log of calls. */
  Filter front() {
    return front.stream().reduce(Filter::andThen).orElse((request, next) -> next.handle(request));
  }

  /** Like {@link #front()}, with a line for each call that it answers by itself. */
  Filter front(Consumer<Supplier<String>> log) {
    return front.isEmpty() ? front() : ProxyCallLog.around(front(), log);
  }

  /** What the terminal shows for a call that reached the stubs. */
  String line(Exchange exchange) {
    return options.allowedHosts.isEmpty()
        ? exchange.toString()
        : ProxyCallLog.withHost(exchange, allowed);
  }

  /** The flags with which {@code serve} gives callers what they get from this chain. */
  List<String> replayFlags() {
    List<String> flags = new ArrayList<>();
    if (options.forward) {
      flags.add("--forward");
    }
    if (options.interceptTls) {
      flags.add("--intercept-tls");
    }
    if (options.caFolder != null) {
      flags.addAll(List.of("--ca-dir", options.caFolder.toString()));
    }
    options.allowedHosts.forEach(host -> flags.addAll(List.of("--allow", host)));
    if (!options.allowedHosts.isEmpty()) {
      flags.add("--offline");
    }
    options.corsOrigins.forEach(origin -> flags.addAll(List.of("--cors", origin)));
    return flags;
  }

  private Handler buildUpstream() {
    Handler handler = ownAddress();
    if (!options.allowedHosts.isEmpty()) {
      handler = handler.with(forwarder.toNamedHosts(allowed));
    }
    if (options.setHeaders.isEmpty() && options.removeHeaders.isEmpty()) {
      return handler;
    }
    HeaderRules.Builder rules = HeaderRules.builder();
    options.removeHeaders.forEach(rules::removeRequestHeader);
    options.setHeaders.forEach(header -> split("--set-header", header, rules::setRequestHeader));
    return handler.with(rules.build());
  }

  /** Answers the requests that name no destination of their own. */
  private Handler ownAddress() {
    String target = options.target;
    if (options.routes.isEmpty()) {
      String hint =
          "This proxy has no target. Name an allowed host as /?url=URL"
              + (options.forward ? ", or set HTTP_PROXY and HTTPS_PROXY to its address" : "");
      return target == null ? refusing(404, hint) : forwarding(target);
    }
    Routes.Builder routes = Routes.builder();
    for (String route : options.routes) {
      String[] sides = route.split("=", 2);
      ProxyOptions.require(
          sides.length == 2, "--route takes PREFIX=URL, as in /users=http://localhost:4000");
      routes.route(sides[0], forwarding(sides[1]));
    }
    return (target == null ? routes : routes.route("/", forwarding(target))).build();
  }

  private static Handler refusing(int status, String why) {
    Response refusal =
        Response.of(status, Body.text(why + "\n"))
            .withAttribute(Forwarder.FAILURE, new HttpException(why));
    return request -> completedFuture(refusal);
  }

  private Handler forwarding(String target) {
    return options.rewriteUrls
        ? forwarder.to(target).with(UrlRewriter.forTarget(target))
        : forwarder.to(target);
  }

  private List<Filter> answerFilters() {
    List<Filter> filters = new ArrayList<>();
    if (!options.corsOrigins.isEmpty()) {
      filters.add(Cors.allowing(options.corsOrigins));
    }
    if (!options.setResponseHeaders.isEmpty() || !options.removeResponseHeaders.isEmpty()) {
      HeaderRules.Builder rules = HeaderRules.builder();
      options.removeResponseHeaders.forEach(rules::removeResponseHeader);
      options.setResponseHeaders.forEach(
          header -> split("--set-response-header", header, rules::setResponseHeader));
      filters.add(rules.build());
    }
    return filters;
  }

  private static void split(String flag, String header, BiConsumer<String, String> rule) {
    String[] sides = header.split(":", 2);
    ProxyOptions.require(sides.length == 2, flag + " takes 'NAME: VALUE', as in 'X-Tenant: test'");
    rule.accept(sides[0].trim(), sides[1].trim());
  }

  private Filter forwardProxy() {
    if (authority != null) {
      return ForwardProxy.intercepting(allowed, authority);
    }
    Filter tunnelling = ForwardProxy.tunnelling(allowed, forwarder);
    Handler closed =
        refusing(
            403, "--offline opens no tunnel; add --intercept-tls to answer HTTPS calls from stubs");
    return options.offline
        ? Intercept.when(request -> request.method().equals("CONNECT"))
            .answer(closed)
            .andThen(tunnelling)
        : tunnelling;
  }

  /** The lines to print once the server listens at this URL. */
  List<String> notes(String serverUrl) {
    List<String> lines = new ArrayList<>();
    options.routes.forEach(route -> lines.add("Route " + route.replaceFirst("=", " -> ")));
    if (!options.allowedHosts.isEmpty()) {
      lines.add("Allowed hosts: " + allowed);
    }
    if (options.forward) {
      lines.addAll(ProxyInstructions.lines(Url.of(serverUrl), options.allowedHosts, authority));
    }
    return lines;
  }

  @Override
  public void close() {
    forwarder.close();
  }
}

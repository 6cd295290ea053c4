package dev.understudy.cli;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Turns WireMock's command line into one of ours. Flags that mean the same to both, and our own,
 * pass through; the table says what becomes of the others.
 */
final class WireMockFlags {
  private enum Arity {
    NONE,
    REQUIRED,
    OPTIONAL
  }

  private record Rule(Arity value, Consumer<String> action) {}

  private final Map<String, Rule> rules = new LinkedHashMap<>();
  private final List<String> flags = new ArrayList<>();
  private final List<String> recordFlags = new ArrayList<>();
  private final List<String> ignored = new ArrayList<>();
  private final List<String> allowed = new ArrayList<>();
  private final Set<String> seen = new HashSet<>();
  private final Set<String> refused = new HashSet<>();
  private String folder = ".";

  private WireMockFlags() {
    on("--root-dir", Arity.REQUIRED, value -> folder = value);
    on("--proxy-all", Arity.REQUIRED, value -> flags.add("--target=" + value));
    on("--proxy-timeout", Arity.REQUIRED, value -> flags.add("--target-timeout=" + value + "ms"));
    on("--preserve-host-header", Arity.NONE, none -> flags.add("--preserve-host"));
    on(
        "--proxy-via",
        Arity.REQUIRED,
        value ->
            flags.add("--upstream-proxy=" + (value.contains("://") ? value : "http://" + value)));
    on("--match-headers", Arity.REQUIRED, value -> recordFlags.add("--match-header=" + value));
    on(
        "--allow-proxy-targets",
        Arity.REQUIRED,
        value -> allowed.addAll(List.of(value.split(",", -1))));
    on(
        "--enable-browser-proxying",
        Arity.NONE,
        none -> flags.addAll(List.of("--forward", "--intercept-tls")));
    on("--enable-stub-cors", Arity.NONE, none -> flags.add("--cors=*"));
    on("--disable-request-logging", Arity.NONE, none -> flags.add("--quiet"));
    on(
        "--proxy-pass-through",
        Arity.REQUIRED,
        value -> {
          if (!Boolean.parseBoolean(value)) {
            throw unsupported(
                "--proxy-pass-through false",
                "a call to an allowed host that no stub answers is always forwarded");
          }
        });
    // Read after the last flag, or describing what we do anyway.
    for (String flag :
        List.of(
            "--record-mappings",
            "--disable-http2-plain",
            "--disable-http2-tls",
            "--local-response-templating",
            "--preserve-user-agent-proxy-header",
            "--disable-gzip",
            "--disable-banner",
            "--disable-extensions-scanning")) {
      on(flag, Arity.NONE, none -> {});
    }
    on("--keystore-type", Arity.REQUIRED, detected -> {});
    on("--truststore-type", Arity.REQUIRED, detected -> {});

    ignore(
        Arity.REQUIRED,
        "--container-threads",
        "--jetty-acceptor-threads",
        "--jetty-accept-queue-size",
        "--jetty-header-buffer-size",
        "--jetty-header-request-size",
        "--jetty-header-response-size",
        "--jetty-stop-timeout",
        "--jetty-idle-timeout",
        "--async-response-enabled",
        "--async-response-threads",
        "--webhook-threadpool-size",
        "--max-http-client-connections",
        "--disable-connection-reuse");
    ignore(Arity.OPTIONAL, "--timeout", "--max-template-cache-entries");
    ignore(Arity.NONE, "--disable-optimize-xml-factories-loading", "--disable-strict-http-headers");

    refuse(
        "extensions are WireMock's Java classes; write a Filter or an answering lambda instead",
        "--extensions");
    refuse("give the folder on disk with --root-dir", "--load-resources-from-classpath");
    refuse("recordings are named after the method and path", "--filename-template");
    refuse("the dashboard at /__admin/ui shows the traffic", "--print-all-network-traffic");
    refuse("only a list of allowed hosts is kept; use --allow", "--deny-proxy-targets");
    refuse(
        "a target's certificate is always verified; trust its CA with --target-ca",
        "--trust-all-proxy-targets",
        "--trust-proxy-target");
    refuse(
        "HTTPS is intercepted with a CA made for each user",
        "--ca-keystore",
        "--ca-keystore-password",
        "--ca-keystore-type");
    refuse(
        "Accept-Encoding is forwarded as it is, unless you set it with --set-header",
        "--supported-proxy-encodings");
  }

  /** The arguments of the serve or record command that does the same. */
  static List<String> translate(List<String> arguments, Consumer<String> notices) {
    WireMockFlags translation = new WireMockFlags();
    translation.read(new ArrayDeque<>(arguments));
    if (!translation.ignored.isEmpty()) {
      notices.accept(
          "Ignoring "
              + String.join(", ", translation.ignored)
              + ": there is no Jetty or thread pool to tune");
    }
    return translation.command(arguments);
  }

  /** The flags of the table that are not refused. */
  static List<String> accepted() {
    WireMockFlags table = new WireMockFlags();
    return table.rules.keySet().stream().filter(flag -> !table.refused.contains(flag)).toList();
  }

  private void read(Deque<String> words) {
    while (!words.isEmpty()) {
      String word = words.pop();
      String[] parts = word.split("=", 2);
      Rule rule = rules.get(parts[0]);
      if (rule == null) {
        flags.add(word);
        continue;
      }
      boolean valueFollows =
          parts.length == 1
              && rule.value() != Arity.NONE
              && !words.isEmpty()
              && !words.getFirst().startsWith("--");
      if (parts.length == 1 && rule.value() == Arity.REQUIRED && !valueFollows) {
        throw new IllegalArgumentException(word + " needs a value");
      }
      String value = valueFollows ? words.pop() : parts.length == 2 ? parts[1] : "";
      if (seen.add(parts[0]) || rule.value() != Arity.NONE) {
        rule.action().accept(value);
      }
    }
  }

  private List<String> command(List<String> given) {
    boolean recording = seen.contains("--record-mappings");
    List<String> command = new ArrayList<>(List.of(recording ? "record" : "serve"));
    command.addAll(flags);
    command.addAll(recording ? recordFlags : List.of());
    boolean plainOff = seen.contains("--disable-http2-plain");
    boolean tlsOff = seen.contains("--disable-http2-tls");
    if (plainOff || (tlsOff && given.stream().anyMatch(word -> word.startsWith("--https-port")))) {
      command.add("--disable-http2");
    }
    if (!allowed.isEmpty() && !seen.contains("--enable-browser-proxying")) {
      throw unsupported(
          "--allow-proxy-targets without --enable-browser-proxying",
          "a stub proxies to whichever address it names");
    }
    allowed.forEach(host -> command.add("--allow=" + host.trim()));
    if (!folder.equals(".")) {
      command.addAll(List.of("--", folder));
    }
    return command;
  }

  private void on(String flag, Arity value, Consumer<String> action) {
    rules.put(flag, new Rule(value, action));
  }

  private void ignore(Arity value, String... names) {
    for (String flag : names) {
      on(flag, value, unused -> ignored.add(flag));
    }
  }

  private void refuse(String reason, String... names) {
    refused.addAll(List.of(names));
    for (String flag : names) {
      on(
          flag,
          Arity.OPTIONAL,
          unused -> {
            throw unsupported(flag, reason);
          });
    }
  }

  private static IllegalArgumentException unsupported(String flag, String reason) {
    return new IllegalArgumentException("WireMock's " + flag + " is not supported: " + reason);
  }
}

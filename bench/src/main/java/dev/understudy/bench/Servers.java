package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Starts each server at its best settings. All the JVMs get the same heap. */
final class Servers {
  static final String HEAP = "-Xmx512m";
  static final String JAR = "cli/target/understudy.jar";

  private Servers() {}

  static Running understudy(Lab lab, Probe first, String... arguments)
      throws IOException, InterruptedException {
    return understudy(lab, List.of(Lab.JAVA, HEAP, "-jar", JAR), first, arguments);
  }

  static Running understudy(Lab lab, List<String> launcher, Probe first, String... arguments)
      throws IOException, InterruptedException {
    return withPort(
        lab, Stream.concat(launcher.stream(), Stream.of(arguments)).toList(), "--port", first);
  }

  static Running wireMock(Lab lab, Probe first, Path root, String... more)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Lab.JAVA,
                HEAP,
                "-jar",
                "bench/target/peers/wiremock.jar",
                "--root-dir",
                root.toString(),
                "--bind-address",
                "127.0.0.1",
                "--disable-request-logging",
                "--disable-gzip",
                "--disable-banner",
                "--use-chunked-encoding",
                "never",
                "--disable-connection-reuse",
                "false",
                "--max-http-client-connections",
                "1000",
                "--container-threads",
                "80"));
    // Its recorder needs the journal.
    if (!List.of(more).contains("--record-mappings")) {
      command.add("--no-request-journal");
    }
    command.addAll(List.of(more));
    return withPort(lab, command, "--port", first);
  }

  static Running mockServer(Lab lab, List<Probe> probes) throws IOException, InterruptedException {
    String expectations =
        probes.stream()
            .map(
                probe ->
                    "{\"httpRequest\":{\"method\":\"GET\",\"path\":\""
                        + probe.path()
                        + "\"},\"httpResponse\":{\"body\":\""
                        + Lab.BODY
                        + "\"}}")
            .collect(Collectors.joining(",", "[", "]"));
    Path file = Files.writeString(lab.path("expectations.json"), expectations);
    return withPort(
        lab,
        List.of(
            Lab.JAVA,
            HEAP,
            "-Dmockserver.initializationJsonPath=" + file,
            "-Dmockserver.maxExpectations=20000",
            "-Dmockserver.localBoundIP=127.0.0.1",
            "-Dmockserver.disableLogging=true",
            "-Dmockserver.maxLogEntries=100",
            "-Dmockserver.directoryToSaveDynamicSSLCertificate=" + file.getParent(),
            "-cp",
            "bench/mockserver/target/dependency/*",
            "org.mockserver.cli.Main",
            "-logLevel",
            "OFF"),
        "-serverPort",
        probes.get(probes.size() - 1));
  }

  private static Running withPort(Lab lab, List<String> command, String flag, Probe first)
      throws IOException, InterruptedException {
    int port = Lab.freePort();
    return Running.server(
        lab,
        Stream.concat(command.stream(), Stream.of(flag, Integer.toString(port))).toList(),
        port,
        first);
  }

  /** nginx with a fixed answer, and the files of a folder under /files/. */
  static Running nginxOrigin(Lab lab, Path files) throws IOException, InterruptedException {
    return nginx(
        lab,
        "",
        "location / { return 200 '"
            + Lab.BODY
            + "'; } location /files/ { alias "
            + files
            + "/; sendfile on; }");
  }

  /** nginx with a fixed answer over TLS on this port. It refuses any protocol but HTTP/2 there. */
  static Running nginxSecure(Lab lab, int port, SelfSignedFiles keys)
      throws IOException, InterruptedException {
    return nginx(
        lab,
        "",
        "listen 127.0.0.1:"
            + port
            + " ssl http2; ssl_protocols TLSv1.3; ssl_certificate "
            + keys.certificate()
            + "; ssl_certificate_key "
            + keys.key()
            + "; set $way $https$http2; if ($way = on) { return 505; } location / { return 200 '"
            + Lab.BODY
            + "'; }");
  }

  static Running nginxProxy(Lab lab, Running origin) throws IOException, InterruptedException {
    return nginx(
        lab,
        "upstream origin { server 127.0.0.1:"
            + origin.port()
            + "; keepalive 128; keepalive_requests 1000000000; }",
        "location / { proxy_pass http://origin; proxy_http_version 1.1; proxy_set_header Connection ''; proxy_buffering off; proxy_buffer_size 64k; proxy_buffers 4 64k; }");
  }

  private static Running nginx(Lab lab, String upstreams, String locations)
      throws IOException, InterruptedException {
    int port = Lab.freePort();
    Path prefix = Files.createDirectory(lab.path("nginx"));
    String temporary =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(kind -> kind + "_temp_path " + kind + ";")
            .collect(Collectors.joining(" "));
    Files.writeString(
        prefix.resolve("nginx.conf"),
        "daemon off; worker_processes auto; pid nginx.pid; error_log stderr; events { worker_connections 4096; } http { access_log off; keepalive_requests 1000000000; "
            + temporary
            + upstreams
            + " server { listen 127.0.0.1:"
            + port
            + " reuseport; "
            + locations
            + " } }");
    return Running.server(
        lab,
        List.of("nginx", "-p", prefix.toString(), "-c", "nginx.conf", "-e", "stderr"),
        port,
        Probe.PLAIN);
  }
}

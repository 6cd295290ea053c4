package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The stub server's rates. */
final class StubSections {
  private StubSections() {}

  static Running serve(Lab lab, Folder folder, String... more)
      throws IOException, InterruptedException {
    return Servers.understudy(
        lab,
        folder.first(),
        Stream.concat(Stream.of("serve", folder.root().toString(), "--quiet"), Stream.of(more))
            .toArray(String[]::new));
  }

  static void oneStub(Lab lab) throws IOException, InterruptedException {
    Folder one = Folder.exactPaths(lab, 1);
    String root = one.root().toString();
    new Race(lab)
        .add("nginx, fixed answer", Servers.nginxOrigin(lab, one.root()), one.probes())
        .add("Understudy", serve(lab, one), one.probes())
        .add("Understudy, journal off", serve(lab, one, "--no-request-journal"), one.probes())
        .add(
            "Understudy, a line per call",
            Servers.understudy(lab, one.first(), "serve", root),
            one.probes())
        .add("WireMock", Servers.wireMock(lab, one.first(), one.root()), one.probes())
        .add("MockServer", Servers.mockServer(lab, one.probes()), one.probes())
        .run("One stub", "Calls");
  }

  static void manyStubs(Lab lab) throws IOException, InterruptedException {
    Map<String, Folder> folders = new LinkedHashMap<>();
    Folder exact = Folder.exactPaths(lab, 10_000);
    folders.put("one stub", Folder.exactPaths(lab, 1));
    folders.put("10,000 paths", exact);
    folders.put("10,000 path templates", Folder.templates(lab, 10_000));
    folders.put("one SOAP action", Folder.soapActions(lab, 1));
    folders.put("1,000 SOAP actions", Folder.soapActions(lab, 1000));
    Race race = new Race(lab);
    for (Map.Entry<String, Folder> each : folders.entrySet()) {
      race.add(
          "Understudy, " + each.getKey(), serve(lab, each.getValue()), each.getValue().probes());
    }
    race.run("Many stubs, called in random order", "Calls");
    // Apart, since a slow server works off its queue into the next one's turn.
    new Race(lab)
        .add("WireMock", Servers.wireMock(lab, exact.first(), exact.root()), exact.probes())
        .add("MockServer", Servers.mockServer(lab, exact.probes()), exact.probes())
        .run("The peers with 10,000 paths", "Calls");
  }

  static void protocols(Lab lab) throws IOException, InterruptedException {
    Folder one = Folder.exactPaths(lab, 1);
    Race race = new Race(lab);
    for (String name : List.of("Understudy", "WireMock")) {
      String port = Integer.toString(Lab.freePort());
      Running server =
          name.equals("WireMock")
              ? Servers.wireMock(lab, one.first(), one.root(), "--https-port", port)
              : serve(lab, one, "--https-port", port);
      String secure = "https://127.0.0.1:" + port;
      race.add(
              name + ", HTTP/1.1 over TLS",
              server,
              Load.wrk(lab, server, secure, Lab.CONNECTIONS, one.probes()))
          .add(name + ", HTTP/2 over TLS", server, Load.http2(lab, secure));
    }
    race.run("TLS and HTTP/2", "Calls");
  }

  static void connections(Lab lab) throws IOException, InterruptedException {
    Folder delayed = Folder.exactPaths(lab, 1, 1000);
    Race.header(
        "Open connections, each answer delayed by 1 s",
        "Connections",
        "Calls/s",
        "p99 ms",
        "CPU \u00b5s each",
        "Threads",
        "Peak MiB");
    for (int connections : new int[] {1000, 10_000}) {
      Running server = serve(lab, delayed);
      Load load = Load.wrk(lab, server, server.url(), connections, delayed.probes());
      long before = server.cpuNanos();
      Load.Sample sample = load.run(lab.warmUpSeconds);
      Race.row(
          "%,d | %,.0f | %,.0f | %.0f | %s | %d",
          connections,
          sample.rate(),
          sample.p99Millis(),
          (server.cpuNanos() - before) / 1e3 / sample.count(),
          Lab.field(Path.of("/proc/" + server.process().pid() + "/status"), "Threads"),
          server.peakMebibytes());
      Lab.stop(server.process());
    }
  }
}

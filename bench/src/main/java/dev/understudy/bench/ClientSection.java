package dev.understudy.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** The clients' rates against nginx, each in a JVM of its own. */
final class ClientSection {
  private ClientSection() {}

  static void http1(Lab lab) throws IOException, InterruptedException {
    Running origin = Servers.nginxOrigin(lab, Files.createDirectory(lab.path("empty")));
    race(lab, Clients.NAMES, origin.url(), SelfSignedFiles.create(lab).trustStore())
        .run("Client GET", "Calls");
  }

  /** Play WS has no HTTP/2. */
  static void http2(Lab lab) throws IOException, InterruptedException {
    SelfSignedFiles keys = SelfSignedFiles.create(lab);
    int port = Lab.freePort();
    Servers.nginxSecure(lab, port, keys);
    List<String> names = Clients.NAMES.stream().filter(name -> !name.equals("Play WS")).toList();
    race(lab, names, "https://localhost:" + port, keys.trustStore())
        .run("Client GET over TLS with HTTP/2", "Calls");
  }

  private static Race race(Lab lab, List<String> names, String origin, Path trustStore)
      throws IOException {
    String url = origin + Probe.PLAIN.path();
    Race race = new Race(lab);
    for (String name : names) {
      Path log = lab.path("log");
      Process process =
          lab.start(
              new ProcessBuilder(
                      Lab.JAVA,
                      Servers.HEAP,
                      "-Djava.util.concurrent.ForkJoinPool.common.parallelism=2",
                      "-Djavax.net.ssl.trustStore=" + trustStore,
                      "-Djavax.net.ssl.trustStorePassword=" + SelfSignedFiles.PASSWORD,
                      "-cp",
                      System.getProperty("java.class.path"),
                      ClientLoop.class.getName(),
                      name,
                      url)
                  .redirectError(log.toFile()));
      race.add(
          name,
          new Running(process, 0, 0),
          seconds -> {
            process.outputWriter(UTF_8).append(seconds + "\n").flush();
            String line = process.inputReader(UTF_8).readLine();
            if (line == null) {
              throw new IllegalStateException(name + " failed: " + Files.readString(log));
            }
            double[] result =
                Arrays.stream(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
            return new Load.Sample(result[0], result[1], result[2]);
          });
    }
    return race;
  }
}

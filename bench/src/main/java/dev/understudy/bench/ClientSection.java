package dev.understudy.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The clients' rates against nginx, each in a JVM of its own. */
final class ClientSection {
  private ClientSection() {}

  static void run(Lab lab) throws IOException, InterruptedException {
    String url =
        Servers.nginxOrigin(lab, Files.createDirectory(lab.path("empty"))).url()
            + Probe.PLAIN.path();
    Race race = new Race(lab);
    for (String name : Clients.NAMES) {
      Path log = lab.path("log");
      Process process =
          lab.start(
              new ProcessBuilder(
                      Lab.JAVA,
                      Servers.HEAP,
                      "-Djava.util.concurrent.ForkJoinPool.common.parallelism=2",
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
    race.run("Client GET", "Calls");
  }
}

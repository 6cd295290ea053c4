package dev.understudy.bench;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** The proxy's rates, in front of nginx. */
final class ProxySections {
  private static final List<String> SMALL_JVM =
      List.of(Lab.JAVA, "-Xmx64m", "-XX:MaxDirectMemorySize=64m", "-jar", Servers.JAR);

  private ProxySections() {}

  static void reverseProxy(Lab lab) throws IOException, InterruptedException {
    Path empty = Files.createDirectory(lab.path("empty"));
    Running origin = Servers.nginxOrigin(lab, empty);
    List<Probe> probes = List.of(Probe.PLAIN);
    new Race(lab)
        .add("nginx", Servers.nginxProxy(lab, origin), probes)
        .add(
            "Understudy",
            Servers.understudy(lab, Probe.PLAIN, "proxy", "--target", origin.url(), "--quiet"),
            probes)
        .add(
            "WireMock",
            Servers.wireMock(lab, Probe.PLAIN, empty, "--proxy-all", origin.url()),
            probes)
        .run("Reverse proxy", "Calls");
  }

  static void stream(Lab lab) throws IOException, InterruptedException {
    Path files = Files.createDirectory(lab.path("files"));
    Running origin = Servers.nginxOrigin(lab, files);
    Running nginx = Servers.nginxProxy(lab, origin);
    Race race = new Race(lab).add("nginx, 1,024 MiB", nginx, download(lab, nginx, files, 1024));
    for (int mebibytes : new int[] {1024, 100}) {
      Running proxy =
          Servers.understudy(
              lab, SMALL_JVM, Probe.PLAIN, "proxy", "--target", origin.url(), "--quiet");
      race.add(
          String.format(Locale.ROOT, "Understudy on a 64 MiB heap, %,d MiB", mebibytes),
          proxy,
          download(lab, proxy, files, mebibytes));
    }
    race.run("One download through the proxy (p99 is the slowest download)", "MiB");
  }

  /** Checks the bytes once, and from then on the size. */
  private static Load download(Lab lab, Running proxy, Path files, int mebibytes)
      throws IOException, InterruptedException {
    Path file = files.resolve(mebibytes + ".bin");
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      byte[] block = new byte[1 << 20];
      new Random(1).nextBytes(block);
      for (int i = 0; i < mebibytes; i++) {
        out.write(block);
      }
      out.getFD().sync();
    }
    String url = proxy.url() + "/files/" + file.getFileName();
    lab.run(
        List.of("sh", "-c", "curl -fsS --noproxy '*' \"$0\" | cmp - \"$1\"", url, file.toString()));
    return seconds -> {
      double total = 0;
      double slowest = 0;
      int count = 0;
      for (; total < Math.min(seconds, 5) / 2.0; count++) {
        String[] result =
            lab.run(
                    List.of(
                        "curl",
                        "-fsS",
                        "--noproxy",
                        "*",
                        "-o",
                        "/dev/null",
                        "-w",
                        "%{size_download} %{time_total}",
                        url))
                .split(" ", -1);
        if (Long.parseLong(result[0]) != Files.size(file)) {
          throw new IllegalStateException("The download has " + result[0] + " bytes");
        }
        total += Double.parseDouble(result[1]);
        slowest = Math.max(slowest, Double.parseDouble(result[1]));
      }
      return new Load.Sample((double) count * mebibytes, count * mebibytes / total, slowest * 1000);
    };
  }
}

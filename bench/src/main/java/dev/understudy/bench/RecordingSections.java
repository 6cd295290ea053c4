package dev.understudy.bench;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recording, and replaying what was recorded. */
final class RecordingSections {
  private RecordingSections() {}

  /** Every call has a new URL, so each one is saved. */
  static void record(Lab lab) throws IOException, InterruptedException {
    Running origin = Servers.nginxOrigin(lab, Files.createDirectory(lab.path("empty")));
    Path theirs = Files.createDirectory(lab.path("wiremock"));
    Running wireMock =
        Servers.wireMock(
            lab, Probe.PLAIN, theirs, "--proxy-all", origin.url(), "--record-mappings");
    Path ours = lab.path("recording");
    Running recorder = recorder(lab, ours, origin.url(), Probe.PLAIN);
    new Race(lab)
        .add("WireMock", wireMock, newUrls(lab, wireMock, theirs))
        .add("Understudy", recorder, newUrls(lab, recorder, ours))
        .run("Recording different calls", "Calls");
  }

  private static Running recorder(Lab lab, Path folder, String target, Probe first)
      throws IOException, InterruptedException {
    return Servers.understudy(
        lab,
        List.of(Lab.JAVA, "-Xmx2g", "-jar", Servers.JAR),
        first,
        "record",
        folder.toString(),
        "--target",
        target,
        "--quiet");
  }

  /** Fails unless the folder has grown by a file for each answer. */
  private static Load newUrls(Lab lab, Running server, Path folder) {
    return seconds -> {
      long before = saved(folder);
      String request =
          "function request() at = at + 1; return wrk.format('GET', '/things/"
              + before
              + "/' .. at) end";
      Load.Sample sample = Load.wrk(lab, server.url(), Lab.CONNECTIONS, request).run(seconds);
      if (saved(folder) - before < sample.count() - Lab.CONNECTIONS) {
        throw new IllegalStateException("Not every call was recorded in " + folder);
      }
      return sample;
    };
  }

  private static long saved(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("mappings"))) {
      return files.filter(path -> path.toString().endsWith(".json")).count();
    }
  }

  static void replay(Lab lab) throws IOException, InterruptedException {
    Folder plain = Folder.exactPaths(lab, 1);
    Folder recorded = recordCalls(lab, 10_000, "");
    new Race(lab)
        .add("One plain stub", serve(lab, plain, "-Xmx2g"), plain.probes())
        .add("10,000 recorded calls", serve(lab, recorded, "-Xmx2g"), recorded.probes())
        .add("The same on 512 MiB", serve(lab, recorded, "-Xmx512m"), recorded.probes())
        .run("Replay of JSON-RPC calls, each with a new ID", "Calls");
  }

  static void heap(Lab lab) throws IOException, InterruptedException {
    int calls = 100_000;
    Folder recorded = recordCalls(lab, calls, Lab.BODY);
    Running server = serve(lab, recorded, "-Xmx256m");
    long used = liveBytes(lab, server);
    Load load = Load.wrk(lab, server, recorded.probes().subList(0, 30_000));
    load.run(lab.warmUpSeconds);
    Race.header(
        "100,000 recorded calls with 2 KiB answers, on a 256 MiB heap",
        "Start s",
        "Heap MiB",
        "KiB each",
        "Calls/s");
    Race.row(
        "%.0f | %d | %.2f | %,.0f",
        server.startMillis() / 1000, used >> 20, used / 1024.0 / calls, load.run(5).rate());
  }

  private static Running serve(Lab lab, Folder folder, String heap)
      throws IOException, InterruptedException {
    return Servers.understudy(
        lab,
        List.of(Lab.JAVA, heap, "-jar", Servers.JAR),
        folder.first(),
        "serve",
        folder.root().toString(),
        "--quiet");
  }

  /** All that is left on the heap after a full collection. */
  private static long liveBytes(Lab lab, Running server) throws IOException, InterruptedException {
    String jcmd = Path.of(Lab.JAVA).resolveSibling("jcmd").toString();
    String[] words =
        lab.run(List.of(jcmd, Long.toString(server.process().pid()), "GC.class_histogram"))
            .strip()
            .split("\\s+", -1);
    return Long.parseLong(words[words.length - 1]);
  }

  /** Records calls to a service that echoes their IDs. The probes have other IDs. */
  private static Folder recordCalls(Lab lab, int count, String padding)
      throws IOException, InterruptedException {
    Path folder = lab.path("recording");
    Handler echo =
        request ->
            request
                .body()
                .buffer()
                .thenApply(
                    call -> {
                      String answer =
                          call.text()
                              .replaceFirst(
                                  "\"method.*",
                                  "\"result\":[\"" + Lab.BODY + "\",\"" + padding + "\"]}");
                      return Response.ok(Body.text(answer, "application/json"));
                    });
    ExecutorService callers = Executors.newFixedThreadPool(16);
    try (Server service = Server.start(echo)) {
      Running recorder = recorder(lab, folder, service.url(), call(0));
      List<Callable<String>> calls = new ArrayList<>();
      IntStream.range(1, count).forEach(n -> calls.add(() -> call(n).send(recorder.port(), 200)));
      callers.invokeAll(calls);
      Lab.stop(recorder.process());
    } finally {
      callers.shutdown();
    }
    if (saved(folder) != count) {
      throw new IllegalStateException("Not every call was recorded");
    }
    List<Probe> probes =
        new ArrayList<>(IntStream.range(0, count).mapToObj(RecordingSections::call).toList());
    Collections.shuffle(probes, new Random(1));
    return new Folder(folder, probes);
  }

  private static Probe call(int number) {
    return Probe.post(
        "/rpc",
        "application/json",
        "{\"jsonrpc\":\"2.0\",\"id\":\""
            + UUID.randomUUID()
            + "\",\"method\":\"get\",\"params\":{\"item\":"
            + number
            + "}}");
  }
}

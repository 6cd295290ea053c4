package dev.understudy.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Stubs that share one path and differ in their bodies, as those for SOAP and JSON-RPC do. */
final class BodySections {
  private static final int MANY = 10_000;
  private static final int MISSES = 101;

  /** A {@code #} stands for a stub's number. {@code nearly} is a body that just misses it. */
  private record Kind(String name, String pattern, String type, String body, String nearly) {
    Folder stubs(Lab lab, int count) throws IOException {
      return Folder.bodies(lab, count, pattern, type, body);
    }
  }

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              "equalToJson",
              "{'equalToJson':{'op':'get','id':#}}",
              "application/json",
              "{\"op\":\"get\",\"id\":#}",
              "{\"op\":\"put\",\"id\":#}"),
          new Kind(
              "equalToXml",
              "{'equalToXml':'<get><id>#</id></get>'}",
              "text/xml",
              "<get><id>#</id></get>",
              "<get><id>#</id><all/></get>"),
          new Kind(
              "matchesXPath",
              "{'matchesXPath':{'expression':'/get/id/text()','equalTo':'#'}}",
              "text/xml",
              "<get><id>#</id></get>",
              "<put><id>#</id></put>"));

  private BodySections() {}

  static void rates(Lab lab) throws IOException, InterruptedException {
    Race race = new Race(lab);
    for (Kind kind : KINDS) {
      Folder one = kind.stubs(lab, 1);
      Folder many = kind.stubs(lab, MANY);
      race.add("One `" + kind.name() + "`", StubSections.serve(lab, one), one.probes())
          .add("10,000 `" + kind.name() + "`", StubSections.serve(lab, many), many.probes());
    }
    race.run("Stubs on one path, called in random order", "Calls");
  }

  static void misses(Lab lab) throws IOException, InterruptedException {
    Race.header("A miss among 10,000 stubs on one path", "", "First ms", "Median ms", "Right stub");
    for (Kind kind : KINDS) {
      Running server = StubSections.serve(lab, kind.stubs(lab, MANY));
      List<Double> millis = new ArrayList<>();
      int right = 0;
      for (int i = 0; i < MISSES; i++) {
        String id = Integer.toString(1000 + 89 * i);
        long started = System.nanoTime();
        String report =
            Probe.post("/api", kind.type(), kind.nearly().replace("#", id))
                .send(server.port(), 404);
        millis.add((System.nanoTime() - started) / 1e6);
        right += report.lines().anyMatch(line -> isExpectation(line, id)) ? 1 : 0;
      }
      Race.row(
          "`%s` | %.0f | %.1f | %d of %d",
          kind.name(), millis.get(0), Race.median(millis, Double::doubleValue), right, MISSES);
      Lab.stop(server.process());
    }
  }

  private static boolean isExpectation(String line, String id) {
    return line.contains("expected") && line.contains(id);
  }
}

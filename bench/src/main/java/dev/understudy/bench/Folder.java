package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A folder of stubs that all answer with {@link Lab#BODY}, and a call for each. */
record Folder(Path root, List<Probe> probes) {
  private static final int STUBS_PER_FILE = 100;
  private static final String ENVELOPE =
      "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body/></s:Envelope>";

  static Folder exactPaths(Lab lab, int count) throws IOException {
    return exactPaths(lab, count, 0);
  }

  static Folder exactPaths(Lab lab, int count, int delayMillis) throws IOException {
    return write(
        lab,
        count,
        delayMillis,
        i -> "'method':'GET','url':'/things/" + i + "'",
        i -> Probe.get("/things/" + i));
  }

  static Folder templates(Lab lab, int count) throws IOException {
    return write(
        lab,
        count,
        0,
        i -> "'method':'GET','urlPathTemplate':'/things/" + i + "/parts/{id}'",
        i -> Probe.get("/things/" + i + "/parts/7"));
  }

  static Folder soapActions(Lab lab, int count) throws IOException {
    return write(
        lab,
        count,
        0,
        i -> "'method':'POST','url':'/soap','headers':{'SOAPAction':{'equalTo':'urn:Op" + i + "'}}",
        i ->
            new Probe(
                "/soap", Map.of("SOAPAction", "urn:Op" + i, "Content-Type", "text/xml"), ENVELOPE));
  }

  /** Stubs on one path that differ in their body. A {@code #} stands for the stub's number. */
  static Folder bodies(Lab lab, int count, String pattern, String type, String body)
      throws IOException {
    return write(
        lab,
        count,
        0,
        i ->
            "'method':'POST','url':'/api','bodyPatterns':["
                + pattern.replace("#", Integer.toString(i))
                + "]",
        i -> Probe.post("/api", type, body.replace("#", Integer.toString(i))));
  }

  private static Folder write(
      Lab lab, int count, int delayMillis, IntFunction<String> request, IntFunction<Probe> probe)
      throws IOException {
    Path root = lab.path("stubs");
    Path mappings = Files.createDirectories(root.resolve("mappings"));
    String response =
        "'response':{'status':200,'headers':{'Content-Type':'text/plain'},'body':'"
            + Lab.BODY
            + "'"
            + (delayMillis > 0 ? ",'fixedDelayMilliseconds':" + delayMillis : "")
            + "}";
    for (int from = 0; from < count; from += STUBS_PER_FILE) {
      String stubs =
          IntStream.range(from, Math.min(count, from + STUBS_PER_FILE))
              .mapToObj(i -> "{'request':{" + request.apply(i) + "}," + response + "}")
              .collect(Collectors.joining(",\n"));
      Files.writeString(
          mappings.resolve(from + ".json"), ("{'mappings':[" + stubs + "]}").replace('\'', '"'));
    }
    List<Probe> probes = new ArrayList<>(IntStream.range(0, count).mapToObj(probe).toList());
    Collections.shuffle(probes, new Random(1));
    return new Folder(root, probes);
  }

  Probe first() {
    return probes.get(0);
  }
}

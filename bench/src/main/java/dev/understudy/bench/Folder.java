package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A folder of stubs that all answer with {@link Lab#BODY}, and a call for each. */
record Folder(Path root, List<Probe> probes) {
  private static final int STUBS_PER_FILE = 100;

  static Folder exactPaths(Lab lab, int count) throws IOException {
    return exactPaths(lab, count, 0);
  }

  static Folder exactPaths(Lab lab, int count, int delayMillis) throws IOException {
    return write(
        lab,
        count,
        delayMillis,
        i -> "'method':'GET','url':'/things/" + i + "'",
        i -> new Probe("/things/" + i, null));
  }

  static Folder templates(Lab lab, int count) throws IOException {
    return write(
        lab,
        count,
        0,
        i -> "'method':'GET','urlPathTemplate':'/things/" + i + "/parts/{id}'",
        i -> new Probe("/things/" + i + "/parts/7", null));
  }

  static Folder soapActions(Lab lab, int count) throws IOException {
    return write(
        lab,
        count,
        0,
        i -> "'method':'POST','url':'/soap','headers':{'SOAPAction':{'equalTo':'urn:Op" + i + "'}}",
        i -> new Probe("/soap", "urn:Op" + i));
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

package dev.understudy.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Response;
import dev.understudy.testing.Tools;
import java.io.OutputStream;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a client costs in memory and in classes, seen in a JVM of its own. */
class FootprintTest {
  private static final long GIB = 1L << 30;

  private static String run(String option, Class<?> main, String url) throws Exception {
    return Tools.run(
        Tools.java(),
        option,
        "-XX:+UseSerialGC",
        "-cp",
        System.getProperty("java.class.path"),
        main.getName(),
        url);
  }

  @Test
  void aPlainCallLoadsNoHeavyLibrary() throws Exception {
    try (Jetty jetty = Jetty.start(Jetty::echo)) {
      List<String> lines = run("-verbose:class", PlainCall.class, jetty.url()).lines().toList();
      assertThat(lines)
          .contains("status 200")
          .filteredOn(line -> line.matches(".* (com.typesafe|tools.jackson|org.ietf.jgss).*"))
          .isEmpty();
    }
  }

  static final class PlainCall {
    public static void main(String[] arguments) {
      try (Client client = Client.create()) {
        System.out.println("status " + client.url(arguments[0]).get().join().status());
      }
    }
  }

  @Test
  @Tag("slow")
  void aGibibyteGoesUpAndDownInA64MibHeap() throws Exception {
    Jetty.Script script =
        e -> {
          if (e.request().getMethod().equals("PUT")) {
            e.send("" + e.in().transferTo(OutputStream.nullOutputStream()));
          } else {
            try (OutputStream out = e.out()) {
              byte[] block = new byte[1 << 16];
              for (long sent = 0; sent < GIB; sent += block.length) {
                out.write(block);
              }
            }
          }
        };
    try (Jetty jetty = Jetty.start(script)) {
      assertThat(run("-Xmx64m", Relaying.class, jetty.url()))
          .contains("HTTP/1.1 " + GIB, "HTTP/2 " + GIB);
    }
  }

  /** Uploads what it downloads, so that the slower of the two has to hold the other back. */
  static final class Relaying {
    public static void main(String[] arguments) {
      for (boolean http2 : List.of(false, true)) {
        try (Client client = Client.builder().http2PriorKnowledge(http2).build()) {
          Call call = client.url(arguments[0]);
          Response stored = call.stream().thenCompose(download -> call.put(download.body())).join();
          System.out.println(stored.version() + " " + stored.body().text());
        }
      }
    }
  }
}

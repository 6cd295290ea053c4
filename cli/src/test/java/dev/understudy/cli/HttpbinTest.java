package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Records a service that we did not write, with curl as the client, and replays it with the service
 * gone.
 */
class HttpbinTest {
  private static final String PYTHON = "/usr/bin/python3";
  private static final String SERVE =
      "from httpbin import app; from werkzeug.serving import make_server; s = make_server('127.0.0.1', 0, app, threaded=True); print(s.server_port, flush=True); s.serve_forever()";
  private static final List<String> CALLS =
      List.of(
          "/get?a=1&a=2&b=%C3%A9",
          "/image/png",
          "/xml",
          "/encoding/utf8",
          "/gzip --compressed",
          "/deflate --compressed",
          "/brotli --compressed",
          "/status/418",
          "/status/204",
          "/stream/5",
          "/stream-bytes/300000?seed=1",
          "/range/1024 -r 10-19",
          "/range/1024",
          "/response-headers?X-A=1&X-A=2",
          "/relative-redirect/1",
          "/uuid",
          "/uuid",
          "/post -d a=1",
          "/post -d a=2",
          "/post -F f=one",
          "/put -X PUT -H Content-Type:application/json -d [1,2]",
          "/etag/x -H If-None-Match:x",
          "/etag/x",
          "/html -I");

  @TempDir Path folder;

  private List<String> callAll(Cli cli) throws Exception {
    List<String> answers = new ArrayList<>();
    for (String call : CALLS) {
      Path body = Files.createTempFile(folder, "body", "");
      List<String> command =
          new ArrayList<>(
              List.of(
                  "curl",
                  "-sS",
                  "--noproxy",
                  "*",
                  "-D",
                  "-",
                  "-o",
                  call.endsWith("-I") ? "/dev/null" : body.toString()));
      command.addAll(List.of((cli.url() + call).split(" ", -1)));
      String head =
          Tools.run(command.toArray(String[]::new))
              .replaceAll("(?im)^(Content-Length|Transfer-Encoding): .*\r\n", "");
      answers.add(call + "\n" + head + Files.readString(body, ISO_8859_1));
    }
    return answers;
  }

  @Test
  void replayGivesTheSameStatusHeadersAndBytes() throws Exception {
    Tools.require("curl");
    Tools.assume(
        Files.isDirectory(Path.of("/usr/lib/python3/dist-packages/httpbin")),
        "Debian's python3-httpbin is not installed");
    Path stubs = folder.resolve("stubs");
    List<String> live;
    Process httpbin =
        new ProcessBuilder(PYTHON, "-c", SERVE)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (Cli cli =
        Cli.server(
            "record",
            stubs,
            "--target",
            "http://127.0.0.1:" + httpbin.inputReader(UTF_8).readLine())) {
      live = callAll(cli);
    } finally {
      httpbin.destroyForcibly().waitFor();
    }
    assertThat(live).noneMatch(answer -> answer.contains("HTTP/1.1 50"));
    try (Cli cli = Cli.server("serve", stubs)) {
      assertThat(callAll(cli)).containsExactlyElementsOf(live);
    }
  }
}

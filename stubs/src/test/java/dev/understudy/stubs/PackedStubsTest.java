package dev.understudy.stubs;

import static dev.understudy.stubs.Served.stub;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.model.Mapping;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Stubs beyond the limit on compiled ones behave like any other. */
class PackedStubsTest extends ValueRig {
  private void serveWithRoomForOne() {
    serveWith(builder -> builder.limits(Limits.defaults().with(Limit.COMPILED_STUBS, 1)));
  }

  @Test
  void recordingsStillAdaptAndMissesStillNameTheNearest() {
    String call = "{'jsonrpc':'2.0','id':'%s','method':'get','params':['%s']}";
    for (String name : List.of("ann", "bob", "cy")) {
      record(write("/rpc", call, A, name), q("{'id':'%s','result':'%s'}", A, name));
    }
    serveWithRoomForOne();
    for (String name : List.of("bob", "ann", "cy", "bob")) {
      assertThat(text(write("/rpc", call, B, name)))
          .isEqualTo(q("{'id':'%s','result':'%s'}", B, name));
    }
    assertThat(miss(write("/rpc", call.replace("get", "put"), B, "ann")))
        .contains("ann")
        .doesNotContain("bob");
    assertThat(stubs.engine.catalog().stubs()).hasSize(3).allMatch(Mapping::wasPacked);
  }

  @Test
  void anEditedRecordingStillAdapts() throws IOException {
    String call = "{'jsonrpc':'2.0','id':'%s','method':'get'}";
    record(write("/rpc", call, A), q("{'id':'%s','result':'before'}", A));
    serveWithRoomForOne();
    try (Stream<Path> saved = Files.list(folder.resolve("mappings"))) {
      Path file = saved.findFirst().orElseThrow();
      Files.writeString(file, Files.readString(file).replace("before", "after!!"));
    }
    stubs.reload();
    assertThat(text(write("/rpc", call, B))).isEqualTo(q("{'id':'%s','result':'after!!'}", B));
  }

  @Test
  void definitionsSurviveTheTemporaryFileAndTheLossOfTheirOwn() throws IOException {
    String filler = "\u00e9\ud83d\ude00".repeat(50_000);
    for (int i = 0; i < 10; i++) {
      Served.write(folder, "mappings/" + i + ".json", stub("/" + i, i + filler));
    }
    Served.write(
        folder,
        "mappings/0.yaml",
        "request: {url: /yaml}\nresponse: {jsonBody: [1.10, 1e400, no, null, \"\\ud800\"]}\n");
    String yaml = text(get("/yaml"));
    serveWithRoomForOne();
    Served.write(folder, "mappings/3.json", "{ broken");
    stubs.reload();
    for (int i = 0; i < 10; i++) {
      assertThat(text(get("/" + i))).isEqualTo(i + filler);
    }
    assertThat(text(get("/yaml"))).isEqualTo(yaml).startsWith("[1.10,");

    Files.delete(folder.resolve("mappings/4.json"));
    Served.write(folder, "mappings/5.json", stub("/5", "edited"));
    stubs.reload();
    miss(get("/4"));
    assertThat(text(get("/5"))).isEqualTo("edited");
  }
}

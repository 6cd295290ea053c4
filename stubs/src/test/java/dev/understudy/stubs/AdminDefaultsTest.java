package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AdminDefaultsTest {
  @Test
  void aStubWithoutAStatusIsListedWith200() {
    try (Served served = new Served()) {
      served.stubs.add("{'response': {'body': 'x'}}");
      assertThat(
              served.json("/__admin/mappings").get("mappings").items().get(0).get("response").map())
          .hasToString("{status=200, body=x}");
    }
  }

  @Test
  void aResetEndsARecordingSoThatAnotherCanStart() {
    try (Served served = new Served();
        Served target = new Served()) {
      String spec = "{'targetBaseUrl': '" + target.server.url() + "'}";
      served.post("/__admin/recordings/start", spec);
      served.post("/__admin/reset", "");
      assertThat(served.text("/__admin/recordings/status")).contains("Stopped");
      served.post("/__admin/recordings/start", spec);
      served.get("/a");
      target.stubs.verify(1, Match.get("/a"));
    }
  }
}

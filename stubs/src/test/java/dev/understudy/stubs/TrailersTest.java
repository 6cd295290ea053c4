package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import org.junit.jupiter.api.Test;

/** Hand-written stubs that give trailers, as HTTP/1.1 sends them. */
class TrailersTest {
  @Test
  void aBodysTrailersFollowIt() throws Exception {
    try (Served served = new Served()) {
      Stubs stubs = served.stubs;
      // docs:start stubs-trailers
      stubs
          .on(Match.get("/report"))
          .reply(200, Body.text("done").withTrailers(() -> Headers.of("Checksum", "c0ffee")));
      // docs:end stubs-trailers
      assertThat(served.raw("GET /report")).endsWith("done\r\n0\r\nChecksum: c0ffee\r\n\r\n");
    }
  }

  @Test
  void aSnapshotOfTheJournalKeepsThem() throws Exception {
    try (Served service = new Served();
        Served proxy = new Served()) {
      service
          .stubs
          .on(Match.get("/report"))
          .reply(200, Body.text("done").withTrailers(() -> Headers.of("Checksum", "c0ffee")));
      proxy.stubs.on(Match.get("/report")).forwardTo(service.server.url().toString());
      proxy.raw("GET /report");
      Served.next(proxy.finished);
      proxy.post("/__admin/recordings/snapshot", "{\"persist\": false}");
      assertThat(proxy.raw("GET /report")).endsWith("done\r\n0\r\nChecksum: c0ffee\r\n\r\n");
      service.stubs.verify(1, Match.get("/report"));
    }
  }

  @Test
  void eachAnswerOfASequenceHasItsOwn() throws Exception {
    try (Served served = new Served()) {
      Response first = Response.ok(Body.empty().withTrailers(() -> Headers.of("A", "1", "A", "2")));
      served.stubs.on(Match.get("/")).reply(first, Response.ok(Body.text("plain")));
      assertThat(served.raw("GET /")).endsWith("0\r\nA: 1\r\nA: 2\r\n\r\n");
      assertThat(served.raw("GET /")).endsWith("\r\n\r\nplain");
    }
  }
}

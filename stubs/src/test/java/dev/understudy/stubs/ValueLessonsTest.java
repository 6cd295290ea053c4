package dev.understudy.stubs;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a second call teaches the recorder about a value. */
class ValueLessonsTest extends ValueRig {
  private static Request order(String id) {
    return write("/orders", "{'id':'%s'}", id);
  }

  private void serveWithTarget() {
    serveWith(builder -> builder.fallback(request -> completedFuture(Response.of(404))));
  }

  @Test
  void theSameAnswerShowsThatAValueVaries() throws IOException {
    record(order(A), q("{'made':'%s'}", A));
    recordWith(builder -> builder);
    record(order(B), q("{'made':'%s'}", B));

    assertThat(files()).hasSize(1);
    serveWithTarget();
    assertThat(text(order(X))).isEqualTo(q("{'made':'%s'}", X));
  }

  @Test
  void anotherAnswerShowsThatItIsAKey() throws IOException {
    record(order(A), "[1]");
    record(order(B), "[2]");

    assertThat(files()).hasSize(2);
    assertThat(text(order(B))).isEqualTo("[2]");
    assertThat(text(order(A))).isEqualTo("[1]");
    assertThat(miss(order(X))).endsWith("try: --varies id\n");
  }

  @Test
  void callsThatShareAStubKeepTheirOwnLaterCalls() {
    record(order(A), q("{'made':'%s'}", A));
    record(order(B), q("{'made':'%s'}", B));
    record(get("/orders/" + A), "[1]");
    record(get("/orders/" + B), "[2]");
    record(get("/orders"), q("['%s','%s']", A, B));

    assertThat(text(order(X))).contains(X);
    assertThat(text(order(Y))).contains(Y);
    assertThat(text(get("/orders/" + Y))).isEqualTo("[2]");
    assertThat(text(get("/orders/" + X))).isEqualTo("[1]");
    assertThat(text(get("/orders"))).isEqualTo(q("['%s','%s']", X, Y));
  }

  @Test
  void pollingWithANonceReplaysInOrderUnlessACallIsExact() {
    String poll = "{'jsonrpc':'2.0','id':%s,'method':'poll'}";
    List<String> states = List.of("wait", "wait", "done");
    for (int i = 0; i < 3; i++) {
      record(write("/rpc", poll, i), q("{'id':%s,'result':'%s'}", i, states.get(i)));
    }

    assertThat(text(write("/rpc", poll, 2))).contains("done");
    for (int i = 0; i < 4; i++) {
      assertThat(text(write("/rpc", poll, 70 + i)))
          .isEqualTo(q("{'id':%s,'result':'%s'}", 70 + i, states.get(Math.min(i, 2))));
    }
  }

  @Test
  void theNewestNonceServesWhicheverLoginWasRecordedLast() {
    String authorize = "/authorize?response_type=code&client_id=shop&state=";
    for (String state : List.of(A, B)) {
      record(get(authorize + state), "{}");
      record(get("/back"), q("['%s']", state));
    }

    for (int i = 0; i < 4; i++) {
      text(get(authorize + new UUID(i, i)));
      assertThat(text(get("/back"))).isEqualTo(q("['%s']", new UUID(i, i)));
    }
  }

  @Test
  void aRefreshReplacesARecordingWithRandomValues() throws IOException {
    record(order(A), "[1]");
    recordWith(builder -> builder.refresh(true));
    record(order(B), "[2]");

    assertThat(files()).hasSize(1);
    assertThat(text(order(X))).isEqualTo("[2]");
  }

  @Test
  void aHarFileIsJudgedByItsOwnClock(@TempDir Path other) throws IOException {
    Path har = other.resolve("calls.har");
    Files.writeString(
        har,
        q(
            "{'log':{'entries':[{'startedDateTime':'%s','request':{'method':'GET','url':'http://a.test/log?since=%s','headers':[]},"
                + "'response':{'status':200,'headers':[],'content':{'mimeType':'text/plain','text':'hour'}}}]}}",
            THEN, THEN.getEpochSecond() - 3600));
    try (Recorder recorder = Recorder.into(folder)) {
      assertThat(Har.importInto(har, recorder, host -> true).imported()).isEqualTo(1);
    }

    assertThat(text(get("/log?since=" + (LATER.getEpochSecond() - 3600)))).isEqualTo("hour");
    miss(get("/log?since=" + LATER.getEpochSecond()));
  }

  private static String send(Client client, String path, String json) {
    return client.url(path).post(Body.text(json, "application/json")).join().body().text();
  }

  @Test
  void theAdminRecorderLearnsToo() {
    Handler echo = request -> request.body().buffer().thenApply(Response::ok);
    try (Server service = Server.start(echo);
        StubServer server = StubServer.builder().port(0).start(Stubs.builder().build());
        Client client = Client.builder().baseUrl(server.url()).build()) {

      send(
          client,
          "/__admin/recordings/start",
          q("{'targetBaseUrl':'%s','persist':false}", service.url()));
      send(client, "/orders", q("{'id':'%s'}", A));
      send(client, "/orders", q("{'id':'%s'}", B));

      assertThat(send(client, "/__admin/recordings/stop", ""))
          .containsOnlyOnce("\"varies\"")
          .doesNotContain("\"random\"");
      assertThat(send(client, "/orders", q("{'id':'%s'}", X))).isEqualTo(q("{'id':'%s'}", X));
    }
  }
}

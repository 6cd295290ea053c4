package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

class DriftCheckTest {
  @TempDir Path folder;
  private final List<Request> seen = new CopyOnWriteArrayList<>();
  private volatile CompletableFuture<Response> live = completedFuture(json("{}"));
  private Server service;

  @BeforeEach
  void start() {
    service =
        Server.start(
            request -> request.buffer().thenAccept(seen::add).thenCompose(read -> live.copy()));
  }

  @AfterEach
  void stop() {
    service.close();
  }

  private DriftCheck.Builder check() {
    return DriftCheck.builder(folder, service.url());
  }

  private void record(Request request, Response answer) {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(request, answer);
    }
  }

  private void stub(String name, String json) throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("mappings")).resolve(name + ".json"), json);
  }

  private List<String> against(Response answer, DriftCheck.Builder check) {
    live = completedFuture(answer);
    return check.build().run().results().get(0).details();
  }

  @Test
  void reportsStatusAndMediaType() {
    record(Request.get("/a"), json("{}"));

    assertThat(against(Response.of(404, Body.html("gone")), check()))
        .containsExactly(
            "the status was 200, is now 404",
            "the media type was application/json, is now text/html");
    assertThat(against(Response.ok(Body.text("{}", "Application/JSON; charset=utf-8")), check()))
        .isEmpty();
    assertThat(against(json("{oops"), check()))
        .containsExactly("the body is no longer well-formed JSON");
  }

  @Test
  void sendsTheServicesOwnTagForOneThatAddressRewritingGaveOut() {
    record(Request.get("/a").withHeader("If-None-Match", "\"v1-rewritten\""), Response.of(304));

    assertThat(against(Response.of(304), check())).isEmpty();
    assertThat(seen.get(0).header("If-None-Match")).contains("\"v1\"");
  }

  @Test
  void comparesJsonByShapeAndByValueOnlyIfStrict() {
    record(
        Request.get("/a"),
        json(
            "{\"id\":1,\"name\":\"Ann\",\"note\":null,\"tags\":[],\"token\":\"a\",\"items\":[{\"n\":1},{\"n\":2,\"gift\":true}]}"));
    Response otherValues =
        json(
            "{\"name\":\"Bob\",\"id\":1.0,\"note\":\"x\",\"tags\":[\"a\"],\"token\":\"b\",\"items\":[{\"n\":3,\"gift\":false},{\"n\":2,\"gift\":true}]}");

    assertThat(against(otherValues, check())).isEmpty();
    assertThat(against(otherValues, check().strict(true)))
        .containsExactly(
            "$.name was \"Ann\", is now \"Bob\"",
            "$.note was null, is now \"x\"",
            "$.tags had 0 items, has now 1",
            "$.items[0].n was 1, is now 3");
    assertThat(
            against(
                json(
                    "{\"id\":\"1\",\"note\":null,\"tags\":{},\"token\":\"a\",\"items\":[{\"n\":1,\"gift\":true,\"size\":2}]}"),
                check()))
        .containsExactly(
            "$.id was a number, is now a string",
            "$.name is gone",
            "$.tags was a list, is now an object",
            "$.items[*].size is new");
  }

  @Test
  void comparesXmlWhateverItsPrefixes() {
    record(
        Request.get("/a"),
        Response.ok(
            Body.text("<a xmlns='urn:a' id='1'><b>1</b><b>2</b><c>x</c><d/></a>", "text/xml")));
    Response otherValues =
        Response.ok(
            Body.text(
                "<p:a xmlns:p='urn:a' id='1'><p:d/><p:c>y</p:c><p:b>1</p:b></p:a>", "text/xml"));

    assertThat(against(otherValues, check())).isEmpty();
    assertThat(against(otherValues, check().strict(true)))
        .containsExactly(
            "/{urn:a}a/b had 2 items, has now 1", "/{urn:a}a/c was \"x\", is now \"y\"");
    assertThat(
            against(
                Response.ok(
                    Body.text("<a xmlns='urn:a'><b>1</b><c><x/></c><d/><e/></a>", "text/xml")),
                check()))
        .containsExactly(
            "/{urn:a}a/@id is gone",
            "/{urn:a}a/c was text, is now an element with parts",
            "/{urn:a}a/e is new");
  }

  @Test
  void comparesOtherBodiesOnlyIfStrict() {
    record(Request.get("/a"), answer("image/png", noise(10, 1)));

    assertThat(against(answer("image/png", noise(11, 1)), check())).isEmpty();
    assertThat(against(answer("image/png", noise(10, 1)), check().strict(true))).isEmpty();
    assertThat(against(answer("image/png", noise(11, 1)), check().strict(true)))
        .containsExactly("the body differs: it had 10 bytes, has now 11");
  }

  @Test
  void sendsOnlySafeMethodsUnlessToldOtherwise() {
    String envelope =
        "<e xmlns:a='http://www.w3.org/2005/08/addressing'><a:MessageID>1</a:MessageID></e>";
    record(post("/a", "text/xml", envelope).withHeader("SOAPAction", "\"Buy\""), json("{}"));

    DriftReport careful = check().build().run();
    assertThat(careful.results().get(0).isSkipped()).isTrue();
    assertThat(careful.hasDrift()).isFalse();
    assertThat(seen).isEmpty();

    assertThat(against(json("{}"), check().allMethods(true))).isEmpty();
    assertThat(seen.get(0).body().text()).isEqualTo(envelope);
    assertThat(seen.get(0).header("SOAPAction")).contains("\"Buy\"");
    assertThat(seen.get(0).header("Content-Type")).contains("text/xml");
  }

  @Test
  void fillsInTheCredentialsThatWereRedacted() {
    record(Request.get("/a?api_key=old&v=1").withHeader("Authorization", "Bearer old"), json("{}"));
    record(Request.get("/b"), json("{}"));
    assertThat(against(json("{}"), check()).get(0)).contains("api_key=REDACTED");
    assertThat(against(json("{}"), check().query("api_key", "k")).get(0))
        .contains("the header Authorization");
    seen.clear();

    assertThat(
            against(
                json("{}"), check().query("api_key", "k&y").header("Authorization", "Bearer new")))
        .isEmpty();
    assertThat(seen.get(0).url().target()).isEqualTo("/a?v=1&api_key=k%26y");
    assertThat(seen)
        .extracting(request -> request.header("Authorization").orElse("none"))
        .containsExactly("Bearer new", "none");
  }

  @Test
  void triesStubsWrittenByHandAndNamesThoseThatItCannot() throws IOException {
    stub(
        "a",
        "{'mappings':[{'request':{'method':'GET','urlPathTemplate':'/users/{id}','pathParameters':{'id':{'equalTo':'7'}},'queryParameters':{'q':{'equalTo':'a b'}}},'response':{'jsonBody':{'x':1}}},"
            + "{'request':{'urlPattern':'/users/.*'}}, {'name':'later <1>','scenarioName':'s','requiredScenarioState':'two'}, {'response':{'proxyBaseUrl':'http://a.test'}}]}");
    stub("b", "{'request':");
    List<String> progress = new ArrayList<>();

    // docs:start drift-check
    DriftReport report =
        DriftCheck.builder(folder, service.url())
            .header("Authorization", "Bearer test")
            .progress((result, done, total) -> progress.add(done + "/" + total + " " + result))
            .build()
            .run();
    report.writeJUnitXml(folder.resolve("reports/drift.xml"));
    // docs:end drift-check

    assertThat(seen)
        .extracting(request -> request.url().target())
        .containsExactly("/users/7?q=a%20b");
    assertThat(progress)
        .hasSize(5)
        .startsWith(
            "1/5 drifted GET /users/{id} (a.json)\n        $.x is gone",
            "2/5 skipped ANY /users/.* (a.json)\n        its URL is a pattern, /users/.*");
    assertThat(report.hasDrift()).isTrue();
    assertThat(report).hasToString("5 stubs: 0 in agreement, 1 drifted, 1 failed, 3 skipped");
    Document xml = Body.file(folder.resolve("reports/drift.xml")).xml();
    assertThat(
            Stream.of("tests", "failures", "errors", "skipped")
                .map(xml.getDocumentElement()::getAttribute))
        .containsExactly("5", "1", "1", "3");
    assertThat(xml.getElementsByTagName("failure").item(0).getTextContent())
        .isEqualTo("$.x is gone");
  }

  @Test
  void aServiceThatIsDownOrSilentFailsTheCheck() throws IOException {
    record(Request.get("/a"), Response.of(502));
    assertThat(
            DriftCheck.builder(folder, "http://127.0.0.1:" + RawSocket.freePort())
                .build()
                .run()
                .hasDrift())
        .isTrue();

    live = new CompletableFuture<>();
    assertThat(check().timeout(Duration.ofMillis(50)).build().run().results().get(0).details())
        .containsExactly("no whole answer within 50 ms");
  }

  @Test
  void refusesAWrongFolderOrTarget() {
    assertThatThrownBy(() -> check().build().run()).hasMessageContaining("mappings does not exist");
    assertThatThrownBy(() -> DriftCheck.builder(folder, "api.test"))
        .hasMessageContaining("must be a URL");
  }

  @Test
  void triesTheStubsThatAServerWouldLoad(@TempDir Path outside) throws IOException {
    stub("list", "[{'request': {'url': '/a'}}, {'request': {'url': '/b'}}]");
    Path hidden = Files.createDirectory(folder.resolve("mappings/.old"));
    Files.writeString(hidden.resolve("c.json"), "{'request': {'url': '/hidden'}}");
    Files.writeString(outside.resolve("d.json"), "{'request': {'url': '/outside'}}");
    Files.createSymbolicLink(folder.resolve("mappings/link"), outside);

    assertThat(check().build().run().results()).hasSize(2);
    assertThat(seen).extracting(request -> request.url().path()).containsExactly("/a", "/b");
  }

  @Test
  void namesItselfUnlessToldOtherwise() throws IOException {
    stub("a", "{'request': {'url': '/a'}}");
    check().build().run();
    check().header("user-agent", "mine").build().run();
    assertThat(seen)
        .extracting(request -> request.headers().all("User-Agent"))
        .containsExactly(List.of("understudy"), List.of("mine"));
  }

  @Test
  void progressIsReportedAfterEachStub() throws IOException {
    stub("a", "{'request': {'url': '/a'}, 'response': {'status': 200}}");
    stub("b", "{'request': {'url': '/b'}, 'response': {'status': 404}}");
    List<String> heard = new ArrayList<>();
    DriftCheck.Progress progress =
        (result, done, total) ->
            heard.add("%d/%d %s, %d sent".formatted(done, total, result.hasDrift(), seen.size()));
    check().progress(progress).build().run();
    assertThat(heard).containsExactly("1/2 false, 1 sent", "2/2 true, 2 sent");
  }
}

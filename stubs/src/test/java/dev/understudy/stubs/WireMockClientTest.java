package dev.understudy.stubs;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.equalTo;
import static com.github.tomakehurst.wiremock.client.WireMock.equalToJson;
import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.getRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.matchingJsonPath;
import static com.github.tomakehurst.wiremock.client.WireMock.moreThan;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.postRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.recordSpec;
import static com.github.tomakehurst.wiremock.client.WireMock.urlEqualTo;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.admin.model.ServeEventQuery;
import com.github.tomakehurst.wiremock.client.HttpAdminClient;
import com.github.tomakehurst.wiremock.client.VerificationException;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.common.ClientError;
import com.github.tomakehurst.wiremock.common.InvalidInputException;
import com.github.tomakehurst.wiremock.http.Fault;
import com.github.tomakehurst.wiremock.http.UniformDistribution;
import com.github.tomakehurst.wiremock.recording.NotRecordingException;
import com.github.tomakehurst.wiremock.recording.RecordingStatus;
import com.github.tomakehurst.wiremock.security.NotAuthorisedException;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import com.github.tomakehurst.wiremock.stubbing.StubImport;
import com.github.tomakehurst.wiremock.stubbing.StubMapping;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** WireMock's own Java client, unchanged, against our admin API. */
class WireMockClientTest {
  @TempDir Path root;
  private Served served;
  private WireMock wiremock;
  private HttpAdminClient admin;

  @BeforeEach
  void start() {
    served = new Served(Stubs.builder().root(root));
    admin = new HttpAdminClient("localhost", served.server.port());
    wiremock = new WireMock(admin);
  }

  @AfterEach
  void stop() {
    served.close();
  }

  @Test
  void itAddsListsEditsAndRemovesStubs() {
    StubMapping stub =
        wiremock.register(
            post(urlPathEqualTo("/a"))
                .withName("a")
                .withQueryParam("q", equalTo("1"))
                .withRequestBody(equalToJson("{\"a\": 1}"))
                .withMetadata(Map.of("team", "x"))
                .willReturn(okJson("{}").withHeader("X", "1", "2")));
    assertThat(served.post("/a?q=1", "{\"a\": 1.0}").headers().all("X")).containsExactly("1", "2");
    assertThat(wiremock.getStubMapping(stub.getId()).getItem().getRequest())
        .isEqualTo(stub.getRequest());
    assertThatThrownBy(() -> wiremock.register(stub)).isInstanceOf(ClientError.class);
    assertThat(wiremock.findAllStubsByMetadata(matchingJsonPath("$.team", equalTo("x"))))
        .hasSize(1);
    wiremock.editStubMapping(
        get("/b").withId(stub.getId()).withMetadata(Map.of("team", "y")).willReturn(ok("b")));
    assertThat(served.text("/b")).isEqualTo("b");
    StubMapping unused = wiremock.register(get("/unused").willReturn(ok()));
    assertThat(admin.findUnmatchedStubs().getMappings())
        .extracting(StubMapping::getId)
        .containsExactly(unused.getId());
    wiremock.removeStubMapping(get("/unused"));
    wiremock.removeStubsByMetadataPattern(matchingJsonPath("$.team", equalTo("x")));
    assertThat(wiremock.allStubMappings().getMappings())
        .extracting(StubMapping::getId)
        .containsExactly(stub.getId());
    wiremock.removeStubMapping(stub.getId());
    assertThat(served.stubs.size()).isZero();
    assertThatThrownBy(() -> wiremock.getStubMapping(stub.getId())).isInstanceOf(ClientError.class);
  }

  @Test
  void itImportsWithTheFirstStubWinningThenSavesAndResets() {
    UUID id = UUID.randomUUID();
    wiremock.register(get("/old").willReturn(ok()));
    wiremock.importStubMappings(
        StubImport.stubImport()
            .stub(get("/a").withId(id).willReturn(ok("first")))
            .stub(get("/a").willReturn(ok("second")))
            .deleteAllExistingStubsNotInImport()
            .build());
    wiremock.importStubMappings(
        StubImport.stubImport()
            .stub(get("/a").withId(id).willReturn(ok("ignored")))
            .ignoreExisting()
            .build());
    assertThat(served.text("/a") + served.get("/old").status()).isEqualTo("first404");
    wiremock.saveMappings();
    wiremock.register(get("/later").willReturn(ok()));
    wiremock.resetMappings();
    assertThat(served.stubs.size()).isEqualTo(2);
    assertThat(wiremock.getServeEvents()).isEmpty();
    wiremock.removeMappings();
    wiremock.resetToDefaultMappings();
    assertThat(served.stubs.size()).isZero();
  }

  @Test
  void itVerifiesAndReadsTheJournal() {
    StubMapping stub =
        wiremock.register(
            post(urlPathEqualTo("/a"))
                .withMetadata(Map.of("team", "x"))
                .willReturn(aResponse().withStatus(201).withBody("made")));
    served.post("/a?q=1", "héllo", "Cookie", "s=1", "X-Tag", "a", "X-Tag", "b");
    served.post("/ab", "");
    wiremock.verifyThat(
        1,
        postRequestedFor(urlEqualTo("/a?q=1"))
            .withRequestBody(equalTo("héllo"))
            .withCookie("s", equalTo("1")));
    wiremock.verifyThat(moreThan(1), WireMock.anyRequestedFor(WireMock.anyUrl()));
    assertThatThrownBy(() -> wiremock.verifyThat(postRequestedFor(urlEqualTo("/abc"))))
        .isInstanceOf(VerificationException.class)
        .hasMessageContaining("Most similar");
    assertThat(wiremock.find(postRequestedFor(urlPathEqualTo("/a"))))
        .singleElement()
        .satisfies(
            request -> {
              assertThat(request.getBodyAsString()).isEqualTo("héllo");
              assertThat(request.header("X-Tag").values()).containsExactly("a", "b");
              assertThat(request.queryParameter("q").firstValue()).isEqualTo("1");
            });
    List<ServeEvent> events = wiremock.getServeEvents();
    assertThat(events).extracting(ServeEvent::getWasMatched).containsExactly(false, true);
    assertThat(events.get(1).getStubMapping().getId()).isEqualTo(stub.getId());
    assertThat(admin.getServedStub(events.get(1).getId()).getItem().getResponse().getBodyAsString())
        .isEqualTo("made");
    assertThat(wiremock.getServeEvents(ServeEventQuery.ALL_UNMATCHED)).hasSize(1);
    assertThat(wiremock.getServeEvents(ServeEventQuery.forStubMapping(stub))).hasSize(1);
    assertThat(wiremock.findNearMissesForAllUnmatchedRequests())
        .singleElement()
        .asString()
        .contains("/ab");
    assertThat(
            wiremock
                .findTopNearMissesFor(wiremock.findAllUnmatchedRequests().get(0))
                .get(0)
                .getStubMapping()
                .getId())
        .isEqualTo(stub.getId());
    assertThat(wiremock.removeEventsByMetadata(matchingJsonPath("$.team"))).hasSize(1);
    wiremock.removeEvent(events.get(0).getId());
    served.get("/x");
    served.get("/y");
    assertThat(wiremock.removeEvents(getRequestedFor(urlEqualTo("/x")))).hasSize(1);
    assertThat(wiremock.getServeEvents()).hasSize(1);
    wiremock.resetRequests();
    assertThat(wiremock.getServeEvents()).isEmpty();
  }

  @Test
  void itReadsTheEventOfAFault() throws Exception {
    wiremock.register(get("/f").willReturn(aResponse().withFault(Fault.EMPTY_RESPONSE)));
    served.raw("GET /f");
    assertThat(wiremock.getServeEvents().get(0).getResponse().getFault())
        .isEqualTo(Fault.EMPTY_RESPONSE);
  }

  @Test
  void itDrivesScenarios() {
    wiremock.register(
        get("/s")
            .inScenario("cart")
            .whenScenarioStateIs("Started")
            .willSetStateTo("full")
            .willReturn(ok("empty")));
    wiremock.register(
        get("/s").inScenario("cart").whenScenarioStateIs("full").willReturn(ok("full")));
    assertThat(served.text("/s")).isEqualTo("empty");
    assertThat(admin.getAllScenarios().getScenarios())
        .singleElement()
        .satisfies(
            scenario -> {
              assertThat(scenario.getState()).isEqualTo("full");
              assertThat(scenario.getPossibleStates()).containsExactlyInAnyOrder("Started", "full");
            });
    wiremock.resetScenarios();
    assertThat(served.text("/s")).isEqualTo("empty");
    wiremock.resetScenarioState("cart");
    assertThat(served.text("/s")).isEqualTo("empty");
    wiremock.resetScenarios();
    wiremock.setSingleScenarioState("cart", "full");
    assertThat(served.text("/s")).isEqualTo("full");
    assertThatThrownBy(() -> wiremock.setSingleScenarioState("cart", "ful"))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> wiremock.resetScenarioState("other")).isInstanceOf(ClientError.class);
  }

  @Test
  void itChangesSettings() {
    wiremock.setGlobalFixedDelayVariable(7);
    wiremock.setGlobalRandomDelayVariable(new UniformDistribution(1, 2));
    served.call("PATCH", "/__admin/settings/extended", "{'extended': {'a': 'b'}}");
    assertThat(admin.getGlobalSettings().getSettings())
        .satisfies(
            settings -> {
              assertThat(settings.getDelayDistribution()).isInstanceOf(UniformDistribution.class);
              assertThat(settings.getExtended()).containsEntry("a", "b");
            });
  }

  @Test
  void itRecordsAndTheRecordingReplaysWithTheServiceGone() throws Exception {
    assertThat(wiremock.getStubRecordingStatus().getStatus())
        .isEqualTo(RecordingStatus.NeverStarted);
    assertThatThrownBy(wiremock::stopStubRecording).isInstanceOf(NotRecordingException.class);
    try (StubServer real = StubServer.start()) {
      real.stubs()
          .on(Match.get("/poll"))
          .reply(Response.ok(Body.text("wait")), Response.ok(Body.text("done")));
      wiremock.startStubRecording(
          recordSpec()
              .forTarget(real.url())
              .onlyRequestsMatching(getRequestedFor(urlPathEqualTo("/poll")))
              .extractTextBodiesOver(2));
      assertThat(wiremock.getStubRecordingStatus().getStatus())
          .isEqualTo(RecordingStatus.Recording);
      Stream.of("/poll?api_key=hunter2", "/poll?api_key=hunter2", "/other").forEach(served::get);
      assertThat(wiremock.stopStubRecording().getStubMappings())
          .hasSize(2)
          .allMatch(stub -> stub.getResponse().specifiesBodyFile())
          .noneMatch(stub -> stub.toString().contains("hunter2"));
    }
    assertThat(wiremock.getStubRecordingStatus().getStatus()).isEqualTo(RecordingStatus.Stopped);
    try (Served later = new Served(Stubs.builder().root(root))) {
      assertThat(later.text("/poll?api_key=a") + later.text("/poll?api_key=a"))
          .isEqualTo("waitdone");
    }
  }

  @Test
  void itTakesASnapshotOfProxiedCalls() {
    try (StubServer real = StubServer.start()) {
      real.stubs().on(Match.any()).reply(200, Body.text("real"));
      wiremock.register(
          WireMock.any(WireMock.anyUrl()).willReturn(aResponse().proxiedFrom(real.url())));
      served.get("/a", "Accept", "text/plain");
      assertThat(
              wiremock.takeSnapshotRecording(
                  recordSpec().captureHeader("Accept").makeStubsPersistent(false)))
          .singleElement()
          .satisfies(stub -> assertThat(stub.getRequest().getHeaders()).containsKey("Accept"));
    }
    assertThat(served.text("/a", "Accept", "text/plain")).isEqualTo("real");
    assertThat(root).isEmptyDirectory();
  }

  @Test
  void itLogsInAndShutsTheServerDown() throws Exception {
    try (StubServer locked =
        StubServer.builder().adminCredentials("ops", "secret").start(Stubs.create())) {
      assertThatThrownBy(() -> new WireMock(locked.port()).shutdown())
          .isInstanceOf(NotAuthorisedException.class);
      WireMock.create().port(locked.port()).basicAuthenticator("ops", "secret").build().shutdown();
      locked.stopped().get(20, TimeUnit.SECONDS);
    }
  }
}

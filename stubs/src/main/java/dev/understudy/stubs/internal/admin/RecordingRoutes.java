package dev.understudy.stubs.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Response;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalSearch;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.record.InlineStubRecorder;
import dev.understudy.stubs.internal.record.RecordingSession;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes stubs from the journal's forwarded calls: all, or those between start and stop. */
final class RecordingRoutes {
  /** A recording under way; {@code earlier} holds the ids of the calls from before it. */
  private record Session(
      DefinitionNode spec,
      @Nullable String proxyId,
      Set<String> earlier,
      long droppedEarlier,
      long clearings) {}

  private final StubRuntime engine;
  private final SecretNames secrets;
  private @Nullable Session session;
  private boolean everStarted;

  RecordingRoutes(StubRuntime engine, SecretNames secrets) {
    this.engine = engine;
    this.secrets = secrets;
  }

  void addTo(AdminRouteTable routes) {
    routes.act("POST", "/recordings/start", call -> start(spec(call)));
    routes.add("POST", "/recordings/stop", call -> stop());
    routes.add(
        "GET", "/recordings/status", call -> AdminResponses.ok(Json.object("status", status())));
    routes.add(
        "POST",
        "/recordings/snapshot",
        call -> snapshot(spec(call), engine.history().since(0).entries()));
  }

  /** Reads a specification and does a dry run, so that mistakes show before recording. */
  private DefinitionNode spec(AdminRequest call) {
    if (!engine.journal().isOn()) {
      throw new AdminException(
          409, 409, "Recording through the admin API needs the journal, which is off");
    }
    DefinitionNode spec =
        call.body()
            .allowOnly(
                "targetBaseUrl",
                "filters",
                "captureHeaders",
                "requestBodyPattern",
                "requestBodyPatternFactory",
                "extractBodyCriteria",
                "outputFormat",
                "persist",
                "repeatsAsScenarios",
                "transformers",
                "transformerParameters");
    snapshot(spec, List.of()).close();
    return spec;
  }

  private synchronized String status() {
    return isRecording() ? "Recording" : everStarted ? "Stopped" : "NeverStarted";
  }

  /** Whatever removes the proxy stub, such as a reset, ends the recording. */
  private synchronized boolean isRecording() {
    String proxyId = session == null ? null : session.proxyId();
    return proxyId == null ? session != null : engine.catalog().get(proxyId) != null;
  }

  private synchronized void start(DefinitionNode spec) {
    if (isRecording()) {
      return;
    }
    CallHistory.Page before = engine.history().since(0);
    String target = spec.get("targetBaseUrl").text("");
    Map<String, Object> definition =
        Json.object("name", "Recording", "response", Json.object("proxyBaseUrl", target));
    String proxyId =
        target.isEmpty() ? null : engine.editor().create(DefinitionNode.of(definition), null).id();
    engine.journal().keepWholeBodies(true);
    session =
        new Session(
            spec,
            proxyId,
            before.entries().stream().map(JournalEntry::id).collect(Collectors.toSet()),
            before.losses().count(),
            engine.clearings());
    everStarted = true;
  }

  private synchronized Response stop() {
    Session ended = session;
    if (ended == null) {
      throw new AdminException(400, AdminException.NOT_RECORDING, "No recording is under way");
    }
    Mapping proxy = ended.proxyId() == null ? null : engine.catalog().get(ended.proxyId());
    engine.editor().change(List.of(), proxy == null ? List.of() : List.of(proxy));
    CallHistory.Page page = engine.history().since(0);
    Response stubs =
        snapshot(
            ended.spec(),
            page.entries().stream()
                .filter(entry -> !ended.earlier().contains(entry.id()))
                .toList());
    session = null;
    engine.journal().keepWholeBodies(false);
    long callsBefore =
        engine.clearings() == ended.clearings()
            ? ended.droppedEarlier() + ended.earlier().size()
            : 0;
    long lost = page.losses().count() - callsBefore;
    return lost > 0
        ? warn(stubs, "The recording is incomplete: " + JournalSearch.dropped(lost))
        : stubs;
  }

  private Response warn(Response response, String warning) {
    engine.report(warning);
    return response.withAddedHeader("Understudy-Warning", warning);
  }

  private Response snapshot(DefinitionNode spec, List<JournalEntry> entries) {
    boolean persist = spec.get("persist").bool(true);
    boolean idsOnly = spec.get("outputFormat").text("full").equalsIgnoreCase("ids");
    long textLimit = size(spec.get("extractBodyCriteria").get("textSizeThreshold"));
    long binaryLimit = size(spec.get("extractBodyCriteria").get("binarySizeThreshold"));
    List<JournalEntry> chosen = entries.stream().filter(filter(spec.get("filters"))).toList();
    List<JournalEntry> wanted = chosen.stream().filter(entry -> !isUpgrade(entry)).toList();
    List<InlineStubRecorder.Call> calls =
        wanted.stream()
            .filter(JournalEntry::isWhole)
            .map(
                entry ->
                    new InlineStubRecorder.Call(
                        entry.request().withAttribute(RecordingSession.SENT_AT, entry.startedAt()),
                        entry.response().orElseThrow()))
            .toList();
    List<Mapping> stubs = new ArrayList<>();
    // A persistent stub is in memory twice: as it was added, and as it is read from its file.
    long room = engine.limits().get(Limit.BUFFERED_TOTAL) / (persist ? 2 : 1);
    List<String> headers = List.copyOf(spec.get("captureHeaders").map().keySet());
    boolean scenarios = spec.get("repeatsAsScenarios").bool(true);
    InlineStubRecorder.Result drafted =
        InlineStubRecorder.of(calls, secrets, scenarios, headers, room);
    List<Map<String, Object>> drafts = drafted.stubs();
    // The stubs keep their relative order, but must win over the proxying stub.
    int priorityShift =
        drafts.stream().mapToInt(RecordingRoutes::priority).max().orElse(0)
            - MappingCompiler.DEFAULT_PRIORITY;
    for (Map<String, Object> stub : drafts) {
      String id = UUID.randomUUID().toString();
      Map<String, Object> response =
          new LinkedHashMap<>(DefinitionNode.of(stub).get("response").map());
      response.putAll(
          Json.object(
              "transformers",
              spec.get("transformers").value(),
              "transformerParameters",
              spec.get("transformerParameters").value()));
      extract(id, response, textLimit, binaryLimit);
      Map<String, Object> json = new LinkedHashMap<>(stub);
      json.putAll(
          Json.object(
              "priority",
              priority(stub) - priorityShift,
              "response",
              response,
              "persistent",
              persist ? true : null));
      stubs.add(engine.editor().compile(DefinitionNode.of(json), id, null));
    }
    engine.editor().add(stubs);
    Response made =
        idsOnly
            ? AdminResponses.list("ids", stubs, Mapping::id, Map.of())
            : AdminResponses.list("mappings", stubs, Mapping::toJson, Map.of());
    if (drafted.withoutRoom() > 0) {
      made =
          warn(
              made,
              "The last "
                  + drafted.withoutRoom()
                  + " of the calls were not recorded, because their stubs would pass the buffered-total limit; raise it or -Xmx, or use 'understudy record'");
    }
    if (chosen.size() > wanted.size()) {
      made =
          warn(
              made,
              (chosen.size() - wanted.size())
                  + " of the calls were not recorded, because they are WebSockets; use 'understudy record'");
    }
    int left = wanted.size() - calls.size();
    return left == 0
        ? made
        : warn(
            made,
            left
                + " of the calls were not recorded, because they are unfinished or the journal kept only the start of a body; 'understudy record' has no such bound");
  }

  private static boolean isUpgrade(JournalEntry entry) {
    JournalEntry.Answer answer = entry.answer();
    return answer != null && answer.head().status() == 101;
  }

  private static int priority(Map<String, Object> stub) {
    return DefinitionNode.of(stub).get("priority").integer(MappingCompiler.DEFAULT_PRIORITY);
  }

  private Predicate<JournalEntry> filter(DefinitionNode filters) {
    Map<String, Object> request = new LinkedHashMap<>(filters.map());
    request.keySet().removeAll(Set.of("ids", "allowNonProxied"));
    RequestPattern pattern = RequestPattern.compile(DefinitionNode.of(request), engine.limits());
    Set<String> ids =
        filters.get("ids").items().stream().map(DefinitionNode::text).collect(Collectors.toSet());
    Set<String> kinds =
        filters.get("allowNonProxied").bool(false)
            ? Set.of("forwarded", "recorded", "stubbed", "missed")
            : Set.of("forwarded", "recorded");
    return entry ->
        kinds.contains(entry.outcome().kind())
            && (!filters.has("ids") || ids.contains(entry.id()))
            && pattern.matches(entry.view(engine.limits()));
  }

  /** Moves a body that is over its threshold to a file. */
  private void extract(String id, Map<String, Object> response, long textLimit, long binaryLimit) {
    DefinitionNode given = DefinitionNode.of(response);
    boolean binary = given.has("base64Body");
    byte[] bytes =
        binary
            ? Base64.getDecoder().decode(given.get("base64Body").text())
            : given.get("body").text("").getBytes(UTF_8);
    if (bytes.length > (binary ? binaryLimit : textLimit)) {
      String name = "body-" + id + (binary ? ".bin" : ".txt");
      engine.sink().commit(name, Body.wrap(bytes));
      response.keySet().removeAll(Set.of("body", "base64Body"));
      response.put("bodyFileName", name);
    }
  }

  private static long size(DefinitionNode size) {
    if (!size.isPresent()) {
      return Long.MAX_VALUE;
    }
    Matcher parts =
        Pattern.compile("(\\d+(?:\\.\\d+)?)\\s*([kmg]?)b?")
            .matcher(size.text().strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw size.problem("expected a size such as 2048 or '10 kb'");
    }
    return (long)
        (Double.parseDouble(parts.group(1))
            * Math.pow(1024, List.of("", "k", "m", "g").indexOf(parts.group(2))));
  }
}

package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.gzip;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpDates;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.ValueTable;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which values of a recorded request may change, and what comes back for them. */
class ChangingValuesTest extends ValueRig {
  private static final String FORM = "application/x-www-form-urlencoded";

  static Stream<Function<String, Request>> places() {
    return Stream.of(
        id -> Request.of("PUT", "/orders/" + id),
        id -> Request.of("PUT", "/files/report-" + id + ".csv"),
        id -> Request.of("POST", "/orders?ref=" + id),
        id -> get("/orders").withHeader("X-Request-Id", id),
        id -> post("/orders", FORM, "item=tea&ref=" + id + "&password=pw" + id.hashCode()),
        id -> write("/orders", "{'lines':[{'n':1},{'ref':'%s','note':'grün'}]}", id),
        id -> write("/graphql", "{'query':'mutation { add(ref: \\'%s\\') }'}", id),
        id ->
            post("/orders", "text/xml", "<a:o xmlns:a='urn:a'><a:l/><a:l ref='" + id + "'/></a:o>"),
        id -> post("/orders", "text/xml", "<o>\n <ref>urn:uuid:" + id + "</ref>\n</o>"),
        id -> post("/orders", "text/plain", "first line\norder,ref=" + id + " count=1\n"),
        id -> post("/orders", "application/x-ndjson", q("{'a':1}\n{'ref':'%s'}\n", id)),
        id ->
            Request.post(
                "/orders",
                Body.multipart(
                    Multipart.of(
                        "multipart/form-data",
                        List.of(
                            Part.field("ref", id),
                            Part.file(
                                "scan",
                                id + ".png",
                                Body.bytes(RecordingStudio.noise(3000, 1))))))));
  }

  @ParameterizedTest
  @MethodSource("places")
  void aNewIdComesBackFromAnyPlace(Function<String, Request> request) {
    record(request.apply(A), json(q("{'ref':'%s'}", A)).withHeader("Location", "/orders/" + A));

    Response answer = replay(request.apply(X));

    assertThat(answer.body().text()).isEqualTo(q("{'ref':'%s'}", X));
    assertThat(answer.header("Location")).contains("/orders/" + X);
    assertThat(text(request.apply(A))).isEqualTo(q("{'ref':'%s'}", A));
  }

  static Stream<Function<Instant, String>> spellings() {
    return Stream.of(
        Instant::toString,
        at -> at.atOffset(ZoneOffset.ofHours(2)).toString(),
        at -> LocalDateTime.ofInstant(at, ZoneOffset.ofHours(-5)).toString().replace('T', ' '),
        at ->
            DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss'Z'").format(at.atOffset(ZoneOffset.UTC)),
        HttpDates::format,
        at -> DateTimeFormatter.RFC_1123_DATE_TIME.format(at.atOffset(ZoneOffset.ofHours(1))),
        at -> LocalDate.ofInstant(at, ZoneOffset.UTC).toString(),
        at -> "" + at.getEpochSecond(),
        at -> at.getEpochSecond() + ".25",
        at -> "" + at.toEpochMilli(),
        at -> at.toEpochMilli() + "000",
        at -> at.toEpochMilli() + "000000");
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void aTimeKeepsItsDistanceFromTheClock(Function<Instant, String> spelling) {
    Function<Instant, Request> since =
        at -> get("/log?since=" + PercentEncoding.encode(spelling.apply(at)));
    Duration day = Duration.ofDays(1);
    record(since.apply(THEN), q("{'since':'%s'}", spelling.apply(THEN)));
    record(since.apply(THEN.minus(day)), "[1]");

    assertThat(text(since.apply(LATER.minus(day)))).isEqualTo("[1]");
    assertThat(text(since.apply(LATER.minusSeconds(3))))
        .isEqualTo(q("{'since':'%s'}", spelling.apply(LATER.minusSeconds(3))));
    miss(since.apply(LATER.minus(Duration.ofDays(3))));
  }

  @Test
  void anotherQuestionMisses() {
    record(write("/pay", "{'key':'%s','amount':5}", A), "{}");
    record(get("/users/" + B), "{}");
    record(get("/rates?on=2019-03-01T00:00:00Z"), "{}");
    record(get("/towns?state=TX&client_id=shop"), "{}");
    record(get("/status?requestId=" + B), "{}");
    record(write("/graphql", "{'query':'query U { u }','variables':{'id':'%s'}}", Y), "{}");

    assertThat(miss(write("/pay", "{'key':'%s','amount':6}", X))).doesNotContain("try:");
    miss(write("/pay", "{'key':'no-such-key','amount':5}"));
    miss(write("/pay", "{'key':'%s','amount':5,'more':1}", X));
    miss(get("/users/" + X));
    miss(get("/rates?on=2019-03-02T00:00:00Z"));
    assertThat(miss(get("/towns?state=CA&client_id=shop"))).doesNotContain("try:");
    miss(get("/status?requestId=" + X));
    miss(write("/graphql", "{'query':'query U { u }','variables':{'id':'%s'}}", X));
  }

  @Test
  void aFixedTimeAtARoundDistanceDoesNotAnswerForItsNeighbours() {
    Duration ago = Duration.ofDays(200);
    record(get("/rates?on=" + THEN.minus(ago)), "{}");

    text(get("/rates?on=" + LATER.minus(ago)));
    miss(get("/rates?on=" + LATER.minus(ago.plusDays(1))));
    miss(get("/rates?on=" + LATER.minus(ago.plusMinutes(10))));
  }

  @Test
  void malformedBodiesAreRecordedAndMatchThemselves() {
    String[] pieces = {
      "{",
      "}",
      "[",
      "]",
      "\"",
      "\\",
      ",",
      ":",
      "<",
      ">",
      "</",
      "/>",
      "<a b='",
      "<![CDATA[",
      "<!--",
      "&#x",
      "&",
      "=",
      "%",
      "\n",
      "data:",
      " ",
      "é",
      "1",
      THEN.toString()
    };
    Random random = new Random(7);
    List<Request> requests = new ArrayList<>();
    for (int i = 0; i < 150; i++) {
      String noise =
          random.ints(12, 0, pieces.length).mapToObj(n -> pieces[n]).collect(Collectors.joining());
      requests.add(post("/any/" + i + "?_=1772619072345", i % 3 == 0 ? FORM : "text/plain", noise));
      record(requests.get(i), Response.ok(Body.text(noise + " 1772619072345")));
    }

    for (Request request : requests) {
      assertThat(text(request.withUrl(request.url().withQuery("_=7"))))
          .isEqualTo(request.body().text() + " 7");
    }
  }

  @Test
  void whatTheServiceGaveStaysExact() {
    record(get("/cart"), q("{'next':'/carts/%s','at':'%s'}", A, THEN));
    record(Request.of("DELETE", "/carts/" + A), "{}");
    record(get("/changes?after=" + THEN), "[]");

    miss(Request.of("DELETE", "/carts/" + X));
    miss(get("/changes?after=" + LATER));
    assertThat(text(get("/changes?after=" + THEN))).isEqualTo("[]");
  }

  @Test
  void thePresentSecondIsATimeThoughAnAnswerHeldItToo() {
    record(get("/job"), q("{'created':%d}", THEN.getEpochSecond()));
    record(get("/metrics?to=" + THEN.getEpochSecond()), "[]");

    assertThat(text(get("/metrics?to=" + LATER.getEpochSecond()))).isEqualTo("[]");
    assertThat(text(get("/metrics?to=" + THEN.getEpochSecond()))).isEqualTo("[]");
  }

  @Test
  void aSignatureInAReadVariesOnlyBesideSomethingThatChanges() {
    record(get("/tx?signature=" + A), "[1]");
    record(get("/account?timestamp=" + THEN.toEpochMilli() + "&signature=" + B), "[2]");

    miss(get("/tx?signature=" + X));
    assertThat(text(get("/account?timestamp=" + LATER.toEpochMilli() + "&signature=" + Y)))
        .isEqualTo("[2]");
  }

  @Test
  void aGuessIsNotMadeWhileThereIsSomebodyToAsk() {
    record(write("/orders", "{'id':'%s'}", A), "[1]");
    record(get("/news?_=1772619072345"), "[2]");
    Handler target = request -> completedFuture(json("[0]"));

    serveWith(builder -> builder.fallback(target));
    assertThat(text(write("/orders", "{'id':'%s'}", X))).isEqualTo("[0]");
    assertThat(text(get("/news?_=1804159393345"))).isEqualTo("[2]");

    serveWith(builder -> builder.fallback(target).adaptBeforeFallback());
    assertThat(text(write("/orders", "{'id':'%s'}", X))).isEqualTo("[1]");
  }

  @Test
  void aCatchAllComesAfterWhatIsCertainAndBeforeAGuess() throws IOException {
    record(write("/orders", "{'id':'%s'}", A), "[1]");
    record(get("/news?_=1772619072345"), "[2]");
    Files.writeString(
        folder.resolve("mappings/all.json"), q("{'priority':10,'response':{'body':'all'}}"));

    assertThat(text(get("/news?_=1804159393345"))).isEqualTo("[2]");
    assertThat(text(write("/orders", "{'id':'%s'}", X))).isEqualTo("all");
    assertThat(text(write("/orders", "{'id':'%s'}", A))).isEqualTo("[1]");
  }

  @Test
  void aSocketIoPollMatchesWithANewStampAndAnotherSecret() {
    record(Request.post("/s/?EIO=4&t=abcdefgh", Body.text("40{\"token\":\"first\"}")), "ok");

    assertThat(text(Request.post("/s/?EIO=4&t=ijklmnop", Body.text("40{\"token\":\"b\"}"))))
        .isEqualTo("ok");
  }

  @Test
  void anRpcIdChangesInItsOwnFieldOnly() {
    String batch =
        "[{'jsonrpc':'2.0','id':%s,'method':'a'},{'jsonrpc':'2.0','id':%s,'method':'b'}]";
    String results = "[{'id':%s,'result':{'id':1}},{'id':%s,'result':2}]";
    record(write("/rpc", batch, 1, 2), q(results, 2, 1));

    assertThat(text(write("/rpc", batch, 2, 3))).isEqualTo(q(results, 3, 2));
    assertThat(text(write("/rpc", batch, "\"x\"", 1))).isEqualTo(q(results, 1, "\"x\""));
  }

  @Test
  void eventsGetTheNewIdToo() {
    String call = "{'jsonrpc':'2.0','id':%s,'method':'run'}";
    String events = "data: {'params':{'id':1}}\n\nevent: message\ndata: {'id':%s,'result':1}\n\n";
    record(write("/mcp", call, 1), Response.ok(Body.text(q(events, 1), "text/event-stream")));

    assertThat(text(write("/mcp", call, 4711))).isEqualTo(q(events, 4711));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n\n", "\r\n\r\n", "\r\r"})
  void anEventWithANewValueDoesNotWaitForTheNext(String end) throws IOException {
    Body events = Body.text("data: " + A + end + "data: done" + end, "text/event-stream");
    record(Request.of("PUT", "/runs/" + A), Response.ok(events));
    try (Stream<Path> mappings = Files.list(folder.resolve("mappings"))) {
      Path file = mappings.findFirst().orElseThrow();
      Files.writeString(
          file,
          Files.readString(file).replaceFirst("(?s)(?<head>.*\"at\" ?: )\\d+", "${head}3600000"));
    }
    HandScheduler stopped = new HandScheduler();
    try (Served served =
            new Served(
                Stubs.builder().root(folder).watch(false).timedEvents(true).scheduler(stopped));
        RawSocket caller = RawSocket.connect(served.server.port())) {
      caller.send("PUT /runs/" + X + " HTTP/1.1\r\nHost: h\r\nContent-Length: 0\r\n\r\n");
      assertThat(caller.readUntil("data: " + X)).doesNotContain("done");
    }
  }

  @Test
  void aNewValueIsSpelledForEachPlaceInLaterAnswers() {
    String authorize = "/authorize?response_type=code&client_id=shop&state=";
    record(get(authorize + "recorded1state"), "{}");
    record(
        get("/back"),
        Response.redirect(302, "/cb?state=recorded1state").withHeader("X-State", "recorded1state"));
    record(
        get("/json"),
        q("{'s':'recorded1state','url':'/cb?state=recorded1state','other':'recorded1states'}"));
    record(
        get("/page"),
        Response.ok(Body.html("<input value=\"recorded1state\"><p>Is recorded1state</p>")));

    text(get(authorize + PercentEncoding.encode("a\"<b>&\r\nc")));

    Response back = replay(get("/back"));
    assertThat(back.header("Location")).contains("/cb?state=a%22%3Cb%3E%26%0D%0Ac");
    assertThat(back.header("X-State")).contains("a\"<b>&%0D%0Ac");
    assertThat(text(get("/json")))
        .isEqualTo(
            "{\"s\":\"a\\\"<b>&\\r\\nc\",\"url\":\"/cb?state=a%22%3Cb%3E%26%0D%0Ac\",\"other\":\"recorded1states\"}");
    assertThat(text(get("/page")))
        .isEqualTo(
            "<input value=\"a&quot;&lt;b&gt;&amp;\r\nc\"><p>Is a&quot;&lt;b&gt;&amp;\r\nc</p>");
  }

  @Test
  void laterCallsUseTheNewValueUntilANewerOneOrAReset() {
    record(write("/orders", "{'id':'%s'}", A), "{}");
    record(get("/orders/" + A), q("{'id':'%s'}", A));
    record(get("/orders"), q("['%s']", A));

    text(write("/orders", "{'id':'%s'}", X));
    assertThat(text(get("/orders"))).contains(X);
    text(write("/orders", "{'id':'%s'}", Y));
    assertThat(text(get("/orders"))).contains(Y);
    assertThat(text(get("/orders/" + X))).contains(X);
    assertThat(text(get("/orders/" + A))).contains(A);
    miss(get("/orders/" + B));

    stubs.reset();
    assertThat(text(get("/orders"))).contains(A);
    miss(get("/orders/" + X));
  }

  @Test
  void oneNewTimeStandsForTheTimesOfSeveralOrders() {
    String order = "{'id':'%s','n':%d,'at':'%s'}";
    Instant next = THEN.plusSeconds(1);
    record(write("/orders", order, A, 1, THEN), "{}");
    record(write("/orders", order, B, 2, next), "{}");
    record(get("/orders/" + A), q(order, A, 1, THEN));
    record(get("/orders/" + B), q(order, B, 2, next));

    text(write("/orders", order, X, 1, LATER));
    text(write("/orders", order, Y, 2, LATER));

    assertThat(text(get("/orders/" + X))).isEqualTo(q(order, X, 1, LATER));
    assertThat(text(get("/orders/" + Y))).isEqualTo(q(order, Y, 2, LATER));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\\n", "\\f", "\\\\", "\\u003e", "\\u00e9\\u0020"})
  void anIdIsFoundAfterAJsonEscape(String escape) {
    String note = "{'text':'order" + escape + "%s'}";
    record(write("/notes", note, A), q(note, A));

    assertThat(text(write("/notes", note, X))).isEqualTo(q(note, X));
  }

  @Test
  void concurrentCallersEachGetTheirOwnValue() {
    record(write("/orders", "{'id':'%s'}", A), q("{'id':'%s'}", A));
    record(get("/orders/" + A), q("{'found':'%s'}", A));
    serveWith(builder -> builder);
    try (StubServer server = StubServer.builder().port(0).start(stubs);
        Client client = Client.builder().baseUrl(server.url()).build()) {
      List<CompletableFuture<Void>> callers = new ArrayList<>();
      for (int i = 0; i < 50; i++) {
        UUID id = new UUID(i, i);
        callers.add(
            client
                .url("/orders")
                .post(Body.text(q("{'id':'%s'}", id), "application/json"))
                .thenCompose(
                    made -> {
                      assertThat(made.body().text()).isEqualTo(q("{'id':'%s'}", id));
                      return client.url("/orders/" + id).get();
                    })
                .thenAccept(
                    found -> assertThat(found.body().text()).isEqualTo(q("{'found':'%s'}", id))));
      }
      callers.forEach(CompletableFuture::join);
    }
  }

  @Test
  void theTableForgetsItsOldestValues() {
    record(Request.of("PUT", "/orders/" + A), "{}");
    record(get("/orders/" + A), "{}");
    serveWith(builder -> builder.journal(false));

    for (int i = 0; i <= ValueTable.MOST_ENTRIES; i++) {
      text(Request.of("PUT", "/orders/" + new UUID(i, i)));
    }

    miss(get("/orders/" + new UUID(0, 0)));
    text(get("/orders/" + new UUID(1, 1)));
  }

  @Test
  void compressedAndBigAnswersGetTheValueAndLoseTheirChecksum() throws IOException {
    String filler = "filler ".repeat(200_000);
    Function<String, Request> zipped =
        id -> write("/zip", "{'id':'%s'}", id).withHeader("Accept-Encoding", "gzip");
    record(
        zipped.apply(A),
        RecordingStudio.answer("text/plain", gzip(A.getBytes(UTF_8)))
            .withHeader("Content-Encoding", "gzip")
            .withHeader("Content-MD5", "AAAA"));
    record(
        write("/big", "{'id':'%s'}", B), Response.ok(Body.text((B + " " + filler).repeat(2) + B)));

    Response changed = replay(zipped.apply(X));
    assertThat(changed.body().text()).isEqualTo(X);
    assertThat(changed.header("Content-MD5")).isEmpty();
    assertThat(replay(zipped.apply(A)).header("Content-Encoding")).contains("gzip");
    assertThat(text(write("/big", "{'id':'%s'}", Y)).equals((Y + " " + filler).repeat(2) + Y))
        .isTrue();
  }

  @Test
  void theOutcomeNamesTheValues() {
    record(write("/orders", "{'id':'%s','at':'%s'}", A, THEN), "{}");
    record(get("/orders"), q("['%s']", A));

    text(write("/orders", "{'id':'%s','at':'%s'}", A, THEN));
    text(write("/orders", "{'id':'%s','at':'%s'}", X, LATER));
    text(get("/orders"));

    assertThat(stubs.exchanges().stream().map(exchange -> exchange.outcome().toString()))
        .containsExactly(
            "stubbed (POST /orders)",
            "stubbed (POST /orders; new values: id, at)",
            "stubbed (GET /orders; new values: id)");
  }

  @Test
  void parametersOfDifferentNamesMatchInAnyOrder() throws IOException {
    record(get("/seeds?tag=a&kind=pea&tag=b&api_key=k3y"), "[1]");
    record(get("/seeds?api_key=k3y&tag=a&kind=pea&tag=b"), "[1]");
    record(post("/seeds", FORM, "a=1&b=x+y"), "[2]");

    assertThat(files()).hasSize(2);
    assertThat(text(get("/seeds?tag=a&api_key=other&tag=b&kind=pea"))).isEqualTo("[1]");
    assertThat(text(post("/seeds", FORM, "b=x+y&a=1"))).isEqualTo("[2]");
    miss(get("/seeds?kind=pea&tag=b&tag=a&api_key=k3y"));
    miss(get("/seeds?kind=pea&tag=a&tag=b&api_key=k3y&page=2"));
  }

  @Test
  void aNewerUserAgentMatchesUnderVary() {
    Function<String, Request> news = agent -> get("/news").withHeader("User-Agent", agent);
    record(news.apply("shop/1.0 (Linux)"), json("[1]").withHeader("Vary", "User-Agent"));
    record(news.apply("phone/3 (Android 14)"), json("[2]").withHeader("Vary", "User-Agent"));
    record(news.apply("phone/4 (Android 14)"), json("[3]").withHeader("Vary", "User-Agent"));

    assertThat(text(news.apply("shop/1.10.2 (Linux)"))).isEqualTo("[1]");
    assertThat(text(news.apply("phone/4 (Android 14)"))).isEqualTo("[3]");
    assertThat(text(news.apply("phone/3 (Android 14)"))).isEqualTo("[2]");
    miss(news.apply("robot/1.0"));
  }

  @Test
  void xmlSiblingsInAnotherOrderAreAnotherCall() {
    record(post("/moves", "text/xml", "<m><lift/><turn/></m>"), "[1]");
    record(post("/moves", "text/xml", "<m><turn/><lift/></m>"), "[2]");

    for (boolean exact : new boolean[] {false, true}) {
      serveWith(builder -> builder.exact(exact));
      assertThat(text(post("/moves", "text/xml", "<m><turn/><lift/></m>"))).isEqualTo("[2]");
      assertThat(text(post("/moves", "text/xml", "<m> <lift/> <turn></turn></m>")))
          .isEqualTo("[1]");
    }
  }

  @Test
  void oddUrlsMatchTheirOwnStubs() {
    record(get("/pots?"), "[1]");
    record(get("/pots?f%5Bsize%5D=%7B1%7C2%7D"), "[2]");
    record(get("/a|b"), "[3]");
    record(get("/off?by=10%25&code=%2541"), "[4]");

    assertThat(text(get("/pots?"))).isEqualTo("[1]");
    assertThat(text(get("/pots?f[size]={1|2}"))).isEqualTo("[2]");
    assertThat(text(get("/a%7cb"))).isEqualTo("[3]");
    assertThat(text(get("/off?by=10%&code=%2541"))).isEqualTo("[4]");
    assertThat(replay(get("/off?by=10%&code=%41")).status()).isEqualTo(404);
  }

  @Test
  void multipartWithinMultipartMatchesWithNewBoundaries() {
    BiFunction<String, Integer, Request> batch =
        (text, seed) -> {
          Body inner =
              Body.multipart(
                  Multipart.of(
                      "multipart/mixed",
                      List.of(
                          Part.of(Headers.of("Content-Type", "text/plain"), Body.text(text)),
                          Part.of(Headers.empty(), Body.bytes(RecordingStudio.noise(500, seed))))));
          return Request.post(
              "/batch",
              Body.multipart(
                  Multipart.of(
                      "multipart/form-data",
                      List.of(Part.field("a", "1"), Part.field("files", inner)))));
        };
    Request recorded = batch.apply("one", 1);
    record(recorded, "[1]");

    assertThat(text(recorded)).isEqualTo("[1]");
    assertThat(text(batch.apply("one", 1))).isEqualTo("[1]");
    miss(batch.apply("two", 1));
    miss(batch.apply("one", 2));
  }

  @Test
  void exactTurnsItOffOnEitherSide() {
    record(get("/news?_=1772619072345"), "{}");
    recordWith(builder -> builder.exact(true));
    record(get("/more?_=1772619072345"), "{}");

    miss(get("/more?_=1804159393345"));
    serveWith(builder -> builder.exact(true));
    assertThat(miss(get("/news?_=1804159393345"))).doesNotContain("try:");
    text(get("/news?_=1772619072345"));
  }

  @Test
  void oneOfManyRecordingsOnAPathIsFoundByItsHash() {
    serveWith(builder -> builder);
    String stub =
        "{'request':{'method':'POST','url':'/orders','bodyPatterns':[{'equalToJson':{'id':'%s','item':%d}}]},'response':{'body':'%d'},"
            + "'metadata':{'understudy':{'version':2,'values':[{'at':'$.id','kind':'random','value':'%s'}]}}}";
    stubs.add(
        IntStream.range(0, 1000)
            .mapToObj(i -> q(stub, new UUID(i, i), i, i, new UUID(i, i)))
            .collect(Collectors.joining(",", "[", "]")));
    Request request = write("/orders", "{'item':617,'id':'%s'}", X);
    RequestView view = RequestView.of(request, Limits.defaults());
    MessageFields fields = MessageFields.of(view);

    assertThat(text(request)).isEqualTo("617");
    assertThat(stubs.engine.catalog().unhashedCandidates(view)).isEmpty();
    assertThat(stubs.engine.catalog().recordings().find(view, () -> fields))
        .singleElement()
        .satisfies(url -> assertThat(url.mergeInto(new Mapping[0], fields)).hasSize(1));
  }

  @Test
  void anEditedMatcherCounts() throws IOException {
    record(write("/orders", "{'id':'%s','item':'tea'}", A), "{}");
    Path file = folder.resolve(files().get(0));
    Files.writeString(file, Files.readString(file).replace("tea", "jam"));

    text(write("/orders", "{'id':'%s','item':'jam'}", X));
    miss(write("/orders", "{'id':'%s','item':'tea'}", X));
  }
}

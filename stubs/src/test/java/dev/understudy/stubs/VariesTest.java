package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.post;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Values that the user names, and the advice to name them. */
class VariesTest extends ValueRig {
  private record Named(String name, Function<String, Request> request) {}

  static Stream<Named> named() {
    Function<String, Request> json = run -> write("/jobs", "{'jobs':[{'run':'%s','size':1}]}", run);
    Function<String, Request> xml =
        run ->
            post(
                "/jobs",
                "text/xml",
                "<j:jobs xmlns:j='urn:j'><j:run by='" + run + "'>" + run + "</j:run></j:jobs>");
    return Stream.of(
        new Named("run", run -> get("/jobs?run=" + run + "&api_key=" + run.length())),
        new Named("run", run -> post("/jobs", "application/x-www-form-urlencoded", "run=" + run)),
        new Named("run", run -> post("/jobs", "text/plain", "size: 1\nrun: " + run)),
        new Named(
            "run",
            run ->
                Request.post(
                    "/jobs",
                    Body.multipart(
                        Multipart.of("multipart/form-data", List.of(Part.field("run", run)))))),
        new Named("prefer", run -> get("/jobs").withHeader("Prefer", run)),
        new Named("run", json),
        new Named("$.jobs[*].run", json),
        new Named("$['jobs'][0].run", json),
        new Named("$..run", json),
        new Named("/j:jobs/j:run", xml),
        new Named("//run", xml),
        new Named("/jobs/{run}/log", run -> get("/jobs/" + run + "/log")));
  }

  @ParameterizedTest
  @MethodSource("named")
  void aNameWorksWhenServing(Named named) {
    record(named.request().apply("monday-morning"), q("['monday-morning']"));
    miss(named.request().apply("friday"));

    serveWith(builder -> builder.varies(named.name()));
    assertThat(text(named.request().apply("friday"))).isEqualTo(q("['friday']"));
  }

  @ParameterizedTest
  @MethodSource("named")
  void aNameIsKeptWhenRecording(Named named) throws IOException {
    recordWith(builder -> builder.varies(named.name()));
    record(named.request().apply("monday-morning"), q("['monday-morning']"));
    record(named.request().apply("tuesday-evening"), q("['tuesday-evening']"));

    assertThat(files()).hasSize(1);
    assertThat(text(named.request().apply("friday"))).isEqualTo(q("['friday']"));
  }

  @Test
  void aShortValueChangesInItsOwnFieldOnly() {
    record(get("/jobs?run=1"), q("{'run':1,'count':1}"));
    record(get("/last"), q("{'run':1,'count':1}"));
    serveWith(builder -> builder.varies("run"));

    assertThat(text(get("/jobs?run=x%22"))).isEqualTo(q("{'run':'x\\'','count':1}"));
    assertThat(text(get("/jobs?run=7"))).isEqualTo(q("{'run':7,'count':1}"));
    assertThat(text(get("/last"))).isEqualTo(q("{'run':7,'count':1}"));
  }

  @Test
  void recordingsThatFitEquallyTakeTurnsAndAnExactOneWins() {
    record(get("/jobs?run=monday-1"), "[1]");
    record(get("/jobs?run=monday-2"), "[2]");
    serveWith(builder -> builder.varies("run"));

    assertThat(List.of(text(get("/jobs?run=friday-1")), text(get("/jobs?run=friday-2"))))
        .containsExactlyInAnyOrder("[1]", "[2]");
    assertThat(text(get("/jobs?run=monday-2"))).isEqualTo("[2]");
    assertThat(text(get("/jobs?run=monday-1"))).isEqualTo("[1]");
  }

  @Test
  void shortValuesInAPathTakeTurnsAndKeepTheirRecording() {
    List.of(1, 2, 3).forEach(n -> record(get("/day/10" + n), "[" + n + "]"));
    serveWith(builder -> builder.varies("/day/{id}"));

    List<String> answers =
        List.of(text(get("/day/501")), text(get("/day/502")), text(get("/day/503")));
    assertThat(answers).containsExactlyInAnyOrder("[1]", "[2]", "[3]");
    assertThat(text(get("/day/502"))).isEqualTo(answers.get(1));
  }

  @Test
  void aNamedDayStillPrefersTheRecordingAtItsDistance() {
    BiFunction<Instant, Integer, Request> daysBefore =
        (now, days) -> get("/day/" + LocalDate.ofInstant(now, ZoneOffset.UTC).minusDays(days));
    List.of(1, 2, 3).forEach(days -> record(daysBefore.apply(THEN, days), "[" + days + "]"));
    serveWith(builder -> builder.varies("/day/{id}"));

    assertThat(List.of(2, 3, 1))
        .extracting(days -> text(daysBefore.apply(LATER, days)))
        .containsExactly("[2]", "[3]", "[1]");
  }

  @Test
  void theFirstFormatAdaptsOnlyToNames() throws IOException {
    Files.createDirectories(folder.resolve("mappings"));
    Files.writeString(
        folder.resolve("mappings/old.json"),
        q(
            "{'request':{'method':'GET','url':'/news?page=1&_=1772619072345'},'response':{'body':'old'},'metadata':{'understudy':{'version':1}}}"));
    Files.writeString(
        folder.resolve("mappings/written.json"),
        q("{'request':{'method':'GET','url':'/own?_=1772619072345'},'response':{'body':'own'}}"));

    miss(get("/news?_=1772619072345&page=1"));
    assertThat(miss(get("/news?page=1&_=1804159393345"))).endsWith("try: --varies _\n");
    serveWith(builder -> builder.varies("_"));
    assertThat(text(get("/news?page=1&_=1804159393345"))).isEqualTo("old");
    miss(get("/own?_=1804159393345"));
  }

  @Test
  void adviceIsGivenOnceAndQuotedForAShell() {
    record(get("/users/" + A + "/cart?seq=1"), "{}");
    record(write("/find", "{'a':{'id':1},'b':[{'id':2}]}"), "{}");

    miss(get("/users/" + X + "/cart?seq=2"));
    String report = miss(get("/users/" + Y + "/cart?seq=3"));
    miss(write("/find", "{'a':{'id':1},'b':[{'id':3}]}"));

    assertThat(problems).hasSize(2);
    assertThat(problems.get(0)).endsWith("try: --varies seq --varies '/users/{id}/cart'");
    assertThat(report).contains(problems.get(0));
    assertThat(problems.get(1)).endsWith("try: --varies '$.b[*].id'");
  }

  @Test
  void anUnsupportedPathIsRefused() {
    assertThatThrownBy(() -> Stubs.builder().varies("$.a[?(@.b)]"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("without filters");
    assertThatThrownBy(() -> Recorder.builder(folder).varies("//a[@b='c']"))
        .hasMessageContaining("without filters");
    assertThatThrownBy(() -> Stubs.builder().varies(" ")).hasMessageContaining("empty");
  }

  @Test
  void malformedNotesAreReported() throws IOException {
    record(get("/news?_=1772619072345"), "{}");
    Path file = folder.resolve(files().get(0));
    Files.writeString(file, Files.readString(file).replace("cacheBuster", "whim"));

    serveWith(builder -> builder);
    assertThat(stubs.problems()).singleElement().asString().contains("kind");
  }
}

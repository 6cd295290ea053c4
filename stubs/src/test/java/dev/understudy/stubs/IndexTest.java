package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.store.StubEditor;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class IndexTest {
  private final Stubs stubs = Stubs.builder().journal(false).build();

  @AfterEach
  void stop() {
    stubs.close();
  }

  private Mapping[] candidates(Request request) {
    return stubs.engine.catalog().candidates(RequestView.of(request, Limits.defaults()));
  }

  private void narrows(IntFunction<Match> match, Request request) {
    List<Stub> added =
        IntStream.range(0, 3000)
            .mapToObj(i -> stubs.on(match.apply(i)).named("n" + i).reply(200))
            .toList();
    assertThat(Stream.of(candidates(request)).map(Mapping::label))
        .contains("n1234")
        .hasSizeLessThan(6);
    added.forEach(Stub::remove);
    assertThat(candidates(request)).isEmpty();
  }

  @Test
  void thousandsOfStubsLeaveAHandfulToTry() {
    narrows(i -> Match.get("/items/" + i), Request.get("/items/1234"));
    narrows(i -> Match.get("/items?id=" + i), Request.get("/items?id=1234"));
    narrows(
        i -> Match.get("/items").query("format", "json").query("id", "" + i),
        Request.get("/items?id=1234&format=json"));
    narrows(i -> Match.get("/users/{id}/list" + i), Request.get("/users/7/list1234"));
    narrows(i -> Match.pathMatching("GET", "/item-" + i + "-[a-z]+"), Request.get("/item-1234-x"));
    narrows(
        i -> Match.post("/soap").header("Content-Type", "text/xml").header("SOAPAction", "op" + i),
        Request.post("/soap", Body.text("", "text/xml")).withHeader("soapaction", "op1234"));
  }

  @Test
  void theIndexFindsJustWhatAScanWouldThroughAdditionsAndRemovals() {
    Random random = new Random(5);
    Function<List<String>, String> any = choices -> choices.get(random.nextInt(choices.size()));
    Supplier<String> path =
        () ->
            IntStream.rangeClosed(0, random.nextInt(3))
                .mapToObj(i -> "/" + any.apply(List.of("a", "ab", "b", "")))
                .collect(Collectors.joining())
                .replaceFirst("^/+", "/");
    List<Stub> added = new ArrayList<>();
    for (int round = 0; round < 1500; round++) {
      String method = any.apply(List.of("GET", "POST", "ANY"));
      Match match =
          switch (random.nextInt(5)) {
            case 0 -> Match.request(method, path.get());
            case 1 -> Match.request(method, path.get() + "?q=" + random.nextInt(2));
            case 2 ->
                Match.request(
                    method, path.get().replaceFirst(any.apply(List.of("ab", "a", "b")), "{v}"));
            case 3 ->
                Match.pathMatching(method, path.get() + any.apply(List.of(".*", "?", "|/b", "b*")));
            default -> Match.parse("{'urlPattern': '" + path.get() + ".*'}");
          };
      match = random.nextBoolean() ? match.header("H", "" + random.nextInt(2)) : match;
      added.add(
          stubs
              .on(random.nextInt(4) == 0 ? match.query("q", "1") : match)
              .priority(random.nextInt(3))
              .reply(200));
      if (added.size() > 150) {
        added.remove(random.nextInt(added.size())).remove();
      }
      Request request =
          Request.of(
                  any.apply(List.of("GET", "POST")),
                  path.get() + any.apply(List.of("", "?q=1", "?q=0&q=1&q=1")))
              .withHeaders(Headers.of("h", "" + random.nextInt(3), "H", "" + random.nextInt(3)));
      Predicate<Mapping> matches =
          stub -> stub.pattern().matches(RequestView.of(request, Limits.defaults()));
      assertThat(Stream.of(candidates(request)).filter(matches).toList())
          .isEqualTo(stubs.engine.catalog().sorted().stream().filter(matches).toList());
    }
  }

  @Test
  void aStubThatIsBeingReplacedIsNeverMissing() throws Exception {
    StubEditor editor = stubs.engine.editor();
    String id = UUID.randomUUID().toString();
    Consumer<String> put =
        key ->
            editor.change(
                List.of(
                    editor.compile(
                        DefinitionNode.of(Json.object("request", Json.object(key, "/a"))),
                        id,
                        null)),
                List.of());
    put.accept("url");
    CompletableFuture<Void> edits =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 20_000)
                    .forEach(i -> put.accept(i % 2 == 0 ? "urlPattern" : "url")),
            Threads.workers());
    while (!edits.isDone()) {
      assertThat(candidates(Request.get("/a"))).hasSize(1);
    }
    edits.get();
  }
}

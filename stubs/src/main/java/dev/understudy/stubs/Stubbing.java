package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.HeaderJson;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.model.ReplyCompiler;
import dev.understudy.stubs.internal.store.Scenarios;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A stub in the making, from {@link Stubs#on}. It comes into force with the method that says how it
 * answers, which throws {@link IllegalArgumentException} if the definition is faulty. Not safe for
 * several threads.
 */
public final class Stubbing {
  private final StubRuntime engine;
  private final Map<String, Object> stub;
  private final Map<String, Object> options = new LinkedHashMap<>();

  Stubbing(StubRuntime engine, Match match) {
    this.engine = engine;
    this.stub = Json.object("request", match.definition);
  }

  /** The name that logs and reports show. */
  public Stubbing named(String name) {
    return set(stub, "name", name);
  }

  /**
   * Of the stubs that match, the one with the lowest number answers, and on a tie the newest. The
   * default is 5.
   */
  public Stubbing priority(int priority) {
    return set(stub, "priority", priority);
  }

  /** Holds each answer back this long, without holding a thread. */
  public Stubbing delay(Duration delay) {
    return set(options, "fixedDelayMilliseconds", delay.toMillis());
  }

  /** Treats the headers and text bodies given to {@code reply}, and events, as templates. */
  public Stubbing templated() {
    return set(options, "transformers", List.of("response-template"));
  }

  /**
   * Takes part in a scenario, which begins in the state {@code Started}.
   *
   * @param from the state in which the stub matches, or null for any
   * @param to the state that answering moves it to, or null to leave it
   */
  public Stubbing inScenario(String scenario, @Nullable String from, @Nullable String to) {
    stub.putAll(
        Json.object(
            "scenarioName",
            requireNonNull(scenario, "scenario"),
            "requiredScenarioState",
            from,
            "newScenarioState",
            to));
    return this;
  }

  private Stubbing set(Map<String, Object> part, String key, Object value) {
    part.put(key, requireNonNull(value, key));
    return this;
  }

  /** Answers with this status and no body. */
  public Stub reply(int status) {
    return reply(Response.of(status));
  }

  /** Answers with this status and body. */
  public Stub reply(int status, Body body) {
    return reply(Response.of(status, body));
  }

  /**
   * Answers with each response once, in order, and then with the last one for good. Each step is
   * atomic. The bodies are read into memory now, and their trailers are sent too.
   *
   * @throws IllegalStateException if there are several and the stub is in a scenario, since a
   *     sequence is a scenario of its own
   */
  public Stub reply(Response first, Response... later) {
    if (later.length == 0) {
      return add(List.of(compile(first, new LinkedHashMap<>())));
    } else if (stub.containsKey("scenarioName")) {
      throw new IllegalStateException(
          "A stub in a scenario has one response; add a stub for each state");
    }
    String scenario = "sequence-" + UUID.randomUUID();
    List<Mapping> steps = new ArrayList<>();
    for (int i = 0; i <= later.length; i++) {
      Map<String, Object> step =
          Json.object(
              "scenarioName",
              scenario,
              "requiredScenarioState",
              state(i),
              "newScenarioState",
              i < later.length ? state(i + 1) : null);
      steps.add(compile(i == 0 ? first : later[i - 1], step));
    }
    return add(steps);
  }

  private static String state(int answered) {
    return answered == 0 ? Scenarios.STARTED : "after " + answered;
  }

  /**
   * Answers with what the function gives. It runs on a worker thread and may block. The request's
   * body is in memory, and its path parameters are those of the match.
   */
  public Stub answer(Function<Request, Response> function) {
    requireNonNull(function, "function");
    return add(
        Json.object("status", 200),
        request ->
            CompletableFuture.supplyAsync(
                () -> requireNonNull(function.apply(request), "The stub's function returned null"),
                Threads.workers()));
  }

  /** Answers with a stream of server-sent events, which the result lists. */
  public EventStubbing events() {
    return new EventStubbing(
        script -> {
          script.put("version", MappingCompiler.FORMAT_VERSION);
          Map<String, Object> metadata = Json.object("metadata", Json.object("understudy", script));
          return add(List.of(compile(Json.object("status", 200), metadata, null)));
        });
  }

  /** Sends the call on to the service at this base URL, and its answer back. */
  public Stub forwardTo(String baseUrl) {
    return add(Json.object("proxyBaseUrl", requireNonNull(baseUrl, "baseUrl")), null);
  }

  /** Resets the connection instead of answering. */
  public Stub resetConnection() {
    return fault(WireFault.RESET);
  }

  /** Closes the connection without sending a byte. */
  public Stub closeConnection() {
    return fault(WireFault.EMPTY);
  }

  /** Sends a 200 head, then garbage in place of the body's first chunk, and closes. */
  public Stub sendMalformedChunk() {
    return fault(WireFault.MALFORMED_CHUNK);
  }

  /** Sends bytes that are not HTTP, and closes. */
  public Stub sendGarbage() {
    return fault(WireFault.GARBAGE);
  }

  private Stub fault(WireFault fault) {
    return add(Json.object("fault", ReplyCompiler.faultName(fault)), null);
  }

  private static Map<String, Object> describe(Response response) {
    byte[] bytes = response.body().bytes();
    String text = TextDecoding.strict(bytes, UTF_8).orElse(null);
    boolean usualText = response.statusText().equals(Response.of(response.status()).statusText());
    return Json.object(
        "status",
        response.status(),
        "statusMessage",
        usualText ? null : response.statusText(),
        "headers",
        HeaderJson.byName(response.headers()),
        "body",
        text,
        "base64Body",
        text == null ? Base64.getEncoder().encodeToString(bytes) : null);
  }

  private Mapping compile(Response response, Map<String, Object> more) {
    Map<String, Object> described = describe(response);
    // A stream has its trailers once it has been read.
    Headers trailers = response.body().trailers();
    if (!trailers.isEmpty()) {
      more.put(
          "metadata",
          Json.object("understudy", Json.object("trailers", HeaderJson.grouped(trailers))));
    }
    return compile(described, more, null);
  }

  private Mapping compile(
      Map<String, Object> response, Map<String, Object> more, @Nullable Handler code) {
    response.putAll(options);
    Map<String, Object> json = new LinkedHashMap<>(stub);
    json.put("response", response);
    json.putAll(more);
    return engine.editor().compile(DefinitionNode.of(json), null, code);
  }

  private Stub add(Map<String, Object> response, @Nullable Handler code) {
    return add(List.of(compile(response, Map.of(), code)));
  }

  private Stub add(List<Mapping> mappings) {
    engine.editor().add(mappings);
    return new Stub(engine, mappings);
  }
}

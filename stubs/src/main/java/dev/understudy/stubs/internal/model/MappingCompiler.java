package dev.understudy.stubs.internal.model;

import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.TextSimilarity;
import dev.understudy.stubs.internal.match.MethodMatcher;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.template.Templates;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks stub definitions and turns them into {@link Mapping}s. */
public final class MappingCompiler {
  public static final int DEFAULT_PRIORITY = 5;
  public static final int FORMAT_VERSION = 2;
  private static final List<String> HAND_WRITTEN_KEYS = List.of("events", "keepOpen", "trailers");
  private static final String TEMPLATE_TRANSFORMER = "response-template";

  /** Which responses are templates. */
  public enum Templating {
    NONE,
    ON_REQUEST,
    ALL
  }

  private final Limits limits;
  private final Templates templates;
  private final Templating templating;
  private final StubCache cache;

  public MappingCompiler(Limits limits, Templates templates, Templating templating) {
    this.limits = limits;
    this.templates = templates;
    this.templating = templating;
    this.cache = new StubCache(limits.get(Limit.COMPILED_STUBS), this::recompile);
  }

  /** The stubs of a document: itself, or what it lists under {@code mappings}. */
  public static List<DefinitionNode> stubsOf(DefinitionNode document) {
    if (document.isList()) {
      return document.items();
    } else if (!document.isObject()) {
      throw document.problem("expected a stub, or {\"mappings\": [...]}");
    } else if (!document.has("mappings")) {
      return List.of(document);
    }
    return document
        .allowOnly("mappings", "meta", "importOptions", "$schema", "id", "uuid", "name")
        .get("mappings")
        .items();
  }

  /** The id that a definition states, in lower case. */
  public static @Nullable String idOf(DefinitionNode stub) {
    DefinitionNode id = stub.has("id") ? stub.get("id") : stub.get("uuid");
    if (!id.isPresent()) {
      return null;
    }
    try {
      String normal = UUID.fromString(id.text()).toString();
      if (normal.equalsIgnoreCase(id.text())) {
        return normal;
      }
    } catch (IllegalArgumentException malformed) {
      // Refused below, like the shortened forms that the JDK lets pass.
    }
    throw id.problem(
        "expected a UUID such as 8c5db8b0-2db4-4ad7-a99f-38c9b00da3f7; leave it out to have one made");
  }

  /**
   * Compiles a definition.
   *
   * @param code answers in place of the definition's response
   * @param warnings is told what loads but will not work as its author expects
   */
  public Mapping compile(
      DefinitionNode stub,
      String id,
      StubOrder place,
      @Nullable Handler code,
      Consumer<String> warnings) {
    if (!stub.isObject()) {
      throw stub.problem("expected a stub, which is an object with a request and a response");
    }
    stub.allowOnly(
        "id",
        "uuid",
        "name",
        "request",
        "response",
        "priority",
        "persistent",
        "scenarioName",
        "requiredScenarioState",
        "newScenarioState",
        "serveEventListeners",
        "postServeActions",
        "metadata",
        "insertionIndex",
        "$schema");
    checkVersion(stub.get("metadata"));
    String name = stub.get("name").textOrNull();
    String title = name != null ? name : place.file();
    CompiledStub compiled = compileParts(stub, title, code, warnings);
    StubCache own = place.file() == null || code != null ? null : cache;
    Mapping mapping =
        new Mapping(
            new Mapping.Identity(
                id,
                title != null ? title : compiled.pattern().summary(),
                stub.get("priority").integer(DEFAULT_PRIORITY),
                stub.get("persistent").bool(false),
                place,
                stepOf(stub)),
            compiled,
            own);
    if (own != null) {
      own.admit(mapping, compiled);
    }
    return mapping;
  }

  private CompiledStub recompile(String definition, String label) {
    return compileParts(
        DefinitionNode.of(Json.read(definition, limits)), label, null, warning -> {});
  }

  private CompiledStub compileParts(
      DefinitionNode stub,
      @Nullable String title,
      @Nullable Handler code,
      Consumer<String> warnings) {
    RequestPattern pattern = RequestPattern.compile(stub.get("request"), limits);
    if (pattern.customMatcher() != null) {
      warnings.accept(
          stub.get("request")
              .problem(
                  "there is no custom matcher '"
                      + pattern.customMatcher()
                      + "', so this stub never matches")
              .getMessage());
    }
    checkMethod(stub.get("request").get("method"), warnings);
    checkOwnKeys(stub.get("metadata"), warnings);
    DefinitionNode response = stub.get("response");
    ReplayRules replay = ReplayRules.of(stub.get("metadata"));
    TemplatedTextFactory texts =
        new TemplatedTextFactory(
            isTemplated(response, replay != null && replay.isLiteral(), warnings)
                ? templates
                : null,
            warnings);

    Reply reply = ReplyCompiler.compile(response, stub.get("metadata"), texts, code);
    String label = title != null ? title : pattern.summary();
    return new CompiledStub(
        stub.map(),
        pattern,
        reply,
        ReplyOptions.of(response),
        reply instanceof Reply.Proxied ? CallOutcome.forwarded(label) : CallOutcome.stubbed(label),
        Webhook.allOf(stub, new TemplatedTextFactory(templates, warnings), warnings),
        replay,
        new AtomicReference<>());
  }

  private static void checkMethod(DefinitionNode method, Consumer<String> warnings) {
    for (String given : MethodMatcher.compile(method).listed()) {
      String usual = given.strip().toUpperCase(Locale.ROOT);
      if (!given.equals(usual)) {
        warnings.accept(
            method
                .problem("methods are compared exactly, so '" + given + "' does not match " + usual)
                .getMessage());
      }
    }
  }

  /** Warns of a slip in what people write under {@code metadata.understudy} by hand. */
  private static void checkOwnKeys(DefinitionNode metadata, Consumer<String> warnings) {
    DefinitionNode own = metadata.get("understudy");
    if (!own.isObject() || own.has("version")) {
      return;
    }
    for (String key : own.map().keySet()) {
      Optional<String> meant =
          HAND_WRITTEN_KEYS.contains(key)
              ? Optional.empty()
              : TextSimilarity.nearest(key, HAND_WRITTEN_KEYS);
      meant.ifPresent(
          right ->
              warnings.accept(
                  own.get(key)
                      .problem("it is ignored; did you mean '" + right + "'?")
                      .getMessage()));
    }
    if (own.has("keepOpen") && !own.has("events")) {
      warnings.accept(own.get("keepOpen").problem("it is ignored without events").getMessage());
    }
  }

  private static void checkVersion(DefinitionNode metadata) {
    if (metadata.map().get("understudy") instanceof Map<?, ?>) {
      DefinitionNode version = metadata.get("understudy").get("version");
      if (version.integer(FORMAT_VERSION) > FORMAT_VERSION) {
        throw version.problem(
            "a later Understudy wrote this stub (format "
                + version.integer()
                + "; this one reads up to "
                + FORMAT_VERSION
                + "). Upgrade, or record it again");
      }
    }
  }

  private boolean isTemplated(DefinitionNode response, boolean literal, Consumer<String> warnings) {
    boolean asked = false;
    for (DefinitionNode transformer : response.get("transformers").items()) {
      if (transformer.text().equals(TEMPLATE_TRANSFORMER)) {
        asked = true;
      } else {
        warnings.accept(
            transformer
                .problem(
                    "there is no transformer '"
                        + transformer.text()
                        + "', so the response is sent without it")
                .getMessage());
      }
    }
    return asked ? templating != Templating.NONE : templating == Templating.ALL && !literal;
  }

  private static Mapping.@Nullable Step stepOf(DefinitionNode stub) {
    String scenario = stub.get("scenarioName").textOrNull();
    return scenario == null
        ? null
        : new Mapping.Step(
            scenario,
            stub.get("requiredScenarioState").textOrNull(),
            stub.get("newScenarioState").textOrNull());
  }
}

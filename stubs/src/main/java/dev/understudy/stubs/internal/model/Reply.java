package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.Outcome;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How a stub answers. */
public final class Reply {
  /** Sends the call on to another service. */
  public record Proxy(
      TemplatedText baseUrl, String prefixToRemove, TemplatedHeaders added, List<String> removed) {}

  /** Spreads the body over a time. */
  public record Dribble(int chunks, int totalMillis) {}

  private final Response head;
  private final TemplatedHeaders headers;
  private final @Nullable TemplatedText text;
  private final Body bytes;
  private final @Nullable TemplatedText fileName;
  private final boolean fileIsTemplate;
  private final Map<String, Object> parameters;
  private final @Nullable Proxy proxy;
  private final @Nullable Handler code;
  private final @Nullable Delay fixedDelay;
  private final @Nullable Delay randomDelay;
  private final @Nullable Dribble dribble;
  private final Outcome outcome;
  private final @Nullable Response prebuilt;
  private final boolean needsBody;

  Reply(
      DefinitionNode response, TemplatedTextFactory phrases, String label, @Nullable Handler code) {
    response.allowOnly(
        "status",
        "statusMessage",
        "headers",
        "body",
        "jsonBody",
        "base64Body",
        "bodyFileName",
        "fixedDelayMilliseconds",
        "delayDistribution",
        "chunkedDribbleDelay",
        "fault",
        "proxyBaseUrl",
        "proxyUrlPrefixToRemove",
        "additionalProxyRequestHeaders",
        "removeProxyRequestHeaders",
        "transformers",
        "transformerParameters",
        "fromConfiguredStub");
    this.code = code;
    proxy = proxyOf(response, phrases);
    outcome = proxy == null ? Outcome.stubbed(label) : Outcome.forwarded(label);
    head = headOf(response).withAttribute(Outcome.KEY, outcome);
    headers = new TemplatedHeaders(response.get("headers"), phrases);
    fileName = phrases.ifPresent(response.get("bodyFileName"));
    TemplatedText inline = fileName == null ? textOf(response, phrases) : null;
    text = inline == null || inline.isConstant() ? null : inline;
    bytes =
        inline == null
            ? base64Of(response.get("base64Body"))
            : Body.wrap(inline.source().getBytes(UTF_8));
    parameters = response.get("transformerParameters").map();
    fileIsTemplate =
        fileName != null
            && phrases.templates() != null
            && !response.get("transformerParameters").get("disableBodyFileTemplating").bool(false);
    fixedDelay = Delay.fixed(response.get("fixedDelayMilliseconds"));
    randomDelay = Delay.distribution(response.get("delayDistribution"));
    dribble = dribbleOf(response.get("chunkedDribbleDelay"));
    boolean constant =
        code == null && proxy == null && fileName == null && text == null && headers.isConstant();
    prebuilt = constant ? assemble(head, headers.asWritten(), bytes) : null;
    needsBody =
        code != null
            || headers.needsBody()
            || (text != null && text.needsBody())
            || (fileName != null && fileName.needsBody())
            || (proxy != null && (proxy.baseUrl().needsBody() || proxy.added().needsBody()));
  }

  private static Response headOf(DefinitionNode response) {
    int status = response.get("status").integer(0);
    if (status != 0 && (status < 100 || status > 999)) {
      throw response.get("status").problem("a status has three digits, unlike " + status);
    }
    Response head = Response.of(status == 0 ? 200 : status);
    DefinitionNode message = response.get("statusMessage");
    if (message.isPresent()) {
      if (!HttpSyntax.isOneLine(message.text())) {
        throw message.problem("a status message is one line");
      }
      head = head.withStatusText(message.text());
    }
    return response.has("fault")
        ? head.withAttribute(WireFault.KEY, faultOf(response.get("fault")))
        : head;
  }

  private static WireFault faultOf(DefinitionNode fault) {
    String name =
        fault.oneOf(Stream.of(WireFault.values()).map(Reply::nameOf).toArray(String[]::new));
    return Stream.of(WireFault.values())
        .filter(kind -> nameOf(kind).equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** What stub files call a fault. */
  public static String nameOf(WireFault fault) {
    return switch (fault) {
      case RESET -> "CONNECTION_RESET_BY_PEER";
      case EMPTY -> "EMPTY_RESPONSE";
      case MALFORMED_CHUNK -> "MALFORMED_RESPONSE_CHUNK";
      case GARBAGE -> "RANDOM_DATA_THEN_CLOSE";
    };
  }

  private static @Nullable TemplatedText textOf(
      DefinitionNode response, TemplatedTextFactory phrases) {
    DefinitionNode body = response.get("body");
    DefinitionNode json = response.get("jsonBody");
    if (body.isObject() || body.isList()) {
      throw body.problem("expected text; JSON goes under 'jsonBody'");
    }
    return body.isPresent()
        ? phrases.of(body)
        : json.isPresent() ? phrases.of(Json.write(json.value()), json) : null;
  }

  static Body base64Of(DefinitionNode base64) {
    if (!base64.isPresent()) {
      return Body.empty();
    }
    String digits = base64.text().replaceAll("\\s", "").replace('-', '+').replace('_', '/');
    try {
      return Body.wrap(Base64.getDecoder().decode(digits));
    } catch (IllegalArgumentException e) {
      throw base64.problem("this is not Base64: " + e.getMessage());
    }
  }

  private static @Nullable Proxy proxyOf(DefinitionNode response, TemplatedTextFactory phrases) {
    DefinitionNode given = response.get("proxyBaseUrl");
    if (!given.isPresent()) {
      return null;
    }
    return new Proxy(
        Webhook.urlOf(given, phrases),
        response.get("proxyUrlPrefixToRemove").text(""),
        new TemplatedHeaders(response.get("additionalProxyRequestHeaders"), phrases),
        response.get("removeProxyRequestHeaders").items().stream()
            .map(DefinitionNode::text)
            .toList());
  }

  private static @Nullable Dribble dribbleOf(DefinitionNode dribble) {
    dribble.allowOnly("numberOfChunks", "totalDuration");
    return dribble.isPresent()
        ? new Dribble(
            Math.max(1, dribble.get("numberOfChunks").integer()),
            Math.max(0, dribble.get("totalDuration").integer()))
        : null;
  }

  /** The stored headers stay, but for a wrong length. Without a body it may be that of a HEAD. */
  private static Response assemble(Response head, Headers headers, Body body) {
    boolean statesLength = body.length() > 0 && headers.contains("Content-Length");
    return head.withBody(body)
        .withHeaders(
            statesLength ? headers.with("Content-Length", Long.toString(body.length())) : headers);
  }

  /** The whole answer, if it is the same for every call. */
  public @Nullable Response prebuilt() {
    return prebuilt;
  }

  /** The answer with the body that the definition holds. */
  public Response render(Supplier<TemplateModel> model) {
    return render(model, text == null ? bytes : Body.wrap(text.render(model).getBytes(UTF_8)));
  }

  public Response render(Supplier<TemplateModel> model, Body body) {
    return assemble(head, headers.render(model), body);
  }

  /** Whether answering needs the request's body in memory. A body file may need it too. */
  public boolean needsBody() {
    return needsBody;
  }

  /** Whether a template of this answer may read the request's body. */
  public boolean mayRenderBody() {
    return code == null && (needsBody || fileIsTemplate);
  }

  /** How long to hold the answer back. Each kind of delay replaces the global one of its kind. */
  public long delayMillis(GlobalSettings settings) {
    Delay fixed = fixedDelay == null ? settings.fixedDelay() : fixedDelay;
    Delay random = randomDelay == null ? settings.randomDelay() : randomDelay;
    return (fixed == null ? 0 : fixed.millis()) + (random == null ? 0 : random.millis());
  }

  public TemplatedHeaders headers() {
    return headers;
  }

  public @Nullable TemplatedText fileName() {
    return fileName;
  }

  public boolean fileIsTemplate() {
    return fileIsTemplate;
  }

  public Map<String, Object> parameters() {
    return parameters;
  }

  public @Nullable Proxy proxy() {
    return proxy;
  }

  public @Nullable Handler code() {
    return code;
  }

  public @Nullable Dribble dribble() {
    return dribble;
  }

  public Outcome outcome() {
    return outcome;
  }
}

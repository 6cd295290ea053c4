package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks the {@code response} of a definition, and decides which kind of {@link Reply} it is. */
public final class ReplyCompiler {
  private ReplyCompiler() {}

  /** Parts that the chosen kind ignores are checked too. */
  static Reply compile(
      DefinitionNode given,
      DefinitionNode metadata,
      TemplatedTextFactory texts,
      @Nullable Handler code) {
    DefinitionNode response = BodyObjects.flatten(given);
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

    Reply.Head head =
        new Reply.Head(headOf(response), new TemplatedHeaders(response.get("headers"), texts));
    TemplatedText fileName = texts.ifPresent(response.get("bodyFileName"));
    TemplatedText text = fileName == null ? textOf(response, texts) : null;
    Body bytes =
        text == null
            ? base64Of(response.get("base64Body"))
            : Body.wrap(text.source().getBytes(UTF_8));
    if (code != null) {
      return new Reply.FromCode(code);
    } else if (metadata.map().get("understudy") instanceof Map<?, ?> ours
        && ours.containsKey("events")) {
      return eventsOf(metadata.get("understudy"), response, head, texts);
    } else if (response.get("proxyBaseUrl").isPresent()) {
      return proxyOf(response, texts, head.headers());
    } else if (fileName != null) {
      DefinitionNode disabled =
          response.get("transformerParameters").get("disableBodyFileTemplating");
      return new Reply.FromFile(head, fileName, texts.templates() != null && !disabled.bool(false));
    } else if (text != null && !text.isConstant()) {
      return new Reply.Templated(
          head,
          model -> Body.wrap(text.render(model).getBytes(UTF_8)),
          head.headers().needsBody() || text.needsBody());
    }
    return head.headers().isConstant()
        ? new Reply.Fixed(head.assemble(head.headers().asWritten(), bytes))
        : new Reply.Templated(head, model -> bytes, head.headers().needsBody());
  }

  private static Reply eventsOf(
      DefinitionNode script, DefinitionNode response, Reply.Head head, TemplatedTextFactory texts) {
    for (String key : List.of("body", "jsonBody", "base64Body", "bodyFileName", "proxyBaseUrl")) {
      if (response.has(key)) {
        throw response.get(key).problem("this stub's events are the body; remove one of the two");
      }
    }
    return new Reply.Events(
        head,
        script.get("events").items().stream().map(event -> ScriptedEvent.of(event, texts)).toList(),
        script.get("keepOpen").bool(false));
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
        fault.oneOf(
            Stream.of(WireFault.values()).map(ReplyCompiler::faultName).toArray(String[]::new));
    return Stream.of(WireFault.values())
        .filter(kind -> faultName(kind).equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** What stub files call a fault. */
  public static String faultName(WireFault fault) {
    return switch (fault) {
      case RESET -> "CONNECTION_RESET_BY_PEER";
      case EMPTY -> "EMPTY_RESPONSE";
      case MALFORMED_CHUNK -> "MALFORMED_RESPONSE_CHUNK";
      case GARBAGE -> "RANDOM_DATA_THEN_CLOSE";
    };
  }

  private static @Nullable TemplatedText textOf(
      DefinitionNode response, TemplatedTextFactory texts) {
    DefinitionNode body = response.get("body");
    DefinitionNode json = response.get("jsonBody");
    if (body.isList()) {
      throw body.problem("expected text; JSON goes under 'jsonBody'");
    }
    return body.isPresent()
        ? texts.of(body)
        : json.isPresent() ? texts.of(Json.write(json.value()), json) : null;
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

  private static Reply proxyOf(
      DefinitionNode response, TemplatedTextFactory texts, TemplatedHeaders addedToResponse) {
    return new Reply.Proxied(
        Webhook.urlOf(response.get("proxyBaseUrl"), texts),
        response.get("proxyUrlPrefixToRemove").text(""),
        new TemplatedHeaders(response.get("additionalProxyRequestHeaders"), texts),
        response.get("removeProxyRequestHeaders").items().stream()
            .map(DefinitionNode::text)
            .toList(),
        addedToResponse);
  }
}

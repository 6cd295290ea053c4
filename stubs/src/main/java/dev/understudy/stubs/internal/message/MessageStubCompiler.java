package dev.understudy.stubs.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.TemplateModel;
import dev.understudy.stubs.internal.template.Templates;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.websocket.WebSocketFrames;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks the definitions of message stubs, and turns them into {@link MessageStub}s. */
public record MessageStubCompiler(Limits limits, @Nullable Templates templates, BodyFiles files) {
  /** The stubs of a document: itself, or what it lists under {@code messageMappings}. */
  static List<DefinitionNode> stubsOf(DefinitionNode document) {
    return document.has("messageMappings")
        ? document
            .allowOnly("messageMappings", "meta", "$schema", "uuid")
            .get("messageMappings")
            .items()
        : List.of(document);
  }

  /**
   * Compiles a definition.
   *
   * @param warnings is told what loads but will not work as its author expects
   */
  MessageStub compile(DefinitionNode stub, String id, String label, Consumer<String> warnings) {
    stub.allowOnly(
        "id",
        "uuid",
        "name",
        "priority",
        "trigger",
        "actions",
        "metadata",
        "insertionIndex",
        "$schema");
    Map<String, Object> definition = Json.object("id", id);
    stub.fields()
        .forEach((key, value) -> definition.putIfAbsent(key, requireNonNull(value.value())));
    return new MessageStub(
        id,
        stub.get("name").text(label),
        stub.get("priority").integer(MappingCompiler.DEFAULT_PRIORITY),
        trigger(stub.get("trigger")),
        stub.get("actions").items().stream().map(action -> step(action, warnings)).toList(),
        definition);
  }

  private MessageStub.Trigger trigger(DefinitionNode trigger) {
    String type =
        trigger.has("type")
            ? trigger.get("type").oneOf("message", "open", "http-stub", "http-request")
            : "message";
    return switch (type) {
      case "http-stub" ->
          new MessageStub.OnHttpStub(
              trigger.allowOnly("type", "stubId").get("stubId").text().toLowerCase(Locale.ROOT));
      case "http-request" ->
          new MessageStub.OnRequest(
              RequestPattern.compile(
                  trigger.allowOnly("type", "requestPattern").get("requestPattern"), limits));
      case "open" -> new MessageStub.OnOpen(pattern(trigger.allowOnly("type", "channel")));
      default ->
          new MessageStub.OnMessage(pattern(trigger.allowOnly("type", "channel", "message")));
    };
  }

  private MessagePattern pattern(DefinitionNode trigger) {
    DefinitionNode channel = trigger.get("channel");
    checkChannelType(channel.get("type"));
    return MessagePattern.compile(trigger.get("message"), limits)
        .on(channel.allowOnly("type", "initiatingRequestPattern").get("initiatingRequestPattern"));
  }

  /** Refuses a type of channel other than WebSocket. */
  public static void checkChannelType(DefinitionNode type) {
    if (!type.text("websocket").equalsIgnoreCase("websocket")) {
      throw type.problem("only websocket channels are supported, not '" + type.text() + "'");
    }
  }

  private MessageStub.Step step(DefinitionNode action, Consumer<String> warnings) {
    RequestPattern target = target(action.get("channelTarget"));
    if (action.has("type") && action.get("type").oneOf("send", "close").equals("close")) {
      DefinitionNode code = action.allowOnly("type", "channelTarget", "code", "reason").get("code");
      if (!WebSocketFrames.isCloseCode(code.integer(WebSocketFrames.NORMAL))) {
        throw code.problem(WebSocketFrames.CLOSE_CODES);
      }
      StreamMessage close =
          StreamMessage.close(code.integer(WebSocketFrames.NORMAL), action.get("reason").text(""));
      return new MessageStub.Step(target, constant(close), Map.of());
    }
    action.allowOnly("type", "channelTarget", "message", "transformers", "transformerParameters");
    for (DefinitionNode name : action.get("transformers").items()) {
      if (!name.text().equals("message-template")) {
        warnings.accept(
            name.problem(
                    "there is no transformer '"
                        + name.text()
                        + "', so the message is sent without it")
                .getMessage());
      }
    }
    return new MessageStub.Step(
        target,
        content(action.get("message"), templates, warnings),
        action.get("transformerParameters").map());
  }

  private @Nullable RequestPattern target(DefinitionNode target) {
    if (!target.has("type")
        || target.get("type").oneOf("originating", "request-initiated").equals("originating")) {
      target.allowOnly("type");
      return null;
    }
    checkChannelType(target.allowOnly("type", "channelType", "requestPattern").get("channelType"));
    return RequestPattern.compile(target.get("requestPattern"), limits);
  }

  /** The message that a definition holds, taken literally. It blocks. */
  public StreamMessage literal(DefinitionNode message) {
    return Futures.await(
        content(message, null, warning -> {})
            .make(
                () -> {
                  throw new AssertionError("A literal message reads no model");
                }));
  }

  private MessageStub.Content content(
      DefinitionNode message, @Nullable Templates engine, Consumer<String> warnings) {
    DefinitionNode body = message.allowOnly("body").get("body");
    if (!body.isObject()) {
      return text(body, engine, warnings);
    }
    body.allowOnly(
        "data", "base64Data", "filePath", "format", "encoding", "charset", "compression");
    if (!body.get("compression").text("none").equalsIgnoreCase("none")) {
      throw body.get("compression").problem("a message's data is sent as it is; leave this out");
    }
    List<String> sources = Stream.of("filePath", "base64Data", "data").filter(body::has).toList();
    if (sources.size() > 1) {
      warnings.accept(body.problem("of " + sources + ", only the first is sent").getMessage());
    }
    String format =
        body.get("format").text(body.get("encoding").text(body.has("base64Data") ? "binary" : ""));
    StreamMessage.Kind kind =
        format.equalsIgnoreCase("binary") ? StreamMessage.Kind.BINARY : StreamMessage.Kind.TEXT;
    if (body.has("filePath")) {
      return fromFile(body.get("filePath").text(), kind);
    } else if (body.has("base64Data")) {
      try {
        return constant(
            ofKind(kind, Base64.getDecoder().decode(body.get("base64Data").text().strip())));
      } catch (IllegalArgumentException e) {
        throw body.get("base64Data").problem("expected Base64");
      }
    }
    DefinitionNode data = body.get("data");
    if (kind == StreamMessage.Kind.TEXT) {
      return text(data, engine, warnings);
    }
    String source = data.isObject() || data.isList() ? Json.spaced(data.value()) : data.text();
    return constant(StreamMessage.of(kind, source.getBytes(UTF_8)));
  }

  private MessageStub.Content fromFile(String name, StreamMessage.Kind kind) {
    return model ->
        files
            .open(name, null)
            .thenCompose(file -> file.body().withLimits(limits).buffer())
            .thenApply(whole -> ofKind(kind, whole.bytes()));
  }

  /** Text must be sent as UTF-8, whatever it was saved in. */
  private static StreamMessage ofKind(StreamMessage.Kind kind, byte[] bytes) {
    return kind == StreamMessage.Kind.TEXT
        ? StreamMessage.text(TextDecoding.decodeFile(bytes))
        : StreamMessage.of(kind, bytes);
  }

  /** In an object or a list each string is a template of its own, and is quoted once filled in. */
  private static MessageStub.Content text(
      DefinitionNode data, @Nullable Templates engine, Consumer<String> warnings) {
    boolean isJson = data.isObject() || data.isList();
    Object tree = isJson ? data.value() : data.text();
    List<Template> templates = new ArrayList<>();
    Object compiled =
        Json.mapScalars(
            tree,
            value -> {
              Template template =
                  engine != null && value instanceof String source ? engine.compile(source) : null;
              if (template == null || template.isConstant()) {
                return value;
              } else if (template.problem() != null) {
                warnings.accept(
                    data.problem("this template will fail: " + template.problem()).getMessage());
              }
              templates.add(template);
              return template;
            });
    Function<@Nullable Object, StreamMessage> spelled =
        value -> StreamMessage.text(isJson ? Json.spaced(value) : String.valueOf(value));
    if (templates.isEmpty()) {
      return constant(spelled.apply(tree));
    }
    return new MessageStub.Content() {
      @Override
      public CompletableFuture<StreamMessage> make(Supplier<TemplateModel> model) {
        TemplateModel values = model.get();
        return completedFuture(
            spelled.apply(
                Json.mapScalars(
                    compiled, value -> value instanceof Template it ? it.render(values) : value)));
      }

      @Override
      public boolean needsBody() {
        return templates.stream().anyMatch(Template::needsBody);
      }
    };
  }

  private static MessageStub.Content constant(StreamMessage message) {
    return model -> completedFuture(message);
  }
}

package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A call that a stub makes after it has answered. Its parts are always templates. */
public final class Webhook {
  private final TemplatedText method;
  private final TemplatedText url;
  private final TemplatedHeaders headers;
  private final @Nullable TemplatedText text;
  private final Body bytes;
  private final @Nullable Delay delay;
  private final Map<String, Object> parameters;

  private Webhook(DefinitionNode given, TemplatedTextFactory texts) {
    DefinitionNode hook = BodyObjects.flatten(given);
    if (given.get("body").isObject() && hook.has("bodyFileName")) {
      throw given.get("body").problem("a webhook's body cannot come from a file");
    }
    method = texts.of(hook.get("method").text("GET"), hook);
    url = urlOf(hook.get("url"), texts);
    headers = new TemplatedHeaders(hook.get("headers"), texts);
    DefinitionNode json = hook.get("jsonBody");
    text =
        json.isPresent() && !hook.has("body")
            ? texts.of(Json.write(json.value()), json)
            : texts.ifPresent(hook.get("body"));
    bytes = ReplyCompiler.base64Of(hook.get("base64Body"));
    delay = Delay.distribution(hook.get("delay"));
    parameters = hook.map();
  }

  static List<Webhook> allOf(
      DefinitionNode stub, TemplatedTextFactory texts, Consumer<String> warnings) {
    List<Webhook> hooks = new ArrayList<>(0);
    BiConsumer<String, DefinitionNode> add =
        (name, given) -> {
          if (name.equals("webhook")) {
            hooks.add(new Webhook(given, texts));
          } else {
            warnings.accept(
                given
                    .problem("there is no listener or action '" + name + "', so it is left out")
                    .getMessage());
          }
        };
    for (String key : List.of("serveEventListeners", "postServeActions")) {
      DefinitionNode listeners = stub.get(key);
      if (listeners.isObject()) {
        listeners.fields().forEach(add);
      } else {
        for (DefinitionNode listener : listeners.items()) {
          listener.allowOnly("name", "parameters", "requestPhases");
          add.accept(listener.get("name").text(), listener.get("parameters"));
        }
      }
    }
    return List.copyOf(hooks);
  }

  /** The address of another service. One that is no template is checked now. */
  static TemplatedText urlOf(DefinitionNode given, TemplatedTextFactory texts) {
    TemplatedText url = texts.of(given);
    if (!url.source().contains("{{")) {
      try {
        httpUrl(url.source());
      } catch (IllegalArgumentException e) {
        throw given.problem(Futures.describe(e));
      }
    }
    return url;
  }

  /** Reads an address that can be called. */
  public static Url httpUrl(String text) {
    Url url = Url.of(text.strip());
    if (!url.isAbsolute() || !List.of("http", "https").contains(url.scheme())) {
      throw new IllegalArgumentException(
          "'" + Secrets.maskUrl(text) + "' is not a URL that starts with http:// or https://");
    }
    return url;
  }

  public boolean needsBody() {
    return method.needsBody()
        || url.needsBody()
        || headers.needsBody()
        || (text != null && text.needsBody());
  }

  public Map<String, Object> parameters() {
    return parameters;
  }

  public long delayMillis() {
    return delay == null ? 0 : delay.millis();
  }

  public Request render(Supplier<TemplateModel> model) {
    return Request.of(method.render(model), httpUrl(url.render(model)).escaped())
        .withHeaders(headers.render(model))
        .withBody(text == null ? bytes : Body.wrap(text.render(model).getBytes(UTF_8)));
  }
}

package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * One server-sent event that a stub lists.
 *
 * @param fields by the name that each has on the wire; that of a comment is empty
 */
public record ScriptedEvent(Duration delay, Map<String, TemplatedText> fields) {
  static ScriptedEvent of(DefinitionNode event, TemplatedTextFactory texts) {
    if (!event.isObject()) {
      throw event.problem("expected an event, such as {\"data\": \"hello\"}");
    }
    event.allowOnly("comment", "event", "id", "retry", "data", "delayMilliseconds");
    Map<String, TemplatedText> fields = new LinkedHashMap<>();
    for (String name : List.of("comment", "event", "id", "retry", "data")) {
      DefinitionNode value = event.get(name);
      if (name.equals("retry")) {
        millis(value);
      }
      if (value.isPresent()) {
        boolean json = name.equals("data") && (value.isObject() || value.isList());
        fields.put(
            name.equals("comment") ? "" : name,
            json ? texts.of(Json.write(value.value()), value) : texts.of(value));
      }
    }
    return new ScriptedEvent(Duration.ofMillis(millis(event.get("delayMilliseconds"))), fields);
  }

  private static int millis(DefinitionNode time) {
    if (time.integer(0) < 0) {
      throw time.problem("a time cannot be negative");
    }
    return time.integer(0);
  }

  boolean needsBody() {
    return fields.values().stream().anyMatch(TemplatedText::needsBody);
  }

  /** The event's text. A line break in a value never starts another field or event. */
  public String render(Supplier<TemplateModel> model) {
    StringBuilder text = new StringBuilder();
    fields.forEach(
        (name, value) -> {
          String[] lines = value.render(model).split("\r\n|[\r\n]", -1);
          String lineBreak = name.equals("data") || name.isEmpty() ? "\n" + name + ": " : " ";
          text.append(name).append(": ").append(String.join(lineBreak, lines)).append('\n');
        });
    return fields.isEmpty() ? "" : text + "\n";
  }
}

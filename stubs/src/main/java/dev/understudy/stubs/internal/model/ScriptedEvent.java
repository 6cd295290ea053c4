package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * One server-sent event that a stub lists.
 *
 * @param fields by the name that each has on the wire; that of a comment is empty
 */
public record ScriptedEvent(Duration delay, Map<String, List<Piece>> fields) {
  /** A part of a field's value. A JSON string is quoted after its template is filled in. */
  record Piece(TemplatedText text, boolean isJsonString) {
    static Piece literal(String text) {
      return new Piece(new TemplatedText(text, null), false);
    }

    String render(Supplier<TemplateModel> model) {
      return isJsonString ? Json.write(text.render(model)) : text.render(model);
    }
  }

  static ScriptedEvent of(DefinitionNode event, TemplatedTextFactory texts) {
    if (!event.isObject()) {
      throw event.problem("expected an event, such as {\"data\": \"hello\"}");
    }
    event.allowOnly("comment", "event", "id", "retry", "data", "delayMilliseconds");
    Map<String, List<Piece>> fields = new LinkedHashMap<>();
    for (String name : List.of("comment", "event", "id", "retry", "data")) {
      DefinitionNode value = event.get(name);
      if (name.equals("retry")) {
        millis(value);
      }
      if (value.isPresent()) {
        List<Piece> pieces = new ArrayList<>();
        if (name.equals("data") && (value.isObject() || value.isList())) {
          addJson(value, texts, pieces);
        } else {
          pieces.add(new Piece(texts.of(value), false));
        }
        fields.put(name.equals("comment") ? "" : name, pieces);
      }
    }
    return new ScriptedEvent(Duration.ofMillis(millis(event.get("delayMilliseconds"))), fields);
  }

  private static void addJson(DefinitionNode node, TemplatedTextFactory texts, List<Piece> pieces) {
    String json = Json.write(node.value());
    if (!json.contains("{{")) {
      pieces.add(Piece.literal(json));
    } else if (node.isObject()) {
      String before = "{";
      for (String name : node.map().keySet()) {
        pieces.add(Piece.literal(before + Json.write(name) + ":"));
        addJson(node.get(name), texts, pieces);
        before = ",";
      }
      pieces.add(Piece.literal("}"));
    } else if (node.isList()) {
      String before = "[";
      for (DefinitionNode item : node.items()) {
        pieces.add(Piece.literal(before));
        addJson(item, texts, pieces);
        before = ",";
      }
      pieces.add(Piece.literal("]"));
    } else {
      pieces.add(new Piece(texts.of(node), true));
    }
  }

  private static int millis(DefinitionNode time) {
    if (time.integer(0) < 0) {
      throw time.problem("a time cannot be negative");
    }
    return time.integer(0);
  }

  boolean needsBody() {
    return fields.values().stream()
        .flatMap(List::stream)
        .anyMatch(piece -> piece.text().needsBody());
  }

  /** The event's text. A line break in a value never starts another field or event. */
  public String render(Supplier<TemplateModel> model) {
    StringBuilder text = new StringBuilder();
    fields.forEach(
        (name, value) -> {
          String[] lines =
              value.stream()
                  .map(piece -> piece.render(model))
                  .collect(Collectors.joining())
                  .split("\r\n|[\r\n]", -1);
          String lineBreak = name.equals("data") || name.isEmpty() ? "\n" + name + ": " : " ";
          text.append(name).append(": ").append(String.join(lineBreak, lines)).append('\n');
        });
    return fields.isEmpty() ? "" : text + "\n";
  }
}

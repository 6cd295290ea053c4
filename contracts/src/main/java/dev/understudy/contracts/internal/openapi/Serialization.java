package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.Map;
import java.util.regex.Pattern;

/** How a parameter or form field spells its value: an OpenAPI style, or {@code json}. */
record Serialization(String style, boolean explode) {
  static final Serialization FORM = new Serialization("form", true);

  private static final Pattern COMMA = Pattern.compile(",");
  private static final Pattern SPACE = Pattern.compile(" ");
  private static final Pattern PIPE = Pattern.compile("\\|");
  private static final Pattern TAB = Pattern.compile("\t");
  private static final Pattern DOT = Pattern.compile("\\.");

  /** From an OpenAPI 3 parameter, header or encoding object. */
  static Serialization of(Map<String, Object> source, String in) {
    if (Trees.map(source.get("content")).keySet().stream()
        .anyMatch(type -> MediaType.parse(type).isJson())) {
      return new Serialization("json", false);
    }
    boolean named = in.equals("query") || in.equals("cookie");
    String style = Trees.text(source.getOrDefault("style", named ? "form" : "simple"));
    return new Serialization(
        style, Trees.isTrue(source.getOrDefault("explode", style.equals("form"))));
  }

  /** From a Swagger 2 parameter. */
  static Serialization ofCollectionFormat(Map<String, Object> source) {
    return switch (Trees.text(source.get("collectionFormat"))) {
      case "multi" -> FORM;
      case "ssv" -> new Serialization("spaceDelimited", false);
      case "tsv" -> new Serialization("tabDelimited", false);
      case "pipes" -> new Serialization("pipeDelimited", false);
      default -> new Serialization("simple", false);
    };
  }

  Pattern delimiter() {
    return switch (style) {
      case "spaceDelimited" -> SPACE;
      case "pipeDelimited" -> PIPE;
      case "tabDelimited" -> TAB;
      case "label" -> explode ? DOT : COMMA;
      default -> COMMA;
    };
  }
}

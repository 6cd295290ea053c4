package dev.understudy.stubs.internal.template;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MatchInput;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Helpers that read, write and change JSON. */
final class JsonHelpers {
  private final Limits limits;

  JsonHelpers(Limits limits) {
    this.limits = limits;
  }

  void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("parseJson", JsonHelpers::parse);
    helpers.put(
        "toJson",
        call -> call.subject == null ? "" : Json.spaced(TemplateData.toJson(call.subject), limits));
    helpers.put("formatJson", this::format);
    helpers.put("jsonMerge", JsonHelpers::merge);
    JsonPathHelpers paths = new JsonPathHelpers(limits);
    helpers.put("jsonPath", paths::find);
    helpers.put("jsonRemove", paths::remove);
    helpers.put("jsonArrayAdd", paths::add);
    helpers.put("jsonSort", paths::sort);
  }

  /** The shared tree of an argument that must be text with JSON in it. */
  static DefinitionNode read(@Nullable Object argument, HelperCall call) {
    if (!(argument instanceof String text)) {
      throw new HelperArgumentException(call.helperName + " takes JSON as text");
    }
    return call.renderContext
        .model()
        .valueOf(text)
        .json()
        .orElseThrow(
            () ->
                new HelperArgumentException(
                    call.helperName + " was given malformed JSON: " + text));
  }

  /** The tree of the block, or else of the second argument. */
  static DefinitionNode readSecond(HelperCall call) throws IOException {
    return read(call.isBlock() ? call.fn().toString() : call.argument(0), call);
  }

  private static @Nullable Object parse(HelperCall call) throws IOException {
    if (call.subject == null) {
      return Map.of();
    } else if (!call.isBlock() && !call.hasSubject()) {
      throw new HelperArgumentException("parseJson needs a block or a text");
    }
    MatchInput json =
        call.renderContext.model().valueOf(call.isBlock() ? call.fn().toString() : call.text());
    Object data = Map.of();
    if (!json.text().isBlank()) {
      DefinitionNode tree = json.json().orElse(null);
      if (tree == null || !(tree.isObject() || tree.isList() || !tree.isPresent())) {
        throw new IllegalArgumentException("parseJson was given no JSON object or array");
      }
      data = TemplateData.fromJson(tree.value());
    }
    call.renderContext.countOutput(data);
    return call.returnOrAssign(
        !call.isBlock() ? call.argument(0) : call.hasSubject() ? call.subject : null, data);
  }

  private Object format(HelperCall call) throws IOException {
    FormatOptions formatting = FormatOptions.of(call);
    Object tree = read(formatting.text(), call).value();
    return formatting.pretty() ? Json.spaced(tree, limits) : Json.write(tree);
  }

  private static Object merge(HelperCall call) throws IOException {
    if (read(call.subject, call).value() instanceof Map<?, ?> base
        && readSecond(call).value() instanceof Map<?, ?> changes) {
      return Json.write(merged(base, changes, call.isSet("removeNulls")));
    }
    throw new HelperArgumentException("jsonMerge takes two JSON objects");
  }

  private static Map<?, ?> merged(Map<?, ?> base, Map<?, ?> changes, boolean removesNulls) {
    Map<Object, @Nullable Object> result = new LinkedHashMap<>(base);
    changes.forEach(
        (key, value) -> {
          if (value instanceof Map<?, ?> inner && base.get(key) instanceof Map<?, ?> old) {
            result.put(key, merged(old, inner, removesNulls));
          } else if (value == null && removesNulls) {
            result.remove(key);
          } else {
            result.put(key, value);
          }
        });
    return result;
  }
}

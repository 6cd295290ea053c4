package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.DocumentFiles;
import dev.understudy.contracts.internal.schema.SchemaNode;
import dev.understudy.contracts.internal.schema.SchemaReader;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads parameters, request bodies and responses, which Swagger 2 and OpenAPI 3 write apart. */
record MessageSpecReader(DocumentFiles files, SchemaReader schemas, boolean swagger) {
  record RequestBody(List<ContentSpec> contents, boolean required) {}

  ParameterSpec parameter(String name, String in, Map<String, Object> source) {
    Map<String, Object> holder =
        Trees.map(source.get("content")).values().stream()
            .findFirst()
            .map(Trees::map)
            .orElse(source);
    return new ParameterSpec(
        name,
        in,
        Trees.isTrue(source.get("required")),
        Trees.isTrue(source.get("allowEmptyValue")),
        swagger ? Serialization.ofCollectionFormat(source) : Serialization.of(source, in),
        swagger ? schemas.node(source) : schema(holder),
        examples(holder));
  }

  private SchemaNode schema(Map<String, Object> holder) {
    Object schema = holder.get("schema");
    if (schema != null && !(schema instanceof Map || schema instanceof Boolean)) {
      files.warn(holder, "schema", "'schema' is no object, and is ignored");
    }
    return schemas.node(schema);
  }

  private Map<String, Object> examples(Map<String, Object> holder) {
    Map<String, Object> examples = new LinkedHashMap<>();
    if (holder.get("example") != null) {
      examples.put("", holder.get("example"));
    }
    Trees.map(holder.get("examples"))
        .forEach(
            (name, example) -> {
              Map<String, Object> source = files.resolve(example);
              Object value =
                  source.containsKey("externalValue") && !source.containsKey("value")
                      ? files.text(source, "externalValue")
                      : source.get("value");
              if (value != null) {
                examples.put(name, value);
              }
            });
    return examples;
  }

  RequestBody requestBody(Map<String, Object> operation, List<Map<String, Object>> parameters) {
    if (!swagger) {
      Map<String, Object> body = files.resolve(operation.get("requestBody"));
      return new RequestBody(contents(body), Trees.isTrue(body.get("required")));
    }
    List<String> types = mediaTypes(operation, "consumes");
    Map<String, Object> properties = new LinkedHashMap<>();
    Map<String, Serialization> fields = new LinkedHashMap<>();
    List<String> required = new ArrayList<>();
    for (Map<String, Object> parameter : parameters) {
      String name = Trees.text(parameter.get("name"));
      boolean needed = Trees.isTrue(parameter.get("required"));
      if ("body".equals(parameter.get("in"))) {
        return body(types.isEmpty() ? List.of("*/*") : types, schema(parameter), fields, needed);
      } else if ("formData".equals(parameter.get("in"))) {
        properties.put(name, parameter);
        fields.put(name, Serialization.ofCollectionFormat(parameter));
        if (needed) {
          required.add(name);
        }
      }
    }
    if (properties.isEmpty()) {
      return new RequestBody(List.of(), false);
    }
    List<String> forms = types.stream().filter(type -> type.contains("form")).toList();
    return body(
        forms.isEmpty()
            ? List.of("application/x-www-form-urlencoded", "multipart/form-data")
            : forms,
        schemas.node(Json.object("type", "object", "properties", properties, "required", required)),
        fields,
        !required.isEmpty());
  }

  private static RequestBody body(
      List<String> types, SchemaNode schema, Map<String, Serialization> fields, boolean required) {
    return new RequestBody(
        types.stream().map(type -> new ContentSpec(type, schema, Map.of(), fields)).toList(),
        required);
  }

  private List<String> mediaTypes(Map<String, Object> operation, String member) {
    return Trees.texts(operation.getOrDefault(member, files.root().get(member))).stream()
        .filter(MessageSpecReader::isMediaType)
        .toList();
  }

  private static boolean isMediaType(String text) {
    return text.contains("/") && HttpSyntax.isOneLine(text);
  }

  private List<ContentSpec> contents(Map<String, Object> holder) {
    List<ContentSpec> contents = new ArrayList<>();
    Map<String, Object> byType = Trees.map(holder.get("content"));
    byType.forEach(
        (type, value) -> {
          Map<String, Object> content = files.resolve(value);
          Map<String, Serialization> fields = new LinkedHashMap<>();
          Trees.map(content.get("encoding"))
              .forEach((name, how) -> fields.put(name, Serialization.of(Trees.map(how), "query")));
          if (isMediaType(type)) {
            contents.add(new ContentSpec(type, schema(content), examples(content), fields));
          } else {
            files.warn(byType, type, "'" + type + "' is no media type, and is ignored");
          }
        });
    return contents;
  }

  /** In order of their codes, so that a status comes before its range, and the default last. */
  Map<String, ResponseSpec> responses(Map<String, Object> operation) {
    Map<String, ResponseSpec> responses = new TreeMap<>();
    Map<String, Object> byCode = files.resolve(operation.get("responses"));
    byCode.forEach(
        (key, value) -> {
          String code = key.toUpperCase(Locale.ROOT);
          if (code.matches("[1-5](\\d\\d|XX)|DEFAULT")) {
            responses.put(code, response(code, value, operation));
          } else if (!key.startsWith("x-")) {
            files.warn(byCode, key, "'" + key + "' is no status, and is ignored");
          }
        });
    return responses;
  }

  private ResponseSpec response(
      String code, @Nullable Object value, Map<String, Object> operation) {
    Map<String, Object> response = files.resolve(value);
    List<ParameterSpec> headers = new ArrayList<>();
    Map<String, Object> byName = Trees.map(response.get("headers"));
    byName.forEach(
        (name, header) -> {
          if (!HttpSyntax.isToken(name)) {
            files.warn(byName, name, "'" + name + "' is no header name, and is ignored");
          } else if (!name.equalsIgnoreCase("Content-Type")) {
            headers.add(parameter(name, "header", files.resolve(header)));
          }
        });
    return new ResponseSpec(
        code, headers, swagger ? swaggerContents(response, operation) : contents(response));
  }

  private List<ContentSpec> swaggerContents(
      Map<String, Object> response, Map<String, Object> operation) {
    Map<String, Object> examples = Trees.map(response.get("examples"));
    if (!response.containsKey("schema") && examples.isEmpty()) {
      return List.of();
    }
    List<String> types = new ArrayList<>(mediaTypes(operation, "produces"));
    boolean unstated = types.isEmpty();
    examples.keySet().stream()
        .filter(type -> isMediaType(type) && !types.contains(type))
        .forEach(types::add);
    if (unstated) {
      types.add("*/*");
    }
    List<ContentSpec> contents = new ArrayList<>();
    for (String type : types) {
      Object example = examples.getOrDefault(type, examples.get(MediaType.parse(type).essence()));
      contents.add(new ContentSpec(type, schema(response), Json.object("", example), Map.of()));
    }
    return contents;
  }
}

package dev.understudy.contracts.internal.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.contracts.internal.schema.SampleGenerator;
import dev.understudy.contracts.internal.schema.SampleTemplate;
import dev.understudy.contracts.internal.schema.SchemaNode;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Shape;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Limits;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The bodies that one {@link ContentSpec} answers with. Thread-safe. */
final class BodySamples {
  private final ContentSpec content;
  private final boolean success;
  private final Shape shape;
  private final SchemaValidator validator;
  private final Limits limits;
  private final String type;
  private final MediaType parsed;
  private final Map<String, Body> examples = new ConcurrentHashMap<>();

  /** By the content's own schema, or that of a subtype. */
  private final Map<SchemaNode, Optional<Generated>> generated = new ConcurrentHashMap<>();

  private final boolean hasSubtypes;

  /** The generated value, and its body as long as a request changes nothing. */
  record Generated(SampleTemplate template, Body body) {}

  BodySamples(ContentSpec content, boolean success, SchemaValidator validator, Limits limits) {
    this.success = success;
    this.content = content;
    this.validator = validator;
    this.limits = limits;
    shape = Shape.of(content.schema());
    hasSubtypes = shape.hasSubtypes();
    type = concreteType();
    parsed = MediaType.parse(type);
  }

  private String concreteType() {
    String essence = content.parsed().essence();
    if (!essence.contains("*")) {
      return content.type();
    } else if (essence.startsWith("text/") || essence.startsWith("image/")) {
      return essence.startsWith("text/") ? "text/plain" : "image/png";
    } else if (essence.endsWith("+xml")) {
      return "application/xml";
    }
    return shape.format().equals("binary") ? "application/octet-stream" : "application/json";
  }

  ContentSpec content() {
    return content;
  }

  boolean isJson() {
    return parsed.isJson();
  }

  Body example(String name) {
    return examples.computeIfAbsent(name, key -> encode(unquoted(content.examples().get(key))));
  }

  /** Documents often write a JSON example as text. */
  private @Nullable Object unquoted(@Nullable Object example) {
    if (parsed.isJson() && example instanceof String text && !shape.types().contains("string")) {
      try {
        return text.matches("(?s)\\s*[{\\[].*") ? Json.readData(text, limits) : text;
      } catch (DefinitionException plainText) {
        return text;
      }
    }
    return example;
  }

  /** Empty if no valid value was found. */
  Optional<Generated> generated() {
    return generated(content.schema(), shape);
  }

  /** Of the subtype that the request's fields name, if there is one and the answer may be that. */
  Optional<Generated> generatedFor(Supplier<Map<String, Object>> fields) {
    Optional<SchemaNode> subtype = hasSubtypes ? shape.subtypeOf(fields.get()) : Optional.empty();
    return subtype.flatMap(it -> generated(it, shape.and(List.of(it)))).or(this::generated);
  }

  /** A race only repeats the work. */
  private Optional<Generated> generated(SchemaNode key, Shape wanted) {
    if (!generated.containsKey(key)) {
      boolean text = wanted.types().isEmpty() && !parsed.isJson() && !parsed.isXml();
      generated.put(
          key,
          SampleGenerator.generate(validator, wanted, text ? "text" : "", success)
              .map(
                  sample ->
                      new Generated(
                          new SampleTemplate(validator, wanted, sample.value(), limits),
                          encode(sample.value()))));
    }
    return generated.getOrDefault(key, Optional.empty());
  }

  /** The generated body, with these values where they fit; see {@link SampleTemplate#render}. */
  Body with(Generated base, Map<String, Object> values) {
    if (values.isEmpty()) {
      return base.body;
    }
    String json = base.template.render(values);
    return parsed.isJson() ? text(json) : encode(Json.readData(json, limits));
  }

  Body encode(@Nullable Object value) {
    if (parsed.isJson()) {
      return text(Json.write(value));
    } else if (parsed.isXml() && !(value instanceof String xml && xml.strip().startsWith("<"))) {
      return Body.wrap(XmlValues.write(value, shape, limits)).withContentType(type);
    } else if (value instanceof String text) {
      boolean bare = parsed.isEventStream() && !text.contains("data:");
      return text(bare ? "data: " + text + "\n\n" : text);
    } else if (parsed.isForm()) {
      Form form = Form.empty();
      for (Map.Entry<String, Object> field : Trees.map(value).entrySet()) {
        form = form.withAdded(field.getKey(), fieldText(field.getValue()));
      }
      return Body.form(form);
    } else if (parsed.isMultipart() && !Trees.map(value).isEmpty()) {
      return Body.multipart(
          Multipart.of(
              Trees.map(value).entrySet().stream()
                  .map(field -> Part.field(field.getKey(), fieldText(field.getValue())))
                  .toArray(Part[]::new)));
    }
    return text(parsed.isEventStream() ? "data: " + Json.write(value) + "\n\n" : Json.write(value));
  }

  private static String fieldText(@Nullable Object value) {
    return value instanceof String text ? text : Json.write(value);
  }

  private Body text(String text) {
    return Body.wrap(text.getBytes(parsed.charset().orElse(UTF_8))).withContentType(type);
  }
}

package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Direction;
import dev.understudy.contracts.internal.schema.SampleGenerator.Sample;
import dev.understudy.contracts.internal.schema.SchemaNode;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Shape;
import dev.understudy.contracts.internal.schema.TextValues;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Message;
import dev.understudy.http.Part;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads a JSON, form, multipart, XML or text body as the value that its schema describes. */
record BodyValues(SchemaValidator validator, Limits limits) {
  /** How a body that is not empty breaks the documented contents. */
  List<Violation> check(Message<?> message, List<ContentSpec> contents, Direction direction) {
    MediaType type = typeOf(message);
    Optional<ContentSpec> content = ContentSpec.covering(contents, type);
    if (content.isEmpty()) {
      String expected =
          contents.stream().map(ContentSpec::type).collect(Collectors.joining(" or "));
      String actual = type.essence().isEmpty() ? "is missing" : "is " + type.essence();
      return List.of(
          new Violation("header Content-Type", "content", actual + ", but must be " + expected));
    }
    try {
      Sample body = read(message, content.get()).orElse(null);
      if (body == null) {
        return List.of();
      }
      SchemaNode schema = content.get().schema();
      List<Violation> found = validator.check(schema, body.value(), direction, "body");
      boolean fitsOtherwise =
          !found.isEmpty()
              && type.isForm()
              && validator
                  .check(
                      schema,
                      splitBeforeDecoding(message.body(), content.get(), body),
                      direction,
                      "")
                  .isEmpty();
      return fitsOtherwise ? List.of() : found;
    } catch (IllegalArgumentException | BodyFormatException | LimitExceededException e) {
      return List.of(
          new Violation(
              "body", "syntax", "cannot be read as " + type.essence() + ": " + e.getMessage()));
    }
  }

  /** A form's value, with each escaped delimiter taken as a part of its item. */
  private Map<String, Object> splitBeforeDecoding(Body body, ContentSpec content, Sample usual) {
    Map<String, Object> object = new LinkedHashMap<>(Trees.map(usual.value()));
    Map<String, List<String>> pairs = RequestParts.escapedPairs(body.text());
    Shape form = Shape.of(content.schema()).withAlternatives();
    content
        .fields()
        .forEach(
            (name, how) -> {
              TextValues type = new TextValues(form.property(name), limits);
              ParameterValues field = new ParameterValues(name, how, type, limits);
              if (pairs.containsKey(name) && field.mayHaveEscapedDelimiter()) {
                object.put(
                    name, type.convert(ParameterValues.decoded(field.from(pairs, other -> true))));
              }
            });
    return object;
  }

  /** The value, if the body is of a documented type and can be read. */
  Optional<Sample> value(Message<?> message, List<ContentSpec> contents) {
    try {
      return contents.isEmpty() || message.body().length() == 0
          ? Optional.empty()
          : ContentSpec.covering(contents, typeOf(message)).flatMap(it -> read(message, it));
    } catch (IllegalArgumentException | BodyFormatException | LimitExceededException unreadable) {
      return Optional.empty();
    }
  }

  private static MediaType typeOf(Message<?> message) {
    return MediaType.parse(message.header("Content-Type").orElse(""));
  }

  /** Empty for a body that a schema cannot describe, such as an image. */
  private Optional<Sample> read(Message<?> message, ContentSpec content) {
    MediaType type = typeOf(message);
    Body body = message.body().withContentType(message.header("Content-Type").orElse(null));
    Shape shape = Shape.of(content.schema());
    // A range such as */* takes any file, also one that is JSON.
    boolean anyFile = shape.isFile() && ContentSpec.wildcards(content.type()) > 0;
    if (anyFile || shape.format().equals("binary") || !body.isBuffered()) {
      return Optional.empty();
    } else if (type.isJson()) {
      return Optional.of(new Sample(Json.readStrict(body.text(), limits)));
    }
    TextValues values = new TextValues(shape, limits);
    boolean structured = values.allows("object") || values.allows("array");
    if (type.isForm() && structured) {
      return Optional.of(new Sample(fields(RequestParts.pairs(body.form()), content, values)));
    } else if (type.essence().equals("multipart/form-data") && structured) {
      return Optional.of(new Sample(multipart(body, content, values)));
    } else if (type.isXml() && structured) {
      return Optional.of(new Sample(values.convert(XmlValues.read(body.xml(), shape))));
    }
    return type.essence().equals("text/plain") && !structured
        ? Optional.of(new Sample(values.convert(body.text())))
        : Optional.empty();
  }

  private Map<String, Object> fields(
      Map<String, List<String>> pairs, ContentSpec content, TextValues form) {
    Map<String, Object> object = new LinkedHashMap<>();
    Set<String> declared = form.shape().propertyNames();
    Map<String, List<String>> rest = new LinkedHashMap<>(pairs);
    for (String name : declared) {
      TextValues type = new TextValues(form.shape().property(name), limits);
      Serialization how = content.fields().getOrDefault(name, Serialization.FORM);
      Object raw = new ParameterValues(name, how, type, limits).from(pairs, other -> true);
      if (raw != null) {
        object.put(name, type.convert(raw));
        Set<String> members = pairs.containsKey(name) ? Set.of() : type.shape().propertyNames();
        rest.keySet()
            .removeIf(
                key -> key.equals(name) || key.startsWith(name + "[") || members.contains(key));
      }
    }
    rest.forEach(
        (name, values) ->
            object.put(
                name,
                new TextValues(form.shape().property(name), limits)
                    .convert(values.size() == 1 ? values.get(0) : values)));
    return object;
  }

  /** A part that says it is JSON keeps its own types; the others are fields of a form. */
  private Map<String, Object> multipart(Body body, ContentSpec content, TextValues form) {
    Map<String, List<String>> pairs = new LinkedHashMap<>();
    Map<String, List<Object>> json = new LinkedHashMap<>();
    for (Part part : body.multipart().parts()) {
      String name = part.name().orElse("");
      Shape shape = form.shape().property(name).withAlternatives();
      Shape each = shape.types().contains("array") ? shape.item(0).withAlternatives() : shape;
      if (!shape.isFile()
          && !each.isFile()
          && part.fileName().isEmpty()
          && MediaType.of(part.body()).isJson()) {
        json.computeIfAbsent(name, key -> new ArrayList<>())
            .add(Json.readStrict(part.body().text(), limits));
      } else {
        boolean binary = shape.format().equals("binary") || each.format().equals("binary");
        pairs
            .computeIfAbsent(name, key -> new ArrayList<>())
            .add(binary ? "file" : part.body().text());
      }
    }
    Map<String, Object> object = fields(pairs, content, form);
    json.forEach(
        (name, values) -> {
          boolean list = new TextValues(form.shape().property(name), limits).isOnly("array");
          boolean one = values.size() == 1 && (!list || values.get(0) instanceof List);
          object.put(name, one ? values.get(0) : values);
        });
    return object;
  }
}

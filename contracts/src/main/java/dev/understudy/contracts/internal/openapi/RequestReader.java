package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Direction;
import dev.understudy.contracts.internal.schema.SampleGenerator.Sample;
import dev.understudy.contracts.internal.schema.SampleTemplate;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads the requests of one operation, to check them and to shape their answers. Thread-safe. */
final class RequestReader {
  private final OperationSpec spec;
  private final List<ParameterCheck> parameters;
  private final BodyValues bodies;

  /** The {@link SampleTemplate#key} of each parameter and path variable. */
  private final Map<String, String> keys = new HashMap<>();

  RequestReader(OperationSpec spec, SchemaValidator validator, Limits limits) {
    this.spec = spec;
    parameters =
        spec.parameters().stream().map(it -> ParameterCheck.of(it, validator, limits)).toList();
    bodies = new BodyValues(validator, limits);
    spec.parameters().forEach(it -> keys.put(it.name(), SampleTemplate.key(it.name())));
    spec.path().variables().forEach(name -> keys.put(name, SampleTemplate.key(name)));
  }

  /** Missing credentials come first, since a service looks at them first. */
  List<Violation> check(Request request) {
    List<Violation> violations = new ArrayList<>();
    if (!spec.security().isEmpty()
        && spec.security().stream().noneMatch(way -> has(request, way))) {
      String ways =
          spec.security().stream()
              .map(way -> way.stream().map(Object::toString).collect(Collectors.joining(" and ")))
              .distinct()
              .collect(Collectors.joining(", or "));
      violations.add(new Violation("credentials", "security", "missing " + ways));
    }
    RequestParts parts = new RequestParts(request, spec, parameters);
    for (ParameterCheck parameter : parameters) {
      violations.addAll(parts.check(parameter));
    }
    if (request.body().length() != 0 && !spec.bodies().isEmpty()) {
      violations.addAll(bodies.check(request, spec.bodies(), Direction.REQUEST));
    } else if (request.body().length() == 0 && spec.bodyRequired()) {
      // A form without fields is an empty body, and its schema says whether that will do.
      boolean form = request.header("Content-Type").orElse("").contains("urlencoded");
      violations.addAll(
          form
              ? bodies.check(request, spec.bodies(), Direction.REQUEST)
              : List.of(new Violation("body", "required", "is missing")));
    }
    return violations;
  }

  private static boolean has(Request request, List<CredentialSpec> credentials) {
    return credentials.stream().allMatch(credential -> credential.isIn(request));
  }

  /** The first of these names under which the document's example request is this request. */
  Optional<String> pairedExample(Request request, Set<String> names) {
    RequestParts parts = new RequestParts(request, spec, parameters);
    Object body = bodies.value(request, spec.bodies()).map(Sample::value).orElse(null);
    for (String name : names) {
      List<Boolean> agreements = new ArrayList<>();
      for (ParameterCheck parameter : parameters) {
        Object example = parameter.spec().examples().get(name);
        if (example != null) {
          agreements.add(example.toString().equals(String.valueOf(parameter.value(parts))));
        }
      }
      List<Object> examples =
          spec.bodies().stream()
              .map(it -> it.examples().get(name))
              .filter(Objects::nonNull)
              .toList();
      if (!examples.isEmpty()) {
        agreements.add(body != null && examples.contains(body));
      }
      if (!agreements.isEmpty() && !agreements.contains(false)) {
        return Optional.of(name);
      }
    }
    return Optional.empty();
  }

  /** The members of the request's body; none unless that is an object. */
  Map<String, Object> fields(Request request) {
    return Trees.map(bodies.value(request, spec.bodies()).map(Sample::value).orElse(null));
  }

  /** The request's values that name a member of the answer. The path wins, then the body. */
  Map<String, Object> repeatable(Request request, SampleTemplate answer) {
    Map<String, Object> values = new LinkedHashMap<>();
    RequestParts parts = new RequestParts(request, spec, parameters);
    for (ParameterCheck parameter : parameters) {
      String key = keys.getOrDefault(parameter.spec().name(), "");
      if (parameter.spec().in().equals("query") && answer.has(key)) {
        Object value = parameter.value(parts);
        if (value != null) {
          values.put(key, value instanceof List<?> one && one.size() == 1 ? one.get(0) : value);
        }
      }
    }
    fields(request).forEach((name, value) -> values.put(SampleTemplate.key(name), value));
    String identifier = spec.path().identifier();
    parts
        .path()
        .forEach(
            (name, value) -> {
              String key = keys.getOrDefault(name, "");
              boolean identifies = name.equals(identifier);
              // In /users/{id}/posts, the ID is not that of a post.
              if (identifies || !key.equals("id")) {
                values.put(key, value);
              }
              if (identifies && key.endsWith("id") && !answer.has(key)) {
                values.put("id", value);
              }
            });
    values.keySet().removeIf(key -> !answer.has(key));
    return values;
  }
}

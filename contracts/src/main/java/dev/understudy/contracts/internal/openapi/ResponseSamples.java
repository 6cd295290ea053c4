package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.SampleGenerator;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Shape;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The headers and bodies that one {@link ResponseSpec} answers with. Thread-safe. */
final class ResponseSamples {
  /** A made-up value for these would break the framing, or a browser's use of the answer. */
  private static final Pattern NOT_MADE_UP =
      Pattern.compile(
          "(?i)content-(length|encoding|range|security-policy)|transfer-encoding|connection"
              + "|keep-alive|upgrade|trailer|date|strict-transport-security|access-control-.*");

  private final Headers headers;
  private final List<BodySamples> bodies;
  private final List<MediaType> types;

  ResponseSamples(ResponseSpec spec, boolean success, SchemaValidator validator, Limits limits) {
    Headers.Builder builder = Headers.builder();
    for (ParameterSpec header : spec.headers()) {
      if (!NOT_MADE_UP.matcher(header.name()).matches()) {
        header.examples().values().stream()
            .findFirst()
            .or(
                () ->
                    SampleGenerator.generate(
                            validator, Shape.of(header.schema()), hint(header.name()), success)
                        .map(SampleGenerator.Sample::value))
            .ifPresent(value -> builder.add(header.name(), spell(value, header)));
      }
    }
    headers = builder.build();
    bodies =
        spec.contents().stream()
            .map(content -> new BodySamples(content, success, validator, limits))
            .sorted(Comparator.comparing(body -> !body.isJson()))
            .toList();
    types = bodies.stream().map(body -> body.content().parsed()).toList();
  }

  private static String hint(String header) {
    return header.matches("(?i)(.*-)?location") ? "resource url" : header;
  }

  private static String spell(@Nullable Object value, ParameterSpec header) {
    List<String> items = new ArrayList<>(Trees.texts(value));
    String between = header.serialization().explode() ? "=" : ",";
    Trees.map(value).forEach((name, member) -> items.add(name + between + Trees.text(member)));
    String text =
        value instanceof Map || value instanceof List ? String.join(",", items) : Trees.text(value);
    return text.replaceAll("[^ -~]+", " ").strip();
  }

  Headers headers() {
    return headers;
  }

  /** JSON comes first, for callers who accept anything. */
  List<BodySamples> bodies() {
    return bodies;
  }

  Optional<BodySamples> acceptedBy(Request request) {
    return bodies.isEmpty()
        ? Optional.empty()
        : AcceptedTypes.choose(request, types).map(bodies::get);
  }
}

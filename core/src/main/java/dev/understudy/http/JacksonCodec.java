package dev.understudy.http;

import java.lang.reflect.Type;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** The default codec. Jackson loads with this class, on the first use of JSON. */
final class JacksonCodec implements JsonCodec {
  /** Mappers are costly to build, and differ only by their depth of nesting. */
  private static final Map<Long, JacksonCodec> BY_DEPTH = new ConcurrentHashMap<>();

  private final Limits limits;
  private final JsonMapper mapper;

  private JacksonCodec(Limits limits) {
    this.limits = limits;
    StreamReadConstraints constraints =
        StreamReadConstraints.builder()
            .maxNestingDepth((int) limits.get(Limit.NESTING))
            .maxStringLength(Integer.MAX_VALUE)
            .build();
    mapper =
        JsonMapper.builder(JsonFactory.builder().streamReadConstraints(constraints).build())
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .build();
  }

  static JsonCodec of(Limits limits) {
    return BY_DEPTH.computeIfAbsent(limits.get(Limit.NESTING), depth -> new JacksonCodec(limits));
  }

  @Override
  public byte[] write(@Nullable Object value) {
    try {
      return mapper.writeValueAsBytes(value);
    } catch (JacksonException e) {
      throw new IllegalArgumentException(
          "The value cannot be written as JSON: " + e.getOriginalMessage(), e);
    }
  }

  @Override
  public @Nullable Object read(String json, Type type) {
    try (JsonParser parser = new WholeNumberModule(mapper.createParser(json))) {
      return mapper.readValue(parser, mapper.constructType(type));
    } catch (JacksonException e) {
      if (e instanceof StreamConstraintsException
          && e.getOriginalMessage().contains("nesting depth")) {
        throw new LimitExceededException(Limit.NESTING, limits, "The JSON");
      }
      String where =
          e.getLocation() == null || e.getLocation().getLineNr() < 1
              ? ""
              : " (line "
                  + e.getLocation().getLineNr()
                  + ", column "
                  + e.getLocation().getColumnNr()
                  + ")";
      throw new BodyFormatException(
          "The body cannot be read as "
              + type.getTypeName()
              + where
              + ": "
              + e.getOriginalMessage(),
          e);
    }
  }
}

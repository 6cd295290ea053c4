package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Type;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** The code that the page on bodies quotes. */
class BodyGuideTest {
  record Person(String firstName) {}

  @Test
  void writesAndReads() {
    // docs:start body-json
    Body body = Body.json(List.of(new Person("Ada")));

    assertThat(body.text()).isEqualTo("[{\"firstName\":\"Ada\"}]");
    assertThat(body.json(new JsonType<List<Person>>() {})).containsExactly(new Person("Ada"));
    // docs:end body-json
  }

  // docs:start body-codec
  record MapperCodec(JsonMapper mapper) implements JsonCodec {
    @Override
    public byte[] write(Object value) {
      return mapper.writeValueAsBytes(value);
    }

    @Override
    public Object read(String json, Type type) {
      try {
        return mapper.readValue(json, mapper.constructType(type));
      } catch (JacksonException e) {
        throw new BodyFormatException("The body is not a " + type.getTypeName(), e);
      }
    }
  }

  // docs:end body-codec

  @Test
  void usesAMapperOfOnesOwn() {
    JsonCodec codec =
        new MapperCodec(
            JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .build());
    Body body = Body.json(new Person("Ada"), codec);

    assertThat(body.text()).isEqualTo("{\"first_name\":\"Ada\"}");
    assertThat(body.withJsonCodec(codec).json(Person.class)).isEqualTo(new Person("Ada"));
    assertThatThrownBy(() -> Body.text("[]").withJsonCodec(codec).json(Person.class))
        .isInstanceOf(BodyFormatException.class);
  }
}

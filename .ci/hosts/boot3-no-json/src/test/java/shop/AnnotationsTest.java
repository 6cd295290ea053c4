package shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.understudy.http.Body;
import org.junit.jupiter.api.Test;

class AnnotationsTest {
  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes(@JsonSubTypes.Type(value = Letter.class, name = "letter"))
  interface Mail {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Letter(@JsonProperty("post_code") String code, String note, @JsonIgnore int pages)
      implements Mail {}

  @Test
  void understudysOwnJacksonObeysTheProjectsAnnotations() {
    Body body = Body.json(new Letter("N1", null, 3));
    assertThat(body.text()).isEqualTo("{\"kind\":\"letter\",\"post_code\":\"N1\"}");
    assertThat(body.json(Mail.class)).isEqualTo(new Letter("N1", null, 0));
  }
}

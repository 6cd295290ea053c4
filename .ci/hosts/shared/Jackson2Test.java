package shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.KebabCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import dev.understudy.http.Body;
import java.util.List;
import org.junit.jupiter.api.Test;

class Jackson2Test {
  @JsonNaming(KebabCaseStrategy.class)
  public static class Label {
    public String postCode;
  }

  @JsonNaming(KebabCaseStrategy.class)
  record Address(String postCode, int floor) {}

  @Test
  void aRecordFollowsItsNamingStrategy() {
    Body body = Body.json(new Address("N1", 2));
    assertThat(body.text()).contains("\"post-code\":\"N1\"");
    assertThat(body.json(Address.class)).isEqualTo(new Address("N1", 2));
  }

  @Test
  void treesAndAnnotationsAreTheProjectsOwn() {
    Body body = Body.text("{\"post-code\":\"N1\"}");
    assertThat(body.json(Label.class).postCode).isEqualTo("N1");
    assertThat(Body.json(List.of(body.json(Label.class), body.json(JsonNode.class))).text())
        .isEqualTo("[" + body.text() + "," + body.text() + "]");
  }
}

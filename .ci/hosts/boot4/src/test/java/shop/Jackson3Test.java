package shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyNamingStrategies.KebabCaseStrategy;
import tools.jackson.databind.annotation.JsonNaming;

class Jackson3Test {
  @JsonNaming(KebabCaseStrategy.class)
  public static class Label {
    public String postCode;
  }

  @Test
  void treesAndAnnotationsAreTheProjectsOwn() {
    Body body = Body.text("{\"post-code\":\"N1\"}");
    assertThat(body.json(Label.class).postCode).isEqualTo("N1");
    assertThat(Body.json(List.of(body.json(Label.class), body.json(JsonNode.class))).text())
        .isEqualTo("[" + body.text() + "," + body.text() + "]");
  }
}

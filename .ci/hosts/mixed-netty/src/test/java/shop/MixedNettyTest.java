package shop;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.server.Router;
import dev.understudy.server.Server;
import org.junit.jupiter.api.Test;

class MixedNettyTest {
  @Test
  void startingFailsWithTheVersionsAndWhatToDo() {
    assertThatThrownBy(() -> Server.start(Router.builder().build()))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll(
            "netty-common=4.1.100", "netty-codec-http=4.2.", "netty-bom", "understudy-standalone");
  }
}

package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Cancellation;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ForwarderFailureTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aCallThatItsCallerEndedIsNotTheTargetsFault() throws IOException {
    Handler proxy = rig.forwarder().to(rig.origin().url());
    Cancellation cancellation = Cancellation.create();
    cancellation.cancel(new HttpException("gone"));
    assertThatThrownBy(() -> Rig.call(proxy, Request.get("/").withCancellation(cancellation)))
        .hasRootCauseMessage("gone");
  }

  @Test
  void aNegativeTimeoutIsRefused() {
    Duration negative = Duration.ofSeconds(-1);
    assertThatIllegalArgumentException().isThrownBy(() -> Forwarder.builder().timeout(negative));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Forwarder.builder().connectTimeout(negative));
  }
}

package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CancellationTest {

  private final Cancellation parent = Cancellation.create();
  private final Throwable cause = new IllegalStateException("given up");

  @Test
  void aChildFiresWithItsParentsCauseEvenIfMadeLater() {
    List<Throwable> heard = new ArrayList<>();
    parent.child().onCancel(heard::add);
    assertThat(heard).isEmpty();
    parent.cancel(cause);
    assertThat(heard).containsExactly(cause);
    assertThat(parent.child().isCancelled()).isTrue();
  }

  @Test
  void aChildFiresWithoutItsParentOrSiblings() {
    Cancellation child = parent.child();
    Cancellation sibling = parent.child();
    child.cancel(cause);
    assertThat(child.isCancelled()).isTrue();
    assertThat(parent.isCancelled()).isFalse();
    assertThat(sibling.isCancelled()).isFalse();
  }
}

package dev.understudy.stubs.internal.template;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What a helper does. */
interface HelperBody {
  /**
   * Gives the helper's value.
   *
   * @throws Misuse to put an error in the text instead; any other exception fails the whole
   *     template
   */
  @Nullable Object apply(Call call) throws IOException;
}

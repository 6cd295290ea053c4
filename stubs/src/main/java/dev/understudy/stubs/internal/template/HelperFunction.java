package dev.understudy.stubs.internal.template;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What a helper does. */
interface HelperFunction {
  /**
   * Gives the helper's value.
   *
   * @throws HelperArgumentException to put an error in the text instead; any other exception fails
   *     the whole template
   */
  @Nullable Object apply(HelperCall call) throws IOException;
}

package dev.understudy.http.internal.json;

import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/** One installation of Jackson. Its methods throw {@link BindingException}. Thread-safe. */
public interface JsonBinding {
  byte[] write(@Nullable Object value);

  /** With {@code strict}, a missing {@link RequiredFields required field} is a failure. */
  @Nullable Object read(String json, Type type, boolean strict);

  /** Whether a module was found whose class name has this in it, such as "Kotlin". */
  boolean hasModule(String name);

  /** Is shown each class before it is mapped, and may throw to stop the call. */
  interface ClassScreen {
    void check(Class<?> type, boolean writing);
  }
}

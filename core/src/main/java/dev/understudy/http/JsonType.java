package dev.understudy.http;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;

/**
 * Names a generic type to read JSON as: {@code new JsonType<List<Repo>>() {}}.
 *
 * @param <T> the type
 */
public abstract class JsonType<T> {
  /** For an anonymous subclass that fills in {@code T}. */
  protected JsonType() {}

  /** The type that stands for {@code T}. */
  public final Type type() {
    if (getClass().getGenericSuperclass() instanceof ParameterizedType parameterized) {
      return parameterized.getActualTypeArguments()[0];
    }
    throw new IllegalStateException("Give the type, as in new JsonType<List<String>>() {}");
  }
}

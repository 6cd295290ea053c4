package dev.understudy.http;

/**
 * The key of a value that travels with a message inside the process and is never sent. Keys are
 * compared by identity, so keep each in a constant.
 *
 * @param <T> the value's type
 */
@SuppressWarnings("UnusedTypeParameter") // It types the methods that take a key.
public final class Attribute<T> {
  private final String name;

  private Attribute(String name) {
    this.name = name;
  }

  /** Creates a new key. The name is for diagnostics only. */
  public static <T> Attribute<T> named(String name) {
    return new Attribute<>(name);
  }

  @Override
  public String toString() {
    return name;
  }
}

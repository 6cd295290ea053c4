package dev.understudy.http;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable, ordered list of header fields. Case and repeats are kept, look-ups ignore case, and
 * values are never split on commas.
 *
 * <p>On the wire each character of a value is one byte (ISO-8859-1), so any received value is sent
 * on unchanged. A value with a character beyond that range is sent as UTF-8.
 */
public final class Headers {
  private static final Headers EMPTY = new Headers(new String[0]);

  /** Names at even positions, each followed by its value. */
  private final String[] fields;

  private Headers(String[] fields) {
    this.fields = fields;
  }

  /** Returns headers without any field. */
  public static Headers empty() {
    return EMPTY;
  }

  /**
   * Creates headers from alternating names and values.
   *
   * @throws IllegalArgumentException if a name is not a token, or a value holds CR, LF or NUL
   */
  public static Headers of(String... namesAndValues) {
    if (namesAndValues.length % 2 != 0) {
      throw new IllegalArgumentException("Headers.of takes names and values in pairs");
    }
    Builder builder = builder();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      builder.add(namesAndValues[i], namesAndValues[i + 1]);
    }
    return builder.build();
  }

  /** Starts an empty list. */
  public static Builder builder() {
    return new Builder();
  }

  /** The number of fields, counting repeats. */
  public int size() {
    return fields.length / 2;
  }

  /** Whether there is no field. */
  public boolean isEmpty() {
    return fields.length == 0;
  }

  /** The name of the field at {@code index}, in its own case. */
  public String name(int index) {
    return fields[index * 2];
  }

  /** The value of the field at {@code index}. */
  public String value(int index) {
    return fields[index * 2 + 1];
  }

  /** Whether a field has this name. */
  public boolean contains(String name) {
    return find(name) >= 0;
  }

  /** The value of the first field with this name. */
  public Optional<String> first(String name) {
    int at = find(name);
    return at < 0 ? Optional.empty() : Optional.of(fields[at + 1]);
  }

  /** The value of each field with this name, in order. */
  public List<String> all(String name) {
    int at = find(name);
    if (at < 0) {
      return List.of();
    }
    List<String> values = new ArrayList<>(2);
    for (int i = at; i < fields.length; i += 2) {
      if (name.equalsIgnoreCase(fields[i])) {
        values.add(fields[i + 1]);
      }
    }
    return Collections.unmodifiableList(values);
  }

  /** Gives each name and value to {@code action}, in order. */
  public void forEach(BiConsumer<String, String> action) {
    for (int i = 0; i < fields.length; i += 2) {
      action.accept(fields[i], fields[i + 1]);
    }
  }

  /** Returns a copy with this one value for the name, in the place of its first field if any. */
  public Headers with(String name, String value) {
    int at = find(name);
    if (at < 0) {
      return withAdded(name, value);
    }
    check(name, value);
    String[] copy = Arrays.copyOf(fields, fields.length);
    copy[at + 1] = value;
    return keeping(copy, at + 2, name::equalsIgnoreCase);
  }

  /** Returns a copy with one more field at the end. */
  public Headers withAdded(String name, String value) {
    check(name, value);
    String[] copy = Arrays.copyOf(fields, fields.length + 2);
    copy[fields.length] = name;
    copy[fields.length + 1] = value;
    return new Headers(copy);
  }

  /** Returns a copy without the fields of this name. */
  public Headers without(String name) {
    return without(name::equalsIgnoreCase);
  }

  /** Returns a copy without the fields whose name, in its own case, passes the test. */
  public Headers without(Predicate<String> names) {
    for (int i = 0; i < fields.length; i += 2) {
      if (names.test(fields[i])) {
        return keeping(Arrays.copyOf(fields, fields.length), i, names);
      }
    }
    return this;
  }

  private static Headers keeping(String[] copy, int from, Predicate<String> dropped) {
    int end = from;
    for (int i = from; i < copy.length; i += 2) {
      if (!dropped.test(copy[i])) {
        copy[end++] = copy[i];
        copy[end++] = copy[i + 1];
      }
    }
    return new Headers(end == copy.length ? copy : Arrays.copyOf(copy, end));
  }

  private int find(String name) {
    for (int i = 0; i < fields.length; i += 2) {
      if (fields[i].length() == name.length() && name.equalsIgnoreCase(fields[i])) {
        return i;
      }
    }
    return -1;
  }

  private static void check(String name, String value) {
    HttpSyntax.checkToken("header name", name);
    if (!HttpSyntax.isOneLine(value)) {
      throw new IllegalArgumentException("The value of header " + name + " holds CR, LF or NUL");
    }
  }

  /** Equal when the same fields stand in the same order; the case of names does not count. */
  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Headers that) || that.size() != size()) {
      return false;
    }
    return IntStream.range(0, size())
        .allMatch(i -> name(i).equalsIgnoreCase(that.name(i)) && value(i).equals(that.value(i)));
  }

  @Override
  public int hashCode() {
    int hash = 0;
    for (int i = 0; i < size(); i++) {
      hash = 31 * hash + name(i).toLowerCase(Locale.ROOT).hashCode() + value(i).hashCode();
    }
    return hash;
  }

  /** One field a line, with credentials masked. */
  @Override
  public String toString() {
    StringJoiner lines = new StringJoiner("\n");
    forEach((name, value) -> lines.add(name + ": " + Secrets.maskHeader(name, value)));
    return lines.toString();
  }

  /** Collects fields in order. Not safe for several threads. */
  public static final class Builder {
    private String[] fields = new String[16];
    private int end;

    private Builder() {}

    /**
     * Appends a field.
     *
     * @throws IllegalArgumentException if the name is not a token, or the value holds CR, LF or NUL
     */
    public Builder add(String name, String value) {
      check(name, value);
      if (end == fields.length) {
        fields = Arrays.copyOf(fields, end * 2);
      }
      fields[end++] = name;
      fields[end++] = value;
      return this;
    }

    /** Returns the fields added so far. */
    public Headers build() {
      return end == 0 ? EMPTY : new Headers(Arrays.copyOf(fields, end));
    }
  }
}

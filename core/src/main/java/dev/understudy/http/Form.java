package dev.understudy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.text.PercentEncoding;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The decoded fields of a form or a query: immutable, ordered, with repeats and exact names. */
public final class Form {
  private static final Form EMPTY = new Form(List.of());

  private final List<Map.Entry<String, String>> fields;

  private Form(List<Map.Entry<String, String>> fields) {
    this.fields = fields;
  }

  /** Returns the form without fields. */
  public static Form empty() {
    return EMPTY;
  }

  /** Creates a form from alternating names and values, not yet encoded. */
  public static Form of(String... namesAndValues) {
    if (namesAndValues.length % 2 != 0) {
      throw new IllegalArgumentException("Form.of takes names and values in pairs");
    }
    List<Map.Entry<String, String>> fields = new ArrayList<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      fields.add(Map.entry(namesAndValues[i], namesAndValues[i + 1]));
    }
    return new Form(fields);
  }

  /** Decodes {@code a=1&b=2} as UTF-8. It splits on {@code &} only; a bare name has empty text. */
  public static Form parse(String encoded) {
    return parse(encoded, UTF_8, Limits.defaults());
  }

  static Form parse(String encoded, Charset charset, Limits limits) {
    List<Map.Entry<String, String>> fields = new ArrayList<>();
    for (int start = 0, end; start < encoded.length(); start = end + 1) {
      end = encoded.indexOf('&', start);
      end = end < 0 ? encoded.length() : end;
      if (end > start) {
        limits.check(Limit.FORM_FIELDS, fields.size() + 1L, "The form");
        String pair = encoded.substring(start, end);
        int equals = pair.indexOf('=');
        fields.add(
            Map.entry(
                PercentEncoding.decodeForm(equals < 0 ? pair : pair.substring(0, equals), charset),
                equals < 0 ? "" : PercentEncoding.decodeForm(pair.substring(equals + 1), charset)));
      }
    }
    return new Form(fields);
  }

  /** Whether there is no field. */
  public boolean isEmpty() {
    return fields.isEmpty();
  }

  /** Each name once, in the order of first appearance. */
  public Set<String> names() {
    Set<String> names = new LinkedHashSet<>();
    forEach((name, value) -> names.add(name));
    return Collections.unmodifiableSet(names);
  }

  /** The first value with this name. */
  public Optional<String> first(String name) {
    return all(name).stream().findFirst();
  }

  /** Every value with this name, in order. */
  public List<String> all(String name) {
    List<String> values = new ArrayList<>(1);
    for (Map.Entry<String, String> field : fields) {
      if (field.getKey().equals(name)) {
        values.add(field.getValue());
      }
    }
    return Collections.unmodifiableList(values);
  }

  /** Gives each name and value to {@code action}, in order. */
  public void forEach(BiConsumer<String, String> action) {
    fields.forEach(field -> action.accept(field.getKey(), field.getValue()));
  }

  /** Returns a copy with one more field at the end. */
  public Form withAdded(String name, String value) {
    List<Map.Entry<String, String>> copy = new ArrayList<>(fields);
    copy.add(Map.entry(name, value));
    return new Form(copy);
  }

  /** The fields as {@code application/x-www-form-urlencoded} text, in UTF-8. */
  public String encode() {
    StringJoiner out = new StringJoiner("&");
    forEach(
        (name, value) ->
            out.add(PercentEncoding.encode(name) + "=" + PercentEncoding.encode(value)));
    return out.toString().replace("%20", "+");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Form that && fields.equals(that.fields);
  }

  @Override
  public int hashCode() {
    return fields.hashCode();
  }

  /** The encoded text with secret values masked. */
  @Override
  public String toString() {
    return Secrets.maskPairs(encode());
  }
}

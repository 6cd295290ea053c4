package dev.understudy.proxy.internal;

import dev.understudy.http.Headers;
import java.util.function.UnaryOperator;

/** Edits header values where they stand, so that order, case and repeats are kept. */
public final class HeaderEdits {
  private HeaderEdits() {}

  public static Headers map(Headers headers, String name, UnaryOperator<String> edit) {
    if (!headers.contains(name)) {
      return headers;
    }
    Headers.Builder edited = Headers.builder();
    headers.forEach(
        (field, value) ->
            edited.add(field, field.equalsIgnoreCase(name) ? edit.apply(value) : value));
    return edited.build();
  }
}

package dev.understudy.stubs.internal.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The ways to read index keys from a value. A key that is a hash may be shared by chance. */
enum ValueProbe implements Requirement.Probe<MatchInput> {
  TEXT,
  TEXT_IN_ANY_CASE,
  BYTES,

  /** One hash of a JSON document, whatever the order of its members and items. */
  JSON_DOCUMENT,

  /** A hash of each JSON scalar, with the name of the member that holds it. */
  JSON_FIELDS,

  /** Each JSON string. */
  JSON_STRINGS;

  /** The requirement that a value has the key that this one has. */
  Requirement<MatchInput> sameAs(MatchInput example) {
    List<Object> keys = new ArrayList<>();
    find(example, keys::add);
    return new Requirement<>(this, keys.get(0));
  }

  @Override
  public void find(MatchInput value, Consumer<Object> sink) {
    switch (this) {
      case TEXT -> sink.accept(value.text());
      case TEXT_IN_ANY_CASE ->
          sink.accept(
              value
                  .text()
                  .codePoints()
                  .map(c -> Character.toLowerCase(Character.toUpperCase(c)))
                  .reduce(0, (hash, c) -> 31 * hash + c));
      case BYTES -> sink.accept(Arrays.hashCode(value.bytes()));
      case JSON_DOCUMENT -> value.json().ifPresent(json -> sink.accept(documentHash(json.value())));
      case JSON_FIELDS ->
          value
              .json()
              .ifPresent(
                  json ->
                      scalars(
                          "",
                          json.value(),
                          (name, scalar) -> sink.accept(fieldHash(name, scalar))));
      case JSON_STRINGS ->
          JsonPathQuery.document(value)
              .ifPresent(
                  json -> scalars("", json, (name, scalar) -> sink.accept(String.valueOf(scalar))));
    }
  }

  static long documentHash(@Nullable Object tree) {
    long sum = 0;
    if (tree instanceof Map<?, ?> members) {
      for (Map.Entry<?, ?> member : members.entrySet()) {
        sum += mix(member.getKey().hashCode() + 31 * documentHash(member.getValue()));
      }
    } else if (tree instanceof List<?> items) {
      for (Object item : items) {
        sum += documentHash(item);
      }
    } else {
      sum = Objects.hashCode(tree);
    }
    return mix(sum + 1);
  }

  static long fieldHash(String name, @Nullable Object scalar) {
    return mix(name.hashCode()) + Objects.hashCode(scalar);
  }

  /** Visits each scalar with the name of the nearest member around it. */
  static void scalars(
      String name, @Nullable Object tree, BiConsumer<String, @Nullable Object> visitor) {
    if (tree instanceof Map<?, ?> members) {
      members.forEach((key, value) -> scalars(String.valueOf(key), value, visitor));
    } else if (tree instanceof List<?> items) {
      items.forEach(item -> scalars(name, item, visitor));
    } else {
      visitor.accept(name, tree);
    }
  }

  /** Spreads the bits, so that sums of hashes rarely collide. */
  static long mix(long hash) {
    long spread = (hash ^ (hash >>> 29)) * 0x9E3779B97F4A7C15L;
    return spread ^ (spread >>> 32);
  }
}

package dev.understudy.stubs.internal.token;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Makes a recorded JSON Web Key Set list the keys that sign replayed tokens. */
final class KeySets {
  private KeySets() {}

  static boolean isOne(String text) {
    return parse(text).isPresent();
  }

  /** Puts a key of ours first for each type of key. The service's stay, for its own tokens. */
  static String withOwnKeys(String text, TokenSigner signer) {
    Map<?, ?> set = parse(text).orElse(null);
    if (set == null || !(set.get("keys") instanceof List<?> recorded)) {
      return text;
    }
    // For each of our keys, by one of its algorithms: those that the service's keys name.
    Map<String, Set<String>> named = new LinkedHashMap<>();
    for (Object item : recorded) {
      if (item instanceof Map<?, ?> key && !"enc".equals(key.get("use"))) {
        // A token of an unsupported algorithm is signed with RS256.
        String usual = TokenSigner.algorithmOn(String.valueOf(key.get("crv"))).orElse("RS256");
        named.computeIfAbsent(usual, any -> new TreeSet<>()).add(String.valueOf(key.get("alg")));
      }
    }
    List<Object> keys = new ArrayList<>();
    named.forEach(
        (usual, algorithms) -> {
          String first = algorithms.iterator().next();
          boolean only = algorithms.size() == 1 && TokenSigner.supports(first);
          keys.add(signer.publicKey(only ? first : usual, only));
        });
    keys.addAll(recorded);
    Map<Object, Object> extended = new LinkedHashMap<>(set);
    extended.put("keys", keys);
    return Json.write(extended);
  }

  private static Optional<Map<?, ?>> parse(String text) {
    if (!text.contains("\"keys\"") || !text.contains("\"kty\"")) {
      return Optional.empty();
    }
    try {
      return Json.readStrict(text, Limits.defaults()) instanceof Map<?, ?> set
              && set.get("keys") instanceof List<?> keys
              && keys.stream()
                  .allMatch(key -> key instanceof Map<?, ?> jwk && jwk.containsKey("kty"))
          ? Optional.of(set)
          : Optional.empty();
    } catch (DefinitionException notJson) {
      return Optional.empty();
    }
  }
}

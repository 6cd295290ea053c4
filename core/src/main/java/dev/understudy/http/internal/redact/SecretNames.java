package dev.understudy.http.internal.redact;

import java.util.Collection;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which headers and fields hold secrets: the well-known ones, plus {@code added}, minus {@code
 * kept}. Both sets hold normalized names.
 */
public record SecretNames(boolean wellKnown, Set<String> added, Set<String> kept) {
  public static final SecretNames DEFAULT = new SecretNames(true, Set.of(), Set.of());
  public static final SecretNames NONE = new SecretNames(false, Set.of(), Set.of());

  /** Exactly these names. */
  public static SecretNames only(Collection<String> names) {
    return NONE.with(names);
  }

  public SecretNames with(Collection<String> names) {
    return new SecretNames(wellKnown, union(added, names), minus(kept, names));
  }

  public SecretNames except(Collection<String> names) {
    return new SecretNames(wellKnown, minus(added, names), union(kept, names));
  }

  public boolean isOn() {
    return wellKnown || !added.isEmpty();
  }

  boolean isField(String name) {
    return decide(name, Secrets::isSecretField);
  }

  /** Whether to look for the secrets that {@link SecretShapes} has under this name. */
  boolean isShape(String name) {
    return decide(name, any -> true);
  }

  public boolean isHeader(String name) {
    return decide(name, Secrets::isSecretHeader);
  }

  boolean isKept(String name) {
    return !kept.isEmpty() && kept.contains(Secrets.normalize(name));
  }

  boolean isCookie(String name) {
    return decide(name, any -> true);
  }

  private boolean decide(String name, Predicate<String> known) {
    if (added.isEmpty() && kept.isEmpty()) {
      return wellKnown && known.test(name);
    }
    String normal = Secrets.normalize(name);
    return added.contains(normal) || (wellKnown && !kept.contains(normal) && known.test(name));
  }

  private static Set<String> union(Set<String> set, Collection<String> names) {
    return Stream.concat(set.stream(), names.stream().map(Secrets::normalize))
        .collect(Collectors.toUnmodifiableSet());
  }

  private static Set<String> minus(Set<String> set, Collection<String> names) {
    Set<String> gone = union(Set.of(), names);
    return set.stream()
        .filter(name -> !gone.contains(name))
        .collect(Collectors.toUnmodifiableSet());
  }
}

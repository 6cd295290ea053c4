package dev.understudy.stubs.internal.record;

import dev.understudy.http.Headers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Recognizes a repeated request whose answers ask for different matchers, as a 401, a {@code Vary}
 * or a compressed body does. Without it the answers would be separate stubs, and one would hide the
 * other for good. It remembers the latest requests of one session. Thread-safe.
 */
final class RecentCalls {
  private static final int MOST_REQUESTS = 1000;
  private static final int MOST_CALLS_EACH = 16;

  /**
   * A call, as it was last made.
   *
   * @param decisive the headers that its answers have depended on
   */
  private record Call(String identity, Headers sent, Set<String> decisive) {}

  private final Map<String, List<Call>> byRequest = new LinkedHashMap<>(16, 0.75f, true);

  /**
   * The headers in which this request differs from a sequence that they decide. Its stub must match
   * on them, or else it would join that sequence.
   */
  synchronized List<String> tellingApart(String request, Headers sent) {
    return byRequest.getOrDefault(request, List.of()).stream()
        .filter(call -> call.identity.equals(request))
        .flatMap(
            call -> call.decisive.stream().filter(name -> !agree(call.sent, sent, Set.of(name))))
        .toList();
  }

  /**
   * The identity of an earlier call that this one repeats, or else its own.
   *
   * @param request an identity that leaves out the matchers which the answer asks for
   * @param decisive the headers of those matchers
   */
  synchronized String identify(String request, String own, Headers sent, Set<String> decisive) {
    List<Call> calls = byRequest.computeIfAbsent(request, key -> new ArrayList<>(1));
    if (byRequest.size() > MOST_REQUESTS) {
      byRequest.remove(byRequest.keySet().iterator().next());
    }
    Call earlier =
        calls.stream()
            .filter(call -> call.identity.equals(own))
            .findFirst()
            .or(
                () ->
                    calls.stream()
                        .filter(call -> agree(call.sent, sent, call.decisive))
                        .filter(call -> agree(call.sent, sent, decisive))
                        .findFirst())
            .orElse(new Call(own, sent, Set.of()));
    Set<String> all = new HashSet<>(earlier.decisive);
    all.addAll(decisive);
    calls.remove(earlier);
    calls.add(new Call(earlier.identity, sent, all));
    if (calls.size() > MOST_CALLS_EACH) {
      calls.remove(0);
    }
    return earlier.identity;
  }

  private static boolean agree(Headers one, Headers other, Set<String> names) {
    return names.stream().allMatch(name -> one.all(name).equals(other.all(name)));
  }
}

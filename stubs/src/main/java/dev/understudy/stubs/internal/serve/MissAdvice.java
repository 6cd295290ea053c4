package dev.understudy.stubs.internal.serve;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.LimitExceededException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.Advice;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.RecordedRequest;
import dev.understudy.stubs.internal.values.VariesAdvice;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds the {@code --varies} that would let a recording answer a request that missed. */
public final class MissAdvice {
  private static final int MOST_COMPARED = 200;

  private final StubCatalog catalog;
  private final ValueReplay replay;
  private final Consumer<String> listener;
  private final Advice.Given given = new Advice.Given();

  /** {@code listener} hears each piece of advice once. */
  public MissAdvice(StubCatalog catalog, ValueReplay replay, Consumer<String> listener) {
    this.catalog = catalog;
    this.replay = replay;
    this.listener = listener;
  }

  /** The advice for a miss, which the listener hears if it is new. */
  Optional<Advice> give(RequestView request) {
    Optional<Advice> advice = of(request);
    advice.filter(given::isNew).ifPresent(line -> listener.accept(line.toString()));
    return advice;
  }

  /** The advice for a miss, if there is any. */
  public Optional<Advice> of(RequestView request) {
    List<String> names = names(request);
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Advice(
                "A recording differs from this call only in " + String.join(", ", names),
                names.stream().flatMap(name -> Stream.of("--varies", name)).toList()));
  }

  /** The fewest names with which a recording is sure to match; none if there are no such names. */
  public List<String> names(RequestView request) {
    if (replay.isExact() || !catalog.hasRecordings()) {
      return List.of();
    }
    MessageFields sent = MessageFields.of(request);
    MessageFields restored =
        Objects.requireNonNullElse(replay.table().restore(sent, false, new HashSet<>()), sent);
    try {
      return MatchDeadline.enforce(
          request.limits(),
          () ->
              recordingsLike(request)
                  .map(stub -> names(stub, request, restored))
                  .filter(names -> !names.isEmpty())
                  .min(Comparator.comparingInt(List::size))
                  .orElse(List.of()));
    } catch (LimitExceededException | IllegalArgumentException noAdvice) {
      return List.of();
    }
  }

  private Stream<Mapping> recordingsLike(RequestView request) {
    String outline = outline(request.path());
    return Stream.concat(
            Arrays.stream(catalog.candidates(request)),
            catalog.stubs().stream()
                .filter(
                    stub ->
                        stub.isRecorded() && outline.equals(outline(stub.outline().pathPrefix()))))
        .filter(
            stub -> stub.isRecorded() && request.method().equals(stub.outline().method().only()))
        .distinct()
        .limit(MOST_COMPARED);
  }

  /** The path without the segments that could be IDs. */
  private static String outline(String path) {
    StringBuilder outline = new StringBuilder();
    for (String segment : path.split("/", -1)) {
      boolean isWord = segment.length() < 16 && segment.chars().noneMatch(Character::isDigit);
      outline.append(isWord ? segment : "").append('/');
    }
    return outline.toString();
  }

  private List<String> names(Mapping stub, RequestView view, MessageFields request) {
    MatchDeadline.check();
    ReplayRules rules = requireNonNull(stub.replay());
    DefinitionNode pattern = DefinitionNode.of(stub.part("request"));
    Instant now = replay.now();
    List<String> names = new ArrayList<>(VariesAdvice.names(pattern, rules.values(), request, now));
    names.removeAll(catalog.varying().names());
    RecordedRequest mended =
        names.isEmpty() ? null : rules.request(pattern, catalog.varying().with(names));
    return mended != null
            && !rules.needsDigest()
            && stub.pattern()
                .matches(
                    mended
                        .asRecorded(
                            mended.translate(request, now, replay.guesses(), replay.table()))
                        .applyTo(view))
        ? names
        : List.of();
  }
}

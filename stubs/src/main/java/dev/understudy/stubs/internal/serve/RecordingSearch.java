package dev.understudy.stubs.internal.serve;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.index.CandidateList;
import dev.understudy.stubs.internal.index.RecordingIndex;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.RecordedRequest;
import dev.understudy.stubs.internal.values.Translation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One search among stubs of which some are recordings with changing values. In order, it takes:
 *
 * <ol>
 *   <li>a stub that matches exactly, unless it is a catch-all that recordings come before;
 *   <li>a recording that matches once the new values of earlier calls are put back;
 *   <li>a recording whose own values are known to change;
 *   <li>a catch-all;
 *   <li>a recording whose random values are guessed to be the caller's.
 * </ol>
 */
final class RecordingSearch {
  /** The lowest priority that the recorder gives. */
  private static final int LAST_RECORDED_PRIORITY = 9;

  /** A stub, and the values that its answer gets. */
  record Choice(Mapping stub, @Nullable NewValues values, boolean moves) {}

  /** The request as it came, or with earlier calls' new values put back. */
  private record Reading(List<Mapping> hashed, Set<String> restored) {}

  private record Fit(Mapping stub, RecordedRequest request, Translation translation) {}

  private final RequestContext call;
  private final StubCatalog catalog;
  private final RecordingIndex index;
  private final ValueReplay replay;
  private final StubTest test;
  private final Instant now;
  private @Nullable MessageFields fields;

  RecordingSearch(RequestContext call, StubCatalog catalog, ValueReplay replay, StubTest test) {
    this.call = call;
    this.catalog = catalog;
    this.index = catalog.recordings();
    this.replay = replay;
    this.test = test;
    this.now = replay.now();
  }

  private MessageFields fields() {
    if (fields == null) {
      fields = MessageFields.of(call.view());
    }
    return fields;
  }

  /** Null if nothing matches, or if the test has to wait for something. */
  @Nullable Choice choose(Mapping[] unhashed) {
    List<Reading> readings = new ArrayList<>();
    Choice choice = exact(call.view(), this::fields, unhashed, Set.of(), readings);
    if (replay.isExact()) {
      return choice != null ? choice : scan(catalog.candidatesWithBody(call.view()));
    }
    String earlier = "";
    for (boolean first : new boolean[] {false, true}) {
      Set<String> labels = new LinkedHashSet<>();
      MessageFields restored =
          choice != null || test.isWaiting() || replay.table().isEmpty()
              ? null
              : replay.table().restore(fields(), first, labels);
      if (restored != null && !restored.summary().equals(earlier)) {
        earlier = restored.summary();
        RequestView view = restored.applyTo(call.view());
        choice = exact(view, () -> restored, catalog.unhashedCandidates(view), labels, readings);
      }
    }
    if (choice == null) {
      choice = adapted(readings, false);
    }
    if (choice != null || test.isWaiting()) {
      return choice;
    }
    Choice guess = replay.guesses() ? adapted(readings, true) : null;
    // The hash misses a few spellings that matchers accept, so a miss tries every stub of the path.
    Choice other = scan(guess == null ? catalog.candidatesWithBody(call.view()) : unhashed);
    return other != null ? other : guess;
  }

  private @Nullable Choice exact(
      RequestView view,
      Supplier<MessageFields> request,
      Mapping[] unhashed,
      Set<String> restored,
      List<Reading> readings) {
    Mapping[] hashed = {};
    for (RecordingIndex.UrlMatch url : index.find(view, request)) {
      if (url.needsBody() && !test.hasTriedBody()) {
        return null;
      }
      hashed = url.mergeInto(hashed, request.get());
    }
    readings.add(new Reading(Arrays.asList(hashed), restored));
    for (Mapping stub : CandidateList.merge(unhashed, hashed)) {
      if ((stub.isRecorded() || (restored.isEmpty() && !isCatchAll(stub))) && matches(stub, view)) {
        return chosen(stub, restored, true);
      }
    }
    return null;
  }

  private static boolean isCatchAll(Mapping stub) {
    return stub.priority() > LAST_RECORDED_PRIORITY;
  }

  private @Nullable Choice scan(Mapping[] stubs) {
    for (Mapping stub : stubs) {
      if (matches(stub, call.view())) {
        return chosen(stub, Set.of(), true);
      }
    }
    return null;
  }

  private boolean matches(Mapping stub, RequestView view) {
    return test.matches(stub, view) && hasElementOrder(stub);
  }

  private boolean hasElementOrder(Mapping stub) {
    RecordedRequest request = catalog.requestOf(stub);
    return request == null || request.hasElementOrderOf(this::fields);
  }

  private @Nullable Choice adapted(List<Reading> readings, boolean guess) {
    for (Reading reading : readings) {
      List<Fit> fits = new ArrayList<>();
      for (Mapping stub : reading.hashed()) {
        RecordedRequest request = catalog.requestOf(stub);
        if (request != null && test.mayBeInState(stub)) {
          fits.add(new Fit(stub, request, request.translate(fields(), now, guess, replay.table())));
        }
      }
      // Recordings that fit equally well take turns, in the order in which they were made.
      fits.sort(
          Comparator.comparing((Fit fit) -> fit.stub().priority())
              .thenComparing(Fit::translation, Translation::compareFit)
              .thenComparing(fit -> requireNonNull(fit.stub().replay()).recordedAt())
              .thenComparing(Fit::stub, Comparator.reverseOrder()));
      for (Fit fit : fits) {
        RequestView view = fit.request().asRecorded(fit.translation()).applyTo(call.view());
        if (matches(fit.stub(), view)) {
          Mapping exact = exactInOtherState(fit.stub(), reading);
          return exact != null
              ? chosen(exact, reading.restored(), false)
              : new Choice(
                  fit.stub(), labelled(fit.translation().newValues(), reading.restored()), true);
        }
      }
    }
    return null;
  }

  /** An exact match wins over the order in which a call's answers were recorded. */
  private @Nullable Mapping exactInOtherState(Mapping adapted, Reading reading) {
    Mapping.Step step = adapted.step();
    if (step == null || !reading.restored().isEmpty() || adapted.pattern().matches(call.view())) {
      return null;
    }
    for (Mapping stub : reading.hashed()) {
      Mapping.Step other = stub.step();
      RecordedRequest request = catalog.requestOf(stub);
      if (other != null
          && request != null
          && other.scenario().equals(step.scenario())
          && request.hasValuesOf(fields())
          && stub.pattern().matches(call.view())) {
        return stub;
      }
    }
    return null;
  }

  private Choice chosen(Mapping stub, Set<String> restored, boolean moves) {
    RecordedRequest request = catalog.requestOf(stub);
    NewValues values = null;
    if (request != null && !replay.isExact()) {
      values = request.translate(fields(), now, true, replay.table()).newValues();
    } else if (stub.isRecorded() && !replay.table().isEmpty()) {
      values = NewValues.ofEarlierCalls(replay.table(), fields());
    }
    return new Choice(stub, values == null ? null : labelled(values, restored), moves);
  }

  private static NewValues labelled(NewValues values, Set<String> restored) {
    values.labels().addAll(restored);
    return values;
  }
}

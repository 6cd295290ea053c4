package dev.understudy.stubs.internal.values;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the changing values in the requests of one recording session. It remembers who first
 * brought up each ID and time, by hash. Thread-safe.
 */
public final class ValueClassifier {
  private static final int MOST_REMEMBERED = 100_000;
  private static final int MOST_VALUES = 5000;
  private static final int LONGEST_VALUE = 4096;
  private static final String SOAP_HEADER = "/Envelope/Header/";
  private static final Set<String> NOT_VALUES =
      Set.of("header content-type", "header authorization", "header cookie");
  private static final Pattern CONTENT_HASH =
      Pattern.compile(
          "(?i).*(sha\\d*|shasum|hash|digest|checksum|md5|integrity|etag|commit|-match)");
  private static final Pattern FRACTION = Pattern.compile("\\d[.,]\\d|^\\d{13}$|\\d{16}");
  private static final Pattern TOKEN = Pattern.compile("[\\w-]{16,128}");

  private enum Origin {
    SERVICE,
    LOOK_UP,
    CALLER
  }

  private final Map<Long, Origin> origins = new LinkedHashMap<>();

  public ValueClassifier() {}

  /**
   * The changing values of a message that holds no secrets.
   *
   * @param method any other word than a reading method's stands for a message that may write
   * @param isMatched whether the stub matches on the header of this name
   * @param isEchoed whether the answer holds this value
   */
  public RecordedValues find(
      String method,
      MessageFields message,
      Instant now,
      VaryingNames named,
      Predicate<String> isMatched,
      Predicate<String> isEchoed) {
    boolean mayWrite = !ReadingCalls.isCertain(method, message);
    boolean writes = mayWrite && !ReadingCalls.isLikely(method, message);
    Map<String, ChangingValue> found = new LinkedHashMap<>();
    Map<String, Optional<Origin>> before = new HashMap<>();
    Set<String> places = new HashSet<>();
    for (Field field : message.all()) {
      if (!places.add(field.place())) {
        continue; // The place of a repeated header stands for its first value.
      }
      ValueKind whole =
          named.includes(field, message)
              ? ValueKind.NAMED
              : ProtocolNonces.kindOf(field, message, mayWrite);
      if (whole != ValueKind.NAMED && NOT_VALUES.contains(field.place())) {
        continue;
      }
      boolean unmatched = field.place().startsWith(Field.HEADER) && !isMatched.test(field.name());
      boolean mayReturn =
          unmatched
              && (whole == ValueKind.NAMED
                  || whole == ValueKind.NONCE
                  || ValueShapes.isRandom(field.value()))
              && (isEchoed.test(field.value())
                  || Secrets.normalize(field.name()).contains("idempot"));
      if (mayReturn && whole == null) {
        whole = ValueKind.NONCE;
      }
      if (unmatched && !mayReturn) {
        continue;
      }
      boolean isOpen = WildcardMatchers.in(field.value());
      boolean inPieces =
          isOpen
              || (whole == null
                  && !field.pieces().isEmpty()
                  && TimeValue.parse(field.value()).isEmpty());
      // A SOAP header describes the call, whatever its body asks.
      boolean mayBeNew =
          (writes || field.place().startsWith(SOAP_HEADER)) && !isHashOrAccount(field);
      for (Field part : inPieces ? field.pieces() : List.of(field)) {
        ValueKind kind = classify(part, inPieces ? null : whole, now, mayBeNew, before);
        if (kind != null && found.size() < MOST_VALUES && part.value().length() <= LONGEST_VALUE) {
          long offset = TimeValue.parse(part.value()).map(time -> time.offset(now)).orElse(0L);
          found.putIfAbsent(
              part.place(), new ChangingValue(part.place(), kind, part.value(), offset, List.of()));
        }
      }
    }
    return new RecordedValues(List.copyOf(found.values()));
  }

  /**
   * {@code before} holds the origins that the values had before this message, which may repeat
   * them.
   */
  private @Nullable ValueKind classify(
      Field field,
      @Nullable ValueKind known,
      Instant now,
      boolean writes,
      Map<String, Optional<Origin>> before) {
    String value = field.value();
    Function<Origin, @Nullable Origin> earlier =
        origin ->
            before
                .computeIfAbsent(value, key -> Optional.ofNullable(note(key, origin)))
                .orElse(null);
    if (known != null) {
      boolean isGiven =
          value.length() >= ValueShapes.DISTINCTIVE
              && earlier.apply(Origin.CALLER) == Origin.SERVICE;
      return isGiven && known == ValueKind.NONCE ? null : known;
    }
    Optional<TimeValue> time = TimeValue.parse(value);
    if (time.isPresent()) {
      return time.get().followsClock(now)
              && (earlier.apply(Origin.CALLER) != Origin.SERVICE
                  || isPlainlyNow(value, time.get(), now))
          ? ValueKind.TIME
          : null;
    } else if (!ValueShapes.isRandom(value)) {
      return null;
    }
    // A later use of the caller's value is exact: replay puts the recorded one back in its place.
    Origin first = earlier.apply(writes ? Origin.CALLER : Origin.LOOK_UP);
    return writes && first == null ? ValueKind.RANDOM : null;
  }

  /** Caller and service each spell the present second or day alike, without one copying it. */
  private static boolean isPlainlyNow(String value, TimeValue time, Instant now) {
    return Math.abs(time.offset(now)) <= 2 && !FRACTION.matcher(value).find();
  }

  /** Whether it is a hash or an account's number, which look random but which nobody makes up. */
  private static boolean isHashOrAccount(Field field) {
    return CONTENT_HASH.matcher(field.name()).matches()
        || field.value().matches("(?s)sha\\d+[:-].*|(0x)?\\p{XDigit}{40}")
        || ValueShapes.isIban(field.value());
  }

  /** Remembers the IDs and times of an answer, whose body is decoded and may be cut short. */
  public void noteAnswer(Headers headers, byte[] body) {
    MessageFields answer = new MessageFields("", headers.without("Date"), () -> body);
    for (Field field : answer.all()) {
      if (ValueShapes.isGenerated(field.value())) {
        note(field.value(), Origin.SERVICE);
        field.pieces().forEach(piece -> note(piece.value(), Origin.SERVICE));
        TOKEN
            .matcher(field.value())
            .results()
            .limit(100)
            .forEach(token -> note(token.group(), Origin.SERVICE));
      }
    }
  }

  /** Returns the earlier origin, which stays. */
  private synchronized @Nullable Origin note(String value, Origin origin) {
    Origin first = origins.putIfAbsent(Fingerprint.hash("", value), origin);
    if (origins.size() > MOST_REMEMBERED) {
      origins.remove(origins.keySet().iterator().next());
    }
    return first;
  }
}

package dev.understudy.stubs.internal.values;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What replay keeps of a recorded request that can match in more than one spelling: its changing
 * values, its parameters' order, and hashes of all the rest. Immutable.
 */
public final class RecordedRequest {
  /**
   * Finds the request among others.
   *
   * @param open the places that the hash leaves out
   */
  public record Key(List<String> open, long hash) {}

  /** Browsers send these as they are, and most other callers escape them. */
  private static final Pattern ODD_CHARACTER =
      Pattern.compile("(?i)[\\[\\]{}|^`\\\\]|%(5[B-E]|7[B-D]|60|(25)?(?![\\dA-F]{2}))");

  private final RecordedValues values;
  private final Map<String, String> spelled;
  private final List<String> parameters;
  private final long elementOrder;

  /** Matchers take parts in any order, so only the hash tells which order was recorded. */
  private final boolean hasParts;

  private final @Nullable String oddUrl;
  private final String group;
  private final Key urlKey;
  private final @Nullable Key bodyKey;

  private RecordedRequest(
      String method,
      PatternSample sample,
      RecordedValues noted,
      VaryingNames named,
      boolean ordered) {
    MessageFields message = sample.message();
    Map<String, ChangingValue> changing = new LinkedHashMap<>();
    noted.list().stream()
        .filter(value -> value.kind() != ValueKind.KEY || !value.others().isEmpty())
        .forEach(value -> changing.put(value.place(), value));
    List<String> open = new ArrayList<>();
    Map<String, String> unusual = new HashMap<>();
    List<String> names = new ArrayList<>();
    Map<String, Integer> seen = new HashMap<>();
    for (Field field : message.all()) {
      if (PatternSample.isOpen(field)) {
        open.add(field.place());
      } else {
        if (named.includes(field, message)) {
          ChangingValue known = changing.get(field.place());
          field.pieces().forEach(piece -> changing.remove(piece.place()));
          changing.put(
              field.place(),
              known != null
                  ? known.named()
                  : new ChangingValue(field.place(), ValueKind.NAMED, field.value(), 0, List.of()));
        }
        for (Field part : changing.containsKey(field.place()) ? List.of(field) : field.pieces()) {
          ChangingValue value = changing.get(part.place());
          if (value != null && !value.value().equals(part.value())) {
            // Somebody has edited the matcher.
            changing.remove(part.place());
          } else if (value != null) {
            open.add(value.place());
            if (part.spelling().isJsonValue()
                || !part.spelling().encode(part.value()).equals(part.raw())) {
              unusual.put(value.place(), part.raw());
            }
          }
        }
      }
      if (field.place().startsWith(Field.QUERY) || field.place().startsWith(Field.FORM)) {
        String prefix = Field.isInUrl(field.place()) ? Field.QUERY : Field.FORM;
        names.add(MessageFields.parameterKey(prefix, field.name(), seen).intern());
      }
    }
    this.values =
        changing.isEmpty()
            ? RecordedValues.NONE
            : new RecordedValues(List.copyOf(changing.values()));
    this.spelled = Map.copyOf(unusual);
    this.parameters = ordered && names.size() > 1 ? List.copyOf(names) : List.of();
    this.elementOrder =
        ordered && sample.hasBody() && !message.isMultipart() ? message.body().elementOrder() : 0;
    this.hasParts = ordered && sample.hasBody() && message.isMultipart();
    this.oddUrl =
        ordered
                && ODD_CHARACTER.matcher(message.url()).find()
                && !WildcardMatchers.in(message.url())
            ? message.url()
            : null;
    this.group = group(method, message.url()).intern();
    this.urlKey = key(Fingerprint.ofUrl(message), open, Field::isInUrl);
    this.bodyKey =
        sample.hasBody()
            ? key(
                Fingerprint.ofBody(message),
                open,
                place -> !Field.isInUrl(place) && !place.startsWith(Field.HEADER))
            : null;
  }

  private static Key key(Fingerprint fingerprint, List<String> open, Predicate<String> included) {
    List<String> places = open.stream().filter(included).map(String::intern).sorted().toList();
    return new Key(places, fingerprint.without(places));
  }

  /**
   * Reads a recording's {@code request}. Null if it matches in one spelling only.
   *
   * @param ordered whether parameters match in any order, and XML elements in the recorded one only
   */
  public static @Nullable RecordedRequest of(
      DefinitionNode request, RecordedValues noted, VaryingNames named, boolean ordered) {
    if (!ordered && named.isEmpty() && noted.isEmpty()) {
      return null;
    }
    try {
      return PatternSample.of(request)
          .filter(sample -> request.has("method") && !request.get("method").text().contains("ANY"))
          .map(
              sample ->
                  new RecordedRequest(request.get("method").text(), sample, noted, named, ordered))
          .filter(
              made ->
                  !noted.isEmpty()
                      || !made.values.isEmpty()
                      || !made.parameters.isEmpty()
                      || made.elementOrder != 0
                      || made.hasParts
                      || made.oddUrl != null)
          .orElse(null);
    } catch (IllegalArgumentException handWritten) {
      // Matchers of a form that the recorder does not write still match as they are.
      return null;
    }
  }

  /** What all requests that could match each other's stubs have in common. */
  public static String group(String method, String url) {
    int segments = 0;
    for (int i = 0; i < url.length() && url.charAt(i) != '?'; i++) {
      segments += url.charAt(i) == '/' ? 1 : 0;
    }
    return method + segments;
  }

  public String group() {
    return group;
  }

  public boolean hasKeysOf(RecordedRequest other) {
    return group.equals(other.group)
        && urlKey.equals(other.urlKey)
        && Objects.equals(bodyKey, other.bodyKey);
  }

  public Key urlKey() {
    return urlKey;
  }

  /** Null if the stub takes any body, or none, or knows it in a way that cannot be hashed. */
  public @Nullable Key bodyKey() {
    return bodyKey;
  }

  /** Whether its XML elements are in the recorded order, which {@code equalToXml} does not ask. */
  public boolean hasElementOrderOf(Supplier<MessageFields> message) {
    return elementOrder == 0 || elementOrder == message.get().body().elementOrder();
  }

  /** Whether a message has the recorded values, where it has their places. */
  public boolean hasValuesOf(MessageFields message) {
    return values.list().stream()
        .allMatch(
            value -> {
              Field field = message.get(value.place());
              return field == null || field.value().equals(value.value());
            });
  }

  public Translation translate(
      MessageFields message, Instant now, boolean guess, ValueTable table) {
    return new Translation(values, spelled, message, now, guess, table);
  }

  /** The translated message, for the stub's matchers to judge. */
  public MessageFields asRecorded(Translation translation) {
    Map<String, Integer> order = new HashMap<>();
    parameters.forEach(key -> order.put(key, order.size()));
    MessageFields message =
        translation.apply(Comparator.comparingInt(key -> order.getOrDefault(key, order.size())));
    return oddUrl != null && unescaped(oddUrl).equals(unescaped(message.url()))
        ? new MessageFields(oddUrl, message.headers(), message::bytes)
        : message;
  }

  private static String unescaped(String url) {
    return ODD_CHARACTER
        .matcher(url)
        .replaceAll(found -> Matcher.quoteReplacement(Spelling.PATH.decode(found.group())));
  }
}

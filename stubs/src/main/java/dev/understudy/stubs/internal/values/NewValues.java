package dev.understudy.stubs.internal.values;

import dev.understudy.http.Attribute;
import dev.understudy.http.Headers;
import dev.understudy.http.internal.protocol.MediaType;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What takes the recorded values' places in one answer: those of its own request first, and then
 * those of earlier calls. Used by one thread at a time.
 */
public final class NewValues {
  /** On a request that a recording answers, if there is anything to replace. */
  public static final Attribute<NewValues> KEY = Attribute.named("new values");

  private static final Pattern IN_URL = Pattern.compile("(?s).*(?:[?&#;][\\w.%-]++=|://\\S*/)");
  private static final int URL_CONTEXT = 200;

  private record Edit(int end, String text) {}

  private final List<Replacement> own;
  private final ValueTable table;
  private final MessageFields request;
  private final Map<String, String> ownLong = new HashMap<>();
  private final Map<String, List<Replacement>> ownByOld = new HashMap<>();
  private final ValueFinder finder = new ValueFinder();
  private final Map<String, String> byField = new HashMap<>();
  private final Set<String> labels = new LinkedHashSet<>();
  private boolean needsFields;
  private @Nullable ValueFinder companions;
  private @Nullable Map<String, ValueTable.Entry> asked;

  NewValues(List<Replacement> brought, ValueTable table, MessageFields request) {
    this.own = Replacement.withLowerCase(brought);
    this.table = table;
    this.request = request;
    for (Replacement replacement : own) {
      // The stub's answer holds its first value, whichever of the shared ones this call stands for.
      for (String old : new LinkedHashSet<>(List.of(replacement.first(), replacement.old()))) {
        ownByOld.computeIfAbsent(old, key -> new ArrayList<>(1)).add(replacement);
        if (replacement.isShort()) {
          needsFields = true;
        } else if (replacement.kind() != ValueKind.VERSION
            && old.length() >= ValueShapes.DISTINCTIVE
            && ownLong.putIfAbsent(old, replacement.value()) == null) {
          finder.add(old);
        }
      }
      if (!replacement.first().equals(replacement.value())) {
        labels.add(replacement.field().label());
      }
    }
  }

  /** For a request that has no changing values of its own. */
  public static NewValues ofEarlierCalls(ValueTable table, MessageFields request) {
    return new NewValues(List.of(), table, request);
  }

  /** Replaces nothing. */
  public static NewValues none() {
    return ofEarlierCalls(new ValueTable(), MessageFields.ofText(""));
  }

  /** Gives the answer's first element of this name a text, spelled for XML, whatever it held. */
  public NewValues withElement(String name, String text) {
    byField.put(name, text);
    needsFields = true;
    return this;
  }

  /** What later calls need to know. */
  public List<ValueTable.Entry> entries() {
    return own.isEmpty()
        ? List.of()
        : table.entriesFor(own, table.isEmpty() ? List.of() : asked().values());
  }

  /** The names of the values that differed from the recording. It may be added to. */
  public Set<String> labels() {
    return labels;
  }

  /** Whether the request itself brought a value that its answer could repeat. */
  public boolean hasOwn() {
    return !byField.isEmpty()
        || own.stream()
            .anyMatch(
                one ->
                    (one.kind().lasts() || one.kind() == ValueKind.RPC_ID)
                        && !one.first().equals(one.value()));
  }

  /** Whether the answer is sure to stay as it is. */
  public boolean isEmpty() {
    return byField.isEmpty()
        && table.isEmpty()
        && own.stream().allMatch(one -> one.first().equals(one.value()));
  }

  /** A JSON text with the new values, such as a token's claims or a WebSocket message. */
  public String inText(String text) {
    return inBody(text, MediaType.parse(""));
  }

  /** Bytes without a content coding. The same array comes back if nothing changes. */
  public byte[] inBytes(byte[] bytes, MediaType type) {
    Charset charset = ScannedText.charsetOf(bytes, type);
    String text = new String(bytes, charset);
    String changed = inBody(text, type);
    return changed.equals(text) ? bytes : changed.getBytes(charset);
  }

  /**
   * A piece from the middle of a body, whose fields are unknown, so that only long values count.
   */
  byte[] inFragment(byte[] bytes, MediaType type) {
    Charset charset = ScannedText.charsetOf(bytes, type);
    return replace(new String(bytes, charset), List::of, usualSpelling(type)).getBytes(charset);
  }

  private static Spelling usualSpelling(MediaType type) {
    return type.isXml() || type.essence().equals("text/html")
        ? Spelling.XML
        : type.isJson() ? Spelling.JSON_TEXT : Spelling.PLAIN;
  }

  private String inBody(String text, MediaType type) {
    return replace(text, () -> ScannedText.wholeFields(text, type), usualSpelling(type));
  }

  /** A value that a header cannot hold is percent-encoded. */
  public Headers inHeaders(Headers headers) {
    Headers.Builder changed = Headers.builder();
    headers.forEach(
        (name, value) -> {
          boolean isUrl =
              name.equalsIgnoreCase("Location") || name.equalsIgnoreCase("Content-Location");
          String text =
              name.equalsIgnoreCase("Content-Length")
                  ? value
                  : replace(
                      value,
                      () ->
                          (isUrl
                                  ? ScannedText.ofTarget(value.replace('#', '?'))
                                  : ScannedText.ofHeader(name, value))
                              .fields(),
                      isUrl ? Spelling.QUERY : Spelling.PLAIN);
          changed.add(name, text.equals(value) ? value : printable(text));
        });
    return changed.build();
  }

  private static String printable(String text) {
    return text.codePoints()
        .mapToObj(
            c ->
                c < ' ' || c > '~'
                    ? Spelling.QUERY.encode(Character.toString(c))
                    : Character.toString(c))
        .collect(Collectors.joining());
  }

  private String replace(String text, Supplier<List<Field>> scan, Spelling usual) {
    List<ValueFinder.Hit> hits = new ArrayList<>(finder.find(text));
    if (!table.isEmpty()) {
      hits.addAll(table.finder().find(text));
      hits.addAll(companionFinder().find(text));
    }
    if (hits.isEmpty() && !needsFields && !table.hasShort()) {
      return text;
    }
    NavigableMap<Integer, Field> fields = new TreeMap<>();
    NavigableMap<Integer, Edit> edits = new TreeMap<>();
    for (Field field : scan.get()) {
      fields.put(field.start(), field);
      String spelled = inOwnField(field);
      if (spelled != null) {
        edits.put(field.start(), new Edit(field.end(), spelled));
      }
    }
    for (ValueFinder.Hit hit : hits) {
      String value =
          ownLong.containsKey(hit.value()) ? ownLong.get(hit.value()) : earlier(hit.value());
      if (value != null && !value.equals(hit.value())) {
        Map.Entry<Integer, Field> before = fields.floorEntry(hit.start());
        Field around =
            before == null || before.getValue().end() < hit.end() ? null : before.getValue();
        edits.putIfAbsent(hit.start(), new Edit(hit.end(), spell(value, hit, text, around, usual)));
      }
    }

    StringBuilder out = new StringBuilder(text.length());
    int at = 0;
    for (Map.Entry<Integer, Edit> edit : edits.entrySet()) {
      if (edit.getKey() >= at) {
        out.append(text, at, edit.getKey()).append(edit.getValue().text());
        at = edit.getValue().end();
      }
    }
    return out.append(text, at, text.length()).toString();
  }

  private @Nullable String inOwnField(Field field) {
    String forced = field.spelling() == Spelling.XML ? byField.remove(field.name()) : null;
    if (forced != null) {
      return forced;
    }
    for (Replacement replacement : ownByOld.getOrDefault(field.value(), List.of())) {
      if (replacement.owns(field) && replacement.kind() != ValueKind.VERSION) {
        return replacement.value().equals(field.value())
            ? field.raw()
            : replacement.spelledFor(field);
      }
    }
    ValueTable.Entry entry = table.newestShort(field);
    if (entry == null || request.has(field.name(), field.value())) {
      return null;
    }
    labels.add(entry.label());
    return field.spelling().encode(callersOwn(entry.oldKey(), entry));
  }

  /** A caller that uses the recorded value itself gets that back. */
  private @Nullable String earlier(String old) {
    ValueTable.Entry entry = Optional.ofNullable(asked().get(old)).orElse(table.newest(old));
    if (request.mentions(old)) {
      return null;
    } else if (entry == null) {
      return companion(old).orElse(null);
    } else if (asked().containsKey(old)) {
      return entry.value();
    }
    String value = callersOwn(old, entry);
    if (!value.equals(old)) {
      labels.add(entry.label());
    }
    return value;
  }

  /** The value that came with an ID in this request, or else the newest of any caller. */
  private String callersOwn(String oldKey, ValueTable.Entry newest) {
    return companion(oldKey).orElse(newest.value());
  }

  private Optional<String> companion(String oldKey) {
    return asked().values().stream()
        .filter(id -> id.companions().containsKey(oldKey))
        .max(Comparator.comparingLong(ValueTable.Entry::number))
        .map(id -> id.companions().get(oldKey));
  }

  /**
   * Finds the recorded values that came with this request's IDs. The table forgets one when its new
   * value takes another's place too, as a time does when replay is faster than the recording was.
   */
  private ValueFinder companionFinder() {
    if (companions == null) {
      companions = new ValueFinder();
      for (ValueTable.Entry id : asked().values()) {
        id.longCompanions().forEach(companions::add);
      }
    }
    return companions;
  }

  /** Concurrent callers each use their own value, which need not be the newest. */
  private Map<String, ValueTable.Entry> asked() {
    if (asked == null) {
      Map<String, ValueTable.Entry> found = new HashMap<>();
      for (Field field : request.all()) {
        for (Field part :
            field.pieces().isEmpty()
                ? List.of(field)
                : Stream.concat(Stream.of(field), field.pieces().stream()).toList()) {
          ValueTable.Entry entry = table.byNewValue(part.value());
          if (entry != null) {
            found.put(entry.old(), entry);
            found.putIfAbsent(entry.first(), entry);
          }
        }
      }
      asked = found;
    }
    return asked;
  }

  private static String spell(
      String value, ValueFinder.Hit hit, String text, @Nullable Field around, Spelling usual) {
    Spelling outer = around == null ? usual : around.spelling().inside();
    if (outer == Spelling.PATH || outer == Spelling.QUERY || hit.spelling() == Spelling.QUERY) {
      // A character that the service left unescaped stays so, as the colons in a time may.
      boolean keptColons = hit.spelling() == Spelling.PLAIN && hit.value().contains(":");
      return keptColons
          ? Spelling.QUERY.encode(value).replace("%3A", ":")
          : Spelling.QUERY.encode(value);
    }
    int from = Math.max(around == null ? 0 : around.start(), hit.start() - URL_CONTEXT);
    boolean inUrl =
        !hit.value().contains(":") && IN_URL.matcher(text).region(from, hit.start()).matches();
    return inUrl
        ? Spelling.QUERY.encode(value)
        : (outer == Spelling.PLAIN ? hit.spelling() : outer).encode(value);
  }
}

package dev.understudy.stubs.internal.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.match.RequestView;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request, or a text message, as a list of named places with values. Headers and body are scanned
 * on first use. Not thread-safe.
 */
public final class MessageFields {
  /** The biggest decoded body in which values are looked for. */
  public static final int BIGGEST_BODY = 1024 * 1024;

  private final ScannedText target;
  private final Headers headers;
  private final Supplier<byte[]> content;
  private final MediaType type;
  private final Map<String, Field> places = new HashMap<>();
  private @Nullable ScannedText body;
  private Charset charset = UTF_8;

  /** {@code content} gives the body without its content codings. */
  public MessageFields(String target, Headers headers, Supplier<byte[]> content) {
    this.target = index(ScannedText.ofTarget(target));
    this.headers = headers;
    this.content = content;
    this.type = MediaType.parse(headers.first("Content-Type").orElse(""));
  }

  /** A message that is nothing but text, such as a WebSocket's. */
  public static MessageFields ofText(String text) {
    return new MessageFields("", Headers.empty(), () -> text.getBytes(UTF_8));
  }

  /** A body that is not in memory looks empty. */
  public static MessageFields of(RequestView request) {
    return new MessageFields(
        request.url(),
        request.request().headers(),
        () -> {
          try {
            return request.unframed().body().bytes();
          } catch (LimitExceededException e) {
            return new byte[0];
          }
        });
  }

  private ScannedText index(ScannedText scanned) {
    for (Field field : scanned.fields()) {
      places.putIfAbsent(field.place(), field);
      field.pieces().forEach(piece -> places.putIfAbsent(piece.place(), piece));
    }
    return scanned;
  }

  ScannedText target() {
    return target;
  }

  public Headers headers() {
    return headers;
  }

  List<Field> headerFields() {
    List<Field> fields = new ArrayList<>();
    headers.forEach((name, value) -> fields.addAll(ScannedText.ofHeader(name, value).fields()));
    return fields;
  }

  ScannedText body() {
    if (body == null) {
      byte[] bytes = content.get();
      if (bytes.length == 0 || bytes.length > BIGGEST_BODY) {
        body = ScannedText.EMPTY;
      } else {
        charset = ScannedText.charsetOf(bytes, type);
        body = index(ScannedText.ofBody(new String(bytes, charset), type));
      }
    }
    return body;
  }

  boolean isMultipart() {
    return type.isMultipart();
  }

  /** Every whole field: those of the URL, the headers and the body. */
  List<Field> all() {
    return Stream.of(target.fields(), headerFields(), body().fields())
        .flatMap(List::stream)
        .toList();
  }

  @Nullable Field get(String place) {
    if (place.startsWith(Field.HEADER) && !places.containsKey(place)) {
      int piece = place.lastIndexOf('~');
      String name = place.substring(Field.HEADER.length(), piece < 0 ? place.length() : piece);
      for (int i = 0; i < headers.size(); i++) {
        if (headers.name(i).equalsIgnoreCase(name)) {
          index(ScannedText.ofHeader(headers.name(i), headers.value(i)));
        }
      }
    } else if (!Field.isInUrl(place) && !place.startsWith(Field.HEADER)) {
      body();
    }
    return places.get(place);
  }

  /** Whether the path, or a field of this name, has this value. */
  boolean has(String name, String value) {
    return Stream.concat(target.fields().stream(), body().fields().stream())
        .anyMatch(
            field ->
                field.value().equals(value)
                    && (field.name().isEmpty() || field.name().equalsIgnoreCase(name)));
  }

  /** Whether the URL or the body holds this text. */
  boolean mentions(String value) {
    return target.text().contains(value) || body().text().contains(value);
  }

  /** A copy with other values, and with parameters in the order of their {@link #parameterKey}s. */
  MessageFields rewrite(
      Function<Field, @Nullable String> replacement, Comparator<String> parameterOrder) {
    String url = target.rewrite(replacement);
    int mark = url.indexOf('?') + 1;
    Headers.Builder fields = Headers.builder();
    headers.forEach(
        (name, value) -> {
          String changed = ScannedText.ofHeader(name, value).rewrite(replacement);
          fields.add(
              name,
              changed.equals(value) || changed.chars().anyMatch(c -> c < ' ' && c != '\t')
                  ? value
                  : changed);
        });
    String text = body().rewrite(replacement);
    String ordered = isForm() ? sorted(text, Field.FORM, parameterOrder) : text;
    byte[] bytes = ordered.equals(body().text()) ? content.get() : ordered.getBytes(charset);
    return new MessageFields(
        mark == 0
            ? url
            : url.substring(0, mark) + sorted(url.substring(mark), Field.QUERY, parameterOrder),
        fields.build(),
        () -> bytes);
  }

  boolean isForm() {
    return !body().fields().isEmpty() && body().fields().get(0).place().startsWith(Field.FORM);
  }

  /** Tells a parameter from the others of its name, by the count that {@code seen} keeps. */
  static String parameterKey(String prefix, String name, Map<String, Integer> seen) {
    return prefix + name + "\0" + seen.merge(prefix + name, 1, Integer::sum);
  }

  private static String sorted(String pairs, String prefix, Comparator<String> order) {
    Map<String, Integer> seen = new HashMap<>();
    List<Map.Entry<String, String>> keyed = new ArrayList<>();
    for (String pair : pairs.split("&", -1)) {
      String name = Spelling.QUERY.decode(pair.substring(0, Math.max(0, pair.indexOf('='))));
      keyed.add(Map.entry(parameterKey(prefix, name, seen), pair));
    }
    keyed.sort(Map.Entry.comparingByKey(order));
    return keyed.stream().map(Map.Entry::getValue).collect(Collectors.joining("&"));
  }

  /** The path and query. */
  public String url() {
    return target.text();
  }

  /** The URL, headers and body as one text, to compare two rewrites by. */
  public String summary() {
    StringBuilder text = new StringBuilder(url());
    headers.forEach((name, value) -> text.append('\n').append(value));
    return text.append(body().text()).toString();
  }

  /** The decoded body. */
  public byte[] bytes() {
    return content.get();
  }

  /** The request with this URL, these headers and, if its own is in memory, this body. */
  public RequestView applyTo(RequestView view) {
    Request request = view.request();
    Request moved = request.withUrl(request.url().withTarget(url()));
    return RequestView.of(
        body().fields().isEmpty()
            ? moved.withHeaders(headers)
            : moved.withBody(Body.wrap(bytes())).withHeaders(headers.without("Content-Encoding")),
        view.limits());
  }
}

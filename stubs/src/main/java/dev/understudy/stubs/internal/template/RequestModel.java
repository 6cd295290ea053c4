package dev.understudy.stubs.internal.template;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.RequestPart;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A template's {@code request}. Each member is worked out when it is first read. */
final class RequestModel extends AbstractMap<String, Object> {
  private static final List<String> NAMES =
      List.of(
          "id",
          "method",
          "url",
          "path",
          "pathSegments",
          "query",
          "scheme",
          "host",
          "port",
          "baseUrl",
          "clientIp",
          "headers",
          "cookies",
          "body",
          "bodyAsBase64",
          "binary",
          "multipart",
          "parts");
  private static final List<String> TEXT_TYPES =
      List.of("text", "json", "xml", "html", "yaml", "csv", "x-www-form-urlencoded");

  private final RequestView request;
  private final RequestPattern pattern;
  private final String id;
  private final Map<String, Object> members = new HashMap<>();

  RequestModel(RequestView request, RequestPattern pattern, String id) {
    this.request = request;
    this.pattern = pattern;
    this.id = id;
  }

  @Override
  public @Nullable Object get(@Nullable Object name) {
    return name instanceof String key ? members.computeIfAbsent(key, this::compute) : null;
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return get(name) != null;
  }

  @Override
  public int size() {
    return NAMES.size();
  }

  @Override
  public Set<Entry<String, Object>> entrySet() {
    Map<String, Object> all = new LinkedHashMap<>();
    NAMES.forEach(name -> all.put(name, requireNonNull(get(name))));
    return all.entrySet();
  }

  boolean hasReadBody() {
    return members.containsKey("body");
  }

  private @Nullable Object compute(String name) {
    return switch (name) {
      case "id" -> id;
      case "method" ->
          new TextWithMembers(
              request.method(), Map.of("name", request.method(), "value", request.method()));
      case "url" -> request.url();
      case "path", "pathSegments" -> path();
      case "query" -> repeatable(request.query());
      case "scheme" -> request.scheme();
      case "host" -> request.host();
      case "port" -> request.port();
      case "baseUrl" ->
          request.scheme()
              + "://"
              + request.host()
              + (request.port() == (request.scheme().equals("https") ? 443 : 80)
                  ? ""
                  : ":" + request.port());
      case "clientIp" -> request.clientIp();
      case "headers" -> headers(request.request().headers());
      case "cookies" -> repeatable(request.cookies());
      case "body" -> request.body().text();
      case "bodyAsBase64" -> base64(request.body());
      case "binary", "isBinary" -> isBinary(request.request().headers());
      case "multipart", "isMultipart" -> request.isMultipart();
      case "parts" -> parts();
      case "requestLine" -> requestLine();
      default -> null;
    };
  }

  /** WireMock's older {@code requestLine}: the same members, with the path as plain text. */
  private Object requestLine() {
    Map<String, @Nullable Object> line = new HashMap<>();
    Stream.of(
            "method",
            "url",
            "pathSegments",
            "query",
            "scheme",
            "host",
            "port",
            "baseUrl",
            "clientIp")
        .forEach(name -> line.put(name, compute(name)));
    line.put("path", path().toString());
    return line;
  }

  /** As in WireMock, the path is decoded unless the stub has a path template. */
  private Object path() {
    Map<String, String> parameters = pattern.pathParameters(request);
    return parameters.isEmpty()
        ? new Segments(PercentEncoding.decode(request.path(), UTF_8))
        : new NamedSegments(request.path(), parameters);
  }

  private Object parts() {
    Map<String, Object> parts = new LinkedHashMap<>();
    int unnamed = 0;
    for (RequestPart part : request.parts()) {
      String name = part.name() == null ? "part-" + unnamed++ : part.name();
      parts.putIfAbsent(
          name,
          Json.object(
              "name",
              name,
              "headers",
              headers(part.headers()),
              "body",
              part.body().text(),
              "bodyAsBase64",
              base64(part.body()),
              "binary",
              isBinary(part.headers())));
    }
    return parts;
  }

  private static Object headers(Headers headers) {
    Map<String, List<String>> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.forEach(
        (name, value) -> values.computeIfAbsent(name, first -> new ArrayList<>()).add(value));
    values.replaceAll((name, all) -> new MultiValue<>(all));
    return values;
  }

  private static Object repeatable(Map<String, List<String>> fields) {
    Map<String, List<String>> values = new LinkedHashMap<>();
    fields.forEach((name, all) -> values.put(name, new MultiValue<>(all)));
    return values;
  }

  private static String base64(MatchInput body) {
    return Base64.getEncoder().encodeToString(body.bytes());
  }

  private static boolean isBinary(Headers headers) {
    String type = MediaType.parse(headers.first("Content-Type").orElse("")).essence();
    return TEXT_TYPES.stream().noneMatch(type::contains);
  }

  /** The non-empty segments, shown as the whole path. */
  private static final class Segments extends AbstractList<String> {
    private final String path;
    private final List<String> segments;

    Segments(String path) {
      this.path = path;
      this.segments =
          Arrays.stream(path.split("/", -1)).filter(segment -> !segment.isEmpty()).toList();
    }

    @Override
    public String get(int index) {
      return segments.get(index);
    }

    @Override
    public int size() {
      return segments.size();
    }

    @Override
    public String toString() {
      return path;
    }
  }

  /** The segments by number and the variables by name, shown as the whole path. */
  private static final class NamedSegments extends AbstractMap<String, String>
      implements Iterable<String> {
    private final String path;
    private final Map<String, String> members = new LinkedHashMap<>();

    NamedSegments(String path, Map<String, String> parameters) {
      this.path = path;
      new Segments(path).forEach(segment -> members.put(Integer.toString(members.size()), segment));
      members.putAll(parameters);
    }

    @Override
    public Set<Entry<String, String>> entrySet() {
      return members.entrySet();
    }

    @Override
    public Iterator<String> iterator() {
      return Arrays.asList(path.split("/", 0)).iterator();
    }

    @Override
    public String toString() {
      return path;
    }
  }
}

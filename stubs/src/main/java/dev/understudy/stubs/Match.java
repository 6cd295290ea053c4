package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestPattern;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which requests a stub answers, or a verification looks for. Immutable; each method returns a copy
 * with one more condition.
 *
 * <p>A path is compared as it is sent, still encoded. {@code /users} allows any query, {@code
 * /users?page=2} only that one, and in {@code /users/{id}} the variable stands for any one segment.
 */
public final class Match {
  final Map<String, Object> definition;

  private Match(Map<String, Object> definition) {
    this.definition = definition;
  }

  /** Every request. */
  public static Match any() {
    return new Match(Json.object("method", "ANY"));
  }

  /**
   * Requests with this method, or with any for {@code ANY}, to this path.
   *
   * @throws IllegalArgumentException unless the path starts with a slash
   */
  public static Match request(String method, String path) {
    if (!path.startsWith("/")) {
      throw new IllegalArgumentException(
          "A path starts with a slash, unlike '" + Secrets.maskUrl(path) + "'");
    } else if (path.contains("?")
        && path.indexOf('{') >= 0
        && path.indexOf('{') < path.indexOf('?')) {
      throw new IllegalArgumentException(
          "A path with variables cannot have a query; add it with query(name, value)");
    }
    return new Match(
        Json.object(
            "method",
            method,
            path.contains("?") ? "url" : path.contains("{") ? "urlPathTemplate" : "urlPath",
            path));
  }

  /**
   * Requests with this method, or with any for {@code ANY}, whose whole path the regular expression
   * matches.
   */
  public static Match pathMatching(String method, String regex) {
    return new Match(
        Json.object("method", method, "urlPathPattern", requireNonNull(regex, "regex")));
  }

  /**
   * The requests that the {@code request} object of a stub file describes, for whatever this class
   * has no method for.
   *
   * @throws IllegalArgumentException if it is not such an object
   */
  public static Match parse(String json) {
    DefinitionNode request = DefinitionNode.of(Json.read(json, Limits.defaults()));
    RequestPattern.compile(request, Limits.defaults());
    return new Match(request.map());
  }

  /** GET requests to this path. */
  public static Match get(String path) {
    return request("GET", path);
  }

  /** POST requests to this path. */
  public static Match post(String path) {
    return request("POST", path);
  }

  /** PUT requests to this path. */
  public static Match put(String path) {
    return request("PUT", path);
  }

  /** PATCH requests to this path. */
  public static Match patch(String path) {
    return request("PATCH", path);
  }

  /** DELETE requests to this path. */
  public static Match delete(String path) {
    return request("DELETE", path);
  }

  /** With this value among those of a header. */
  public Match header(String name, String value) {
    return header(name, Is.equalTo(value));
  }

  /** With a header that meets the condition. */
  public Match header(String name, Is value) {
    return with("headers", name, value);
  }

  /** With this decoded value among those of a query parameter. */
  public Match query(String name, String value) {
    return query(name, Is.equalTo(value));
  }

  /** With a query parameter that meets the condition. */
  public Match query(String name, Is value) {
    return with("queryParameters", name, value);
  }

  /** With a form field that meets the condition. */
  public Match form(String name, Is value) {
    return with("formParameters", name, value);
  }

  /** With a cookie that meets the condition. */
  public Match cookie(String name, Is value) {
    return with("cookies", name, value);
  }

  /** With a variable of the path that meets the condition. */
  public Match pathParameter(String name, Is value) {
    return with("pathParameters", name, value);
  }

  /** With these credentials by Basic authentication. */
  public Match basicAuth(String user, String password) {
    return with("basicAuthCredentials", Json.object("username", user, "password", password));
  }

  /** With a body that meets the condition, once decompressed and decoded. */
  public Match body(Is body) {
    List<@Nullable Object> patterns = new ArrayList<>();
    DefinitionNode.of(definition)
        .get("bodyPatterns")
        .items()
        .forEach(pattern -> patterns.add(pattern.value()));
    patterns.add(body.definition);
    return with("bodyPatterns", patterns);
  }

  private Match with(String group, String name, Is value) {
    Map<String, Object> conditions =
        new LinkedHashMap<>(DefinitionNode.of(definition).get(group).map());
    conditions.merge(
        name, value.definition, (first, second) -> Json.object("and", List.of(first, second)));
    return with(group, conditions);
  }

  private Match with(String key, Object value) {
    Map<String, Object> copy = new LinkedHashMap<>(definition);
    copy.put(key, value);
    return new Match(copy);
  }

  RequestPattern compile(Limits limits) {
    return RequestPattern.compile(DefinitionNode.of(definition), limits);
  }

  /** The method and path, without the other conditions, which may hold credentials. */
  @Override
  public String toString() {
    return Secrets.maskUrl(compile(Limits.defaults()).summary());
  }
}

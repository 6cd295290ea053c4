package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Attribute;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A few immutable values that a signed cookie carries between calls. The caller can read them, but
 * cannot change them. See {@link Sessions}.
 */
public final class Session {
  static final Attribute<Session> RECEIVED = Attribute.named("session");
  static final Attribute<Session> SAVED = Attribute.named("session to save");
  private static final Session EMPTY = new Session(Map.of());

  private final Map<String, String> values;

  Session(Map<String, String> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  /** The session without values. Saving it removes the cookie. */
  public static Session empty() {
    return EMPTY;
  }

  /**
   * The caller's session, which is empty if the cookie is missing, forged or expired.
   *
   * @throws IllegalStateException if no {@link Sessions} filter stands before this route
   */
  public static Session of(Request request) {
    return request
        .attribute(RECEIVED)
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "This route has no sessions; add filter(context.sessions()) to its router"));
  }

  /** One value. */
  public Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  /** Every value by name. */
  public Map<String, String> toMap() {
    return values;
  }

  /** Returns a copy with this value. */
  public Session with(String name, String value) {
    Map<String, String> copy = new LinkedHashMap<>(values);
    copy.put(requireNonNull(name, "name"), requireNonNull(value, "value"));
    return new Session(copy);
  }

  /** Returns a copy without a value. */
  public Session without(String name) {
    Map<String, String> copy = new LinkedHashMap<>(values);
    copy.remove(name);
    return new Session(copy);
  }

  /**
   * Returns a copy of the response for which the {@link Sessions} filter replaces the caller's
   * session by this one.
   */
  public Response saveIn(Response response) {
    return response.withAttribute(SAVED, this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Session that && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  /** The names, without the values. */
  @Override
  public String toString() {
    return "Session" + values.keySet();
  }
}

package dev.understudy.junit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Cookie;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.server.internal.SessionCookie;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.assertj.core.api.AbstractAssert;
import org.assertj.core.api.AbstractStringAssert;
import org.assertj.core.api.Assertions;
import org.assertj.core.api.ObjectAssert;
import org.jspecify.annotations.Nullable;

/**
 * AssertJ assertions for a response, whose failures show it with credentials masked. Import {@link
 * #assertThat} statically, beside AssertJ's own. A streamed body is read into memory by the first
 * assertion about it.
 */
public class ResponseAssert extends AbstractAssert<ResponseAssert, Response> {
  private static final int SHOWN_CHARACTERS = 4000;

  private @Nullable Body read;

  /**
   * Like {@link #assertThat}; AssertJ's soft assertions need a constructor, and a class that is not
   * final.
   */
  public ResponseAssert(Response actual) {
    super(actual, ResponseAssert.class);
  }

  /** Starts assertions about a response. */
  public static ResponseAssert assertThat(Response actual) {
    return new ResponseAssert(actual);
  }

  /** The status is this one. */
  public ResponseAssert hasStatus(int status) {
    return check(
        response().status() == status, "status " + status + " but it is " + actual.status());
  }

  /** The status is 2xx. */
  public ResponseAssert isSuccess() {
    return check(response().isSuccess(), "a 2xx status but it is " + actual.status());
  }

  /**
   * The media type is this one, whatever its case. The charset is compared only if one is given.
   */
  public ResponseAssert hasContentType(String type) {
    MediaType wanted = MediaType.parse(type);
    MediaType found = MediaType.of(response().body());
    return check(
        wanted.essence().equals(found.essence())
            && wanted
                .parameter("charset")
                .map(charset -> charset.equalsIgnoreCase(found.parameter("charset").orElse("")))
                .orElse(true),
        "content type " + type);
  }

  /** It has this header. */
  public ResponseAssert hasHeader(String name) {
    return check(response().headers().contains(name), "a " + name + " header");
  }

  /** One of the headers of this name has this value. */
  public ResponseAssert hasHeader(String name, String value) {
    return check(
        response().headers().all(name).contains(value), "the header " + name + ": " + value);
  }

  /** It does not have this header. */
  public ResponseAssert doesNotHaveHeader(String name) {
    return check(!response().headers().contains(name), "no " + name + " header");
  }

  /** It sets this cookie. */
  public ResponseAssert hasCookie(String name, String value) {
    return check(
        response().cookie(name).map(Cookie::value).equals(Optional.of(value)),
        "the cookie "
            + name
            + "="
            + value
            + " but it sets "
            + actual.cookies().stream().map(Cookie::name).toList());
  }

  /** The status is a redirect's, and the {@code Location} is exactly this. */
  public ResponseAssert redirectsTo(String location) {
    return check(
        Set.of(301, 302, 303, 307, 308).contains(response().status())
            && actual.header("Location").equals(Optional.of(location)),
        "a redirect to " + location);
  }

  /** It saves a session with this value. */
  public ResponseAssert hasSession(String name, String value) {
    Optional<Map<String, String>> session = savedSession();
    Optional<String> found = session.map(saved -> saved.get(name));
    return check(
        found.equals(Optional.of(value)),
        "a session with "
            + name
            + "="
            + value
            + " but "
            + found
                .map(other -> "it is " + other)
                .orElseGet(() -> "it saves " + describe(session)));
  }

  /** It saves no session with values: it leaves the caller's alone, or ends it. */
  public ResponseAssert hasNoSession() {
    return check(savedSession().isEmpty(), "no session but it saves " + describe(savedSession()));
  }

  private static String describe(Optional<Map<String, String>> session) {
    return session.map(saved -> "Session" + saved.keySet()).orElse("none");
  }

  /** It tells the caller to drop this cookie, as ending a session does for {@code session}. */
  public ResponseAssert removesCookie(String name) {
    return check(
        response().cookie(name).filter(ResponseAssert::isRemoval).isPresent(),
        "the cookie " + name + " to be removed");
  }

  static boolean isRemoval(Cookie cookie) {
    return cookie
        .maxAge()
        .map(age -> age.toSeconds() <= 0)
        .orElseGet(() -> cookie.expires().map(Instant.now()::isAfter).orElse(false));
  }

  private Optional<Map<String, String>> savedSession() {
    return response().cookies().stream()
        .flatMap(cookie -> SessionCookie.parse(cookie.value(), Instant.EPOCH).stream())
        .reduce((first, last) -> last);
  }

  /** The body is this text. */
  public ResponseAssert hasText(String text) {
    return check(body().text().equals(text), "the text \"" + text + "\"");
  }

  /** The body contains each of these. */
  public ResponseAssert containsText(String... pieces) {
    String text = body().text();
    List<String> missing = Arrays.stream(pieces).filter(piece -> !text.contains(piece)).toList();
    return check(missing.isEmpty(), "the text to contain " + missing);
  }

  /** The body contains none of these. */
  public ResponseAssert doesNotContainText(String... pieces) {
    List<String> found = Arrays.stream(pieces).filter(body().text()::contains).toList();
    return check(found.isEmpty(), "the text not to contain " + found);
  }

  /**
   * The body is this JSON, whatever its spacing, the order of its properties and the spelling of
   * its numbers.
   */
  public ResponseAssert hasJson(String json) {
    return hasNo(JsonComparison.difference(json, body().text(), ""));
  }

  /**
   * The body is JSON with this value, written as JSON, at a JSON Pointer such as {@code
   * /items/0/name}.
   */
  public ResponseAssert hasJsonAt(String pointer, @Nullable Object value) {
    return hasNo(JsonComparison.difference(Body.json(value).text(), body().text(), pointer));
  }

  /** Goes on with assertions about the text. */
  public AbstractStringAssert<?> text() {
    return Assertions.assertThat(body().text()).as("the text of%n%s", show());
  }

  /** Goes on with assertions about the body, read as JSON. */
  public <T> ObjectAssert<T> json(Class<T> type) {
    try {
      return Assertions.assertThatObject(body().json(type)).as("the JSON of%n%s", show());
    } catch (BodyFormatException e) {
      throw mismatch("JSON for a " + type.getSimpleName() + " but: " + Futures.describe(e));
    }
  }

  private Response response() {
    isNotNull();
    return actual;
  }

  private Body body() {
    if (read == null) {
      read = BoundedWaits.await(response().body().buffer(), "The body");
    }
    return read;
  }

  private ResponseAssert hasNo(Optional<String> difference) {
    return check(difference.isEmpty(), difference.orElse(""));
  }

  private ResponseAssert check(boolean holds, String expected) {
    if (!holds) {
      throw mismatch(expected);
    }
    return this;
  }

  private AssertionError mismatch(String expected) {
    AssertionError error = failure("%nExpected %s. The response is:%n%n%s", expected, show());
    actual.attribute(TestRequest.CAUSE).ifPresent(error::initCause);
    return error;
  }

  private String show() {
    String head =
        actual.status()
            + " "
            + actual.statusText()
            + (actual.headers().isEmpty() ? "" : "\n" + actual.headers());
    Body body = read == null ? actual.body() : read;
    if (body.length() == 0) {
      return head;
    }
    Optional<String> text =
        !body.isBuffered()
            ? Optional.empty()
            : MediaType.of(body).isText()
                ? Optional.of(body.text())
                : TextDecoding.strict(body.bytes(), UTF_8).filter(found -> found.indexOf(0) < 0);
    return head
        + "\n\n"
        + text.map(
                all ->
                    all.length() <= SHOWN_CHARACTERS
                        ? all
                        : all.substring(0, SHOWN_CHARACTERS) + "... " + body)
            .orElseGet(body::toString);
  }
}

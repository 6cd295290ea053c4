package dev.understudy.server;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Form;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A record filled from a form, a query or JSON, or else the errors per field. The record's Jakarta
 * Validation constraints are checked, which needs a provider on the class path only if it has some.
 *
 * <p>A component is a string, number, boolean, enum, {@link Part}, or any type with a static {@code
 * parse}, {@code fromString}, {@code valueOf} or {@code of} that takes text; a record ({@code
 * address.city}); or an {@code Optional}, {@code List} or {@code Set} of these ({@code
 * tag=a&tag=b}, {@code lines[0].count}). A missing field is an error unless its component is an
 * {@code Optional}, a collection, a {@code boolean}, or marked {@code @Nullable}. Fields that the
 * record does not have are ignored.
 *
 * @param <T> the record
 */
public final class Binding<T> {
  private final @Nullable T value;
  private final Form input;
  private final Map<String, List<String>> errors;

  private Binding(@Nullable T value, Form input, Map<String, List<String>> errors) {
    this.value = value;
    this.input = input;
    Map<String, List<String>> copy = new TreeMap<>();
    errors.forEach((field, messages) -> copy.put(field, List.copyOf(messages)));
    this.errors = Collections.unmodifiableMap(copy);
  }

  /**
   * Binds a URL-encoded or multipart request body, and waits for it if need be.
   *
   * @throws StatusException with 415 if the body is of another type
   */
  public static <T extends Record> Binding<T> form(Request request, Class<T> type) {
    Body body = request.body();
    MediaType mediaType = MediaType.of(body);
    if (mediaType.isMultipart()) {
      return bind(SubmittedFields.of(Uploads.read(request), body.limits()), type);
    } else if (!mediaType.isForm() && body.length() != 0) {
      throw new StatusException(
          415, "The request body must be application/x-www-form-urlencoded or multipart/form-data");
    }
    return of(body.form(), type);
  }

  /** Binds the query. */
  public static <T extends Record> Binding<T> query(Request request, Class<T> type) {
    return of(request.url().queryParameters(), type);
  }

  /**
   * Binds fields.
   *
   * @throws IllegalArgumentException if the record has a component of a type that cannot be bound
   */
  public static <T extends Record> Binding<T> of(Form fields, Class<T> type) {
    return bind(SubmittedFields.of(fields), type);
  }

  /**
   * Reads a JSON body and checks its constraints. Unlike in a form, a missing field is null or
   * zero, and an error only if a constraint says so.
   *
   * @throws StatusException with 415 if the body is not labelled as JSON, as a form on another site
   *     cannot do
   * @throws BodyFormatException if it is not JSON of this shape
   */
  public static <T extends Record> Binding<T> json(Request request, Class<T> type) {
    if (!MediaType.of(request.body()).isJson()) {
      throw new StatusException(415, "The request body must be application/json");
    }
    T value = request.body().json(type);
    return new Binding<>(value, Form.empty(), ConstraintChecker.check(value, false));
  }

  private static <T extends Record> Binding<T> bind(SubmittedFields fields, Class<T> type) {
    RecordBinder binder = new RecordBinder(fields);
    T value = binder.bind(type);
    return new Binding<>(value, fields.form(), binder.errors());
  }

  /** Whether a field could not be converted, or broke a constraint. */
  public boolean hasErrors() {
    return !errors.isEmpty();
  }

  /** The messages by field, sorted. Those about the record as a whole have the empty name. */
  public Map<String, List<String>> errors() {
    return errors;
  }

  /** The messages for one field. */
  public List<String> errors(String field) {
    return errors.getOrDefault(field, List.of());
  }

  /**
   * What the caller entered in a field, or empty text, for showing the form again. It is not
   * escaped.
   */
  public String input(String field) {
    return input.first(field).orElse("");
  }

  /** Returns a copy with one more error, for a rule that only the route can check. */
  public Binding<T> withError(String field, String message) {
    Map<String, List<String>> more = new HashMap<>(errors);
    more.put(field, Stream.concat(errors(field).stream(), Stream.of(message)).toList());
    return new Binding<>(value, input, more);
  }

  /**
   * The record.
   *
   * @throws StatusException with 400 and the errors, if there are any
   */
  public T value() {
    if (value == null || hasErrors()) {
      throw new StatusException(400, describeErrors());
    }
    return value;
  }

  private String describeErrors() {
    return errors.entrySet().stream()
        .flatMap(
            field ->
                field.getValue().stream()
                    .map(
                        message ->
                            field.getKey().isEmpty() ? message : field.getKey() + ": " + message))
        .collect(Collectors.joining("\n"));
  }

  /** The errors; never what was entered. */
  @Override
  public String toString() {
    return hasErrors() ? describeErrors() : "no errors";
  }
}

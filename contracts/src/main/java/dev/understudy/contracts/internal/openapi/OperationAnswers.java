package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Direction;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses an operation's status, media type and example, or generates the body. Thread-safe. */
final class OperationAnswers {
  private final OperationSpec spec;
  private final RequestReader requests;
  private final SchemaValidator validator;
  private final Limits limits;
  private final Map<Integer, ResponseSamples> samples = new ConcurrentHashMap<>();
  private final int usualStatus;

  OperationAnswers(
      OperationSpec spec, RequestReader requests, SchemaValidator validator, Limits limits) {
    this.spec = spec;
    this.requests = requests;
    this.validator = validator;
    this.limits = limits;
    usualStatus = statuses().filter(status -> status < 400).findFirst().orElse(200);
  }

  /** The final statuses that the document names, in order; a range counts as its lowest. */
  private Stream<Integer> statuses() {
    return spec.responses().keySet().stream()
        .filter(code -> code.charAt(0) >= '2' && code.charAt(0) <= '5')
        .map(code -> Integer.valueOf(code.replace('X', '0')));
  }

  private Optional<ResponseSamples> samples(int status) {
    return spec.response(status)
        .map(
            response ->
                samples.computeIfAbsent(
                    status, key -> new ResponseSamples(response, status < 400, validator, limits)));
  }

  /** The status and headers of the usual answer. */
  Response usualHead() {
    Response head = Response.of(usualStatus);
    return samples(usualStatus).map(it -> head.withHeaders(it.headers())).orElse(head);
  }

  Response answer(Request request, Preference preference) {
    String code = preference.code();
    String example = preference.example();
    int status = usualStatus;
    if (code != null) {
      status = code.matches("[2-5]\\d\\d") ? Integer.parseInt(code) : 0;
      if (status == 0 || spec.response(status).isEmpty()) {
        return unmet("response " + code, spec.responses().keySet().stream());
      }
    } else if (example != null) {
      status =
          statuses()
              .filter(it -> exampleNames(it).anyMatch(example::equals))
              .findFirst()
              .orElse(status);
    }
    if (example != null && exampleNames(status).noneMatch(example::equals)) {
      return unmet(
          "example " + example,
          code == null ? statuses().flatMap(this::exampleNames) : exampleNames(status));
    }
    ResponseSamples response = samples(status).orElse(null);
    if (response == null) {
      return Response.of(status);
    }
    Response head = Response.of(status).withHeaders(response.headers());
    if (response.bodies().isEmpty() || status == 204 || status == 205 || status == 304) {
      return head;
    }
    Optional<BodySamples> accepted = response.acceptedBy(request);
    if (example != null) {
      return head.withBody(
          Stream.concat(accepted.stream(), response.bodies().stream())
              .filter(body -> body.content().examples().containsKey(example))
              .findFirst()
              .orElseThrow()
              .example(example));
    } else if (accepted.isEmpty() && status < 300) {
      String types =
          response.bodies().stream()
              .map(it -> it.content().type())
              .collect(Collectors.joining(", "));
      return ProblemResponses.of(406, spec.name() + " answers only with " + types, List.of());
    }
    return body(accepted.orElse(response.bodies().get(0)), request)
        .map(head::withBody)
        .orElseGet(
            () ->
                ProblemResponses.of(
                    500,
                    "No value was found that fits the response schema of "
                        + spec.name()
                        + "; give it an example, or add a stub",
                    List.of()));
  }

  private Stream<String> exampleNames(int status) {
    return spec.response(status).stream()
        .flatMap(response -> response.contents().stream())
        .flatMap(content -> content.examples().keySet().stream())
        .filter(name -> !name.isEmpty());
  }

  private Response unmet(String wanted, Stream<String> offered) {
    String names = offered.distinct().collect(Collectors.joining(", "));
    return ProblemResponses.of(
        400,
        "Prefer: "
            + spec.name()
            + " has no "
            + wanted
            + "; it has "
            + (names.isEmpty() ? "none" : names),
        List.of());
  }

  private Optional<Body> body(BodySamples samples, Request request) {
    Map<String, Object> examples = samples.content().examples();
    if (!examples.isEmpty()) {
      String first = examples.keySet().iterator().next();
      return Optional.of(
          samples.example(
              examples.size() == 1
                  ? first
                  : requests.pairedExample(request, examples.keySet()).orElse(first)));
    }
    return samples
        .generatedFor(() -> requests.fields(request))
        .map(base -> samples.with(base, requests.repeatable(request, base.template())));
  }

  /** The document's own error, with the violations in its message where it has one. */
  Response refuse(Request request, List<Violation> violations) {
    int status = refusalStatus(violations);
    String text = violations.stream().map(Violation::toString).collect(Collectors.joining("; "));
    Optional<ResponseSamples> response = samples(status);
    Response refusal =
        response
            .flatMap(it -> it.acceptedBy(request).or(() -> it.bodies().stream().findFirst()))
            .flatMap(
                it -> it.generated().map(base -> errorBody(it, base, status, text, violations)))
            .map(body -> Response.of(status, body))
            .orElseGet(() -> ProblemResponses.of(status, text, violations));
    Optional<String> scheme =
        spec.security().stream()
            .flatMap(List::stream)
            .map(CredentialSpec::scheme)
            .filter(name -> name.matches("\\w+"))
            .findFirst();
    return status == 401 && scheme.isPresent()
        ? refusal.withHeader("WWW-Authenticate", scheme.get() + " realm=\"contract\"")
        : refusal;
  }

  private int refusalStatus(List<Violation> violations) {
    List<Integer> fitting =
        switch (violations.get(0).rule()) {
          case "security" -> List.of(401, 403);
          case "content" -> List.of(415, 400, 422);
          default -> List.of(400, 422);
        };
    return fitting.stream()
        .filter(status -> spec.responses().containsKey(String.valueOf(status)))
        .findFirst()
        .orElse(fitting.get(0));
  }

  private Body errorBody(
      BodySamples samples,
      BodySamples.Generated base,
      int status,
      String text,
      List<Violation> violations) {
    String code = String.valueOf(status);
    Object value =
        Json.readData(base.template().render(Map.of("status", code, "statuscode", code)), limits);
    if (ErrorMessages.put(text, value, () -> fits(samples, value))) {
      return samples.encode(value);
    }
    Object named = text;
    if (value instanceof Map) {
      Map<String, Object> extended = new LinkedHashMap<>(Trees.map(value));
      extended.put(
          "violations", Json.readData(Json.write(ProblemResponses.toJson(violations)), limits));
      named = extended;
    }
    return samples.encode(fits(samples, named) ? named : value);
  }

  private boolean fits(BodySamples samples, @Nullable Object value) {
    return validator.check(samples.content().schema(), value, Direction.RESPONSE, "").isEmpty();
  }
}

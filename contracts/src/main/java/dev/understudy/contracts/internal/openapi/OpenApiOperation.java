package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Direction;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One operation. It prepares nothing until it is called, since most never are. */
final class OpenApiOperation implements Operation {
  /** What a gateway in front of any service may answer, and so no document lists. */
  private static final Set<Integer> GATEWAY_ERRORS = Set.of(502, 503, 504);

  private record Prepared(RequestReader requests, OperationAnswers answers) {}

  private final OperationSpec spec;
  private final String name;
  private final SchemaValidator validator;
  private final Limits limits;
  private volatile @Nullable Prepared prepared;

  OpenApiOperation(OperationSpec spec, SchemaValidator validator, Limits limits) {
    this.spec = spec;
    this.name = spec.name();
    this.validator = validator;
    this.limits = limits;
  }

  OperationSpec spec() {
    return spec;
  }

  private Prepared prepared() {
    Prepared known = prepared;
    if (known == null) {
      RequestReader requests = new RequestReader(spec, validator, limits);
      known = new Prepared(requests, new OperationAnswers(spec, requests, validator, limits));
      prepared = known;
    }
    return known;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<Violation> checkRequest(Request request) {
    return prepared().requests.check(request);
  }

  @Override
  public Response answer(Request request, Preference preference) {
    return prepared().answers.answer(request, preference);
  }

  Response usualHead() {
    return prepared().answers.usualHead();
  }

  @Override
  public Response refuse(Request request, List<Violation> violations) {
    return prepared().answers.refuse(request, violations);
  }

  @Override
  public List<Violation> checkResponse(Request request, Response response) {
    int status = response.status();
    ResponseSpec documented = spec.response(status).orElse(null);
    boolean listed = spec.responses().containsKey(String.valueOf(status));
    if (spec.responses().isEmpty()
        || (response.isSuccess() && spec.listsOnlyErrors())
        || (!listed && (GATEWAY_ERRORS.contains(status) || status == 304))) {
      return List.of();
    } else if (documented == null) {
      String codes = String.join(", ", spec.responses().keySet());
      return List.of(new Violation("status", "responses", status + " is not one of " + codes));
    }
    List<Violation> violations = new ArrayList<>();
    for (ParameterSpec header : documented.headers()) {
      violations.addAll(
          ParameterCheck.of(header, validator, limits)
              .check(check -> check.fromHeaders(response.headers()), Direction.RESPONSE));
    }
    List<ContentSpec> contents = documented.contents();
    if (contents.isEmpty()
        || request.method().equals("HEAD")
        || Set.of(204, 205, 304).contains(status)) {
      return violations;
    } else if (response.body().length() != 0) {
      violations.addAll(
          new BodyValues(validator, limits).check(response, contents, Direction.RESPONSE));
    } else if (contents.stream().allMatch(it -> it.parsed().isJson() || it.parsed().isXml())) {
      violations.add(new Violation("body", "required", "is missing"));
    }
    return violations;
  }
}

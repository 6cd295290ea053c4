package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** A loaded OpenAPI 3 or Swagger 2 document. */
final class OpenApiDocument implements ContractDocument {
  private final List<OpenApiOperation> operations;
  private final List<String> warnings;
  private final PathIndex index = new PathIndex();

  OpenApiDocument(List<OpenApiOperation> operations, List<String> warnings) {
    this.operations = operations;
    this.warnings = warnings;
    operations.forEach(index::add);
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public List<Operation> operations() {
    return List.copyOf(operations);
  }

  @Override
  public Optional<Operation> find(Request request) {
    List<OpenApiOperation> candidates = index.find(request.url().path());
    Optional<Operation> found = withMethod(candidates, request.method());
    return found.isEmpty() && request.method().equals("HEAD")
        ? withMethod(candidates, "GET")
        : found;
  }

  private static Optional<Operation> withMethod(List<OpenApiOperation> candidates, String method) {
    for (OpenApiOperation candidate : candidates) {
      if (candidate.spec().method().equals(method)) {
        return Optional.of(candidate);
      }
    }
    return Optional.empty();
  }

  @Override
  public Optional<Response> refuseUnknown(Request request) {
    String allowed =
        index.find(request.url().path()).stream()
            .map(operation -> operation.spec().method())
            .distinct()
            .collect(Collectors.joining(", "));
    return allowed.isEmpty()
        ? Optional.empty()
        : Optional.of(
            ProblemResponses.of(405, "The contract allows " + allowed + " on this path", List.of())
                .withHeader("Allow", allowed));
  }

  @Override
  public List<Map<String, Object>> stubDefinitions() {
    return OperationStubs.definitions(operations, index);
  }
}

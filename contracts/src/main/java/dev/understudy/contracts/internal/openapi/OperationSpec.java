package dev.understudy.contracts.internal.openapi;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An operation as the document describes it, in the terms of OpenAPI 3.
 *
 * @param security the ways to authenticate, each a list of credentials that go together
 * @param responses by {@link ResponseSpec#code}
 */
record OperationSpec(
    String method,
    OperationPath path,
    List<ParameterSpec> parameters,
    List<ContentSpec> bodies,
    boolean bodyRequired,
    List<List<CredentialSpec>> security,
    Map<String, ResponseSpec> responses) {
  String name() {
    return method + " " + path.template();
  }

  /** Some documents list only what can go wrong, and take success for granted. */
  boolean listsOnlyErrors() {
    return responses.keySet().stream()
        .allMatch(code -> code.startsWith("4") || code.startsWith("5"));
  }

  Optional<ResponseSpec> response(int status) {
    return Optional.ofNullable(responses.get(String.valueOf(status)))
        .or(() -> Optional.ofNullable(responses.get(status / 100 + "XX")))
        .or(() -> Optional.ofNullable(responses.get("DEFAULT")));
  }
}

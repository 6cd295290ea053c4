package dev.understudy.contracts.internal.model;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A loaded OpenAPI or WSDL document. Thread-safe. Every message given to it or to its operations
 * has a buffered body without a content coding.
 */
public interface ContractDocument {
  /** In a stub for a SOAP operation, the XPath prefix of the request element. */
  String OPERATION_PREFIX = "op";

  /** The flaws that did not stop the reading, each as {@code FILE:LINE: problem}. */
  List<String> warnings();

  /** The usable operations, in the document's order. */
  List<Operation> operations();

  /** The operation that a request calls, whether or not the request is valid. */
  Optional<Operation> find(Request request);

  /** The answer to a request that is allowed but calls no operation, such as {@code ?wsdl}. */
  default Optional<Response> resource(Request request) {
    return Optional.empty();
  }

  /**
   * The refusal of a request that is meant for this document but calls none of its operations, such
   * as a 405 or a SOAP fault. Empty if nothing ties the request to this document.
   */
  Optional<Response> refuseUnknown(Request request);

  /** Editable stubs in the WireMock format, as JSON trees that each have a {@code name}. */
  List<Map<String, Object>> stubDefinitions();
}

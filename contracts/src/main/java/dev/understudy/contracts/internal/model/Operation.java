package dev.understudy.contracts.internal.model;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.List;

/** One operation of a {@link ContractDocument}. Thread-safe. */
public interface Operation {
  /** The name shown to users, such as {@code GET /pets/{id}} or {@code checkVat}. */
  String name();

  /** How the request breaks the contract; empty if it does not. */
  List<Violation> checkRequest(Request request);

  /** How the answer to this request breaks the contract; empty if it does not. */
  List<Violation> checkResponse(Request request, Response response);

  /**
   * Answers from the document. The request may be invalid. A preference that the document cannot
   * meet gets an error response that lists what it offers.
   */
  Response answer(Request request, Preference preference);

  /** The document's 4xx or fault for a request with these violations, naming them. */
  Response refuse(Request request, List<Violation> violations);
}

package dev.understudy.contracts.internal.check;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.Outcome;
import dev.understudy.stubs.internal.json.TextSimilarity;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Several documents as one. The first that has an operation for a request is used. */
public record DocumentSet(List<ContractDocument> documents, Limits limits) {
  /** Marks an answer that a document gave, and that needs no check against it. */
  static final Attribute<DocumentSet> ANSWERED_BY = Attribute.named("contract");

  private static final int LONGEST_COMPARED = 200;

  public List<Operation> operations() {
    return documents.stream().flatMap(document -> document.operations().stream()).toList();
  }

  Optional<Operation> find(Request request) {
    return first(document -> document.find(request));
  }

  Optional<Response> resource(Request request) {
    return first(document -> document.resource(request));
  }

  private <T> Optional<T> first(Function<ContractDocument, Optional<T>> question) {
    for (ContractDocument document : documents) {
      Optional<T> answer = question.apply(document);
      if (answer.isPresent()) {
        return answer;
      }
    }
    return Optional.empty();
  }

  /** Answers a request whose body has been buffered, if it is of a kind that can be read. */
  public Response answer(Request given) {
    Request request = ReadableMessage.of(given, limits).message();
    Optional<Response> resource = resource(request);
    if (resource.isPresent()) {
      return own(resource.get(), Outcome.stubbed("contract"));
    }
    Operation operation = find(request).orElse(null);
    if (operation != null) {
      return own(
          operation.answer(request, Preference.of(request)),
          Outcome.stubbed("contract: " + operation.name()));
    }
    return own(
        first(document -> document.refuseUnknown(request)).orElseGet(() -> notFound(request)),
        Outcome.missed("not in the contract"));
  }

  Response own(Response response, Outcome outcome) {
    return response.withAttribute(Outcome.KEY, outcome).withAttribute(ANSWERED_BY, this);
  }

  private Response notFound(Request request) {
    String call = request.method() + " " + request.url().path();
    String start = call.substring(0, Math.min(call.length(), LONGEST_COMPARED));
    record Candidate(String name, double distance) {}
    String nearest =
        operations().stream()
            .map(it -> new Candidate(it.name(), TextSimilarity.distance(start, it.name())))
            .min(Comparator.comparingDouble(Candidate::distance))
            .map(it -> "\nNearest operation: " + it.name + "\n")
            .orElse("");
    return Response.of(
            404, Body.text("No stub or operation matches " + describe(request) + "\n" + nearest))
        .withHeader("X-Content-Type-Options", "nosniff");
  }

  static String describe(Request request) {
    return HttpSyntax.printable(request.method() + " " + Secrets.maskUrl(request.url().target()));
  }
}

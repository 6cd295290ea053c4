package dev.understudy.contracts.internal.check;

import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.spi.ContractBinding.StubView;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks stubs against documents, without calling them. */
public final class StubAudit {
  private final DocumentSet documents;
  private final Map<String, Operation> byName = new LinkedHashMap<>();
  private final List<String> violations = new ArrayList<>();
  private final List<String> unchecked = new ArrayList<>();
  private final List<String> unstubbed = new ArrayList<>();

  StubAudit(DocumentSet documents, List<StubView> stubs) {
    this.documents = documents;
    documents.operations().forEach(operation -> byName.putIfAbsent(operation.name(), operation));
    unstubbed.addAll(byName.keySet());
    stubs.forEach(this::check);
  }

  /** One line for each, which starts with the stub. */
  public List<String> violations() {
    return List.copyOf(violations);
  }

  /** The stubs whose patterns could not be tied to an operation. */
  public List<String> unchecked() {
    return List.copyOf(unchecked);
  }

  public List<String> operationsWithoutStub() {
    return List.copyOf(unstubbed);
  }

  private void check(StubView stub) {
    String label = HttpSyntax.printable(stub.label());
    StubRequest expected = new StubRequest(stub.definition());
    if (expected.find(request -> documents.resource(request).isPresent()).isPresent()) {
      return;
    }
    Optional<Request> found = expected.find(request -> documents.find(request).isPresent());
    Optional<Operation> named =
        Optional.ofNullable(byName.get(Trees.text(stub.definition().get("name"))))
            .filter(operation -> expected.isOpenEnded());
    Operation operation = named.or(() -> found.flatMap(documents::find)).orElse(null);
    if (operation == null) {
      if (expected.isOpenEnded()) {
        unchecked.add(label);
      } else {
        violations.add(label + ": request: the contract has no such operation");
      }
      return;
    }
    unstubbed.remove(operation.name());
    Request request = found.or(() -> expected.find(any -> true)).orElse(Request.get("/"));
    Response answer = stub.answer();
    List<String> lines = new ArrayList<>();
    // A stub that answers with an error may well expect a bad request.
    if (found.isPresent() && (answer == null || answer.status() < 400)) {
      List<Violation> all = operation.checkRequest(request);
      lines.addAll(
          ContractFilter.lines(
              "request", all.stream().filter(it -> expected.states(it, request)).toList()));
    }
    if (answer != null && !ContractFilter.isExempt(answer)) {
      ReadableMessage<Response> readable = ReadableMessage.of(read(answer), documents.limits());
      List<Violation> all = readable.judged(operation.checkResponse(request, readable.message()));
      lines.addAll(
          ContractFilter.lines(
              "response",
              all.stream()
                  .filter(it -> !stub.statusOnly() || it.place().equals("status"))
                  .toList()));
    }
    lines.forEach(line -> violations.add(label + ": " + line));
  }

  private Response read(Response answer) {
    Body body = answer.body();
    return body.length() < 0 || body.length() > documents.limits().get(Limit.BUFFERED_BODY)
        ? answer
        : answer.withBody(
            Body.wrap(body.withLimits(documents.limits()).bytes())
                .withContentType(answer.header("Content-Type").orElse(null)));
  }
}

package dev.understudy.contracts.internal.wsdl;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.contracts.internal.xsd.Dom;
import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.Json;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;

/** A WSDL contract. Each port answers at the path of its address, and at {@code /}. */
record WsdlDocument(List<String> warnings, List<SoapOperation> soapOperations, ServedFiles files)
    implements ContractDocument {
  @Override
  public List<Operation> operations() {
    return List.copyOf(soapOperations);
  }

  private List<SoapOperation> at(Request request, String method) {
    if (!request.method().equals(method)) {
      return List.of();
    }
    String path = normalized(request.url().path());
    return soapOperations.stream()
        .filter(each -> path.isEmpty() || normalized(each.path()).equals(path))
        .toList();
  }

  private static String normalized(String path) {
    return PercentEncoding.decode(
        path.endsWith("/") ? path.substring(0, path.length() - 1) : path, StandardCharsets.UTF_8);
  }

  @Override
  public Optional<Operation> find(Request request) {
    List<SoapOperation> candidates = at(request, "POST");
    if (candidates.isEmpty()) {
      return Optional.empty();
    }
    ReceivedEnvelope envelope = ReceivedEnvelope.of(request);
    // Operations may share an action or a root, and a port for each version has the same ones.
    return candidates.stream()
        .filter(each -> each.hasAction(envelope.action()) || each.hasRoot(envelope))
        .min(
            Comparator.comparing((SoapOperation each) -> !each.hasAction(envelope.action()))
                .thenComparing(each -> !each.hasRoot(envelope))
                .thenComparing(each -> each.version() != envelope.version()))
        .map(Operation.class::cast);
  }

  @Override
  public Optional<Response> resource(Request request) {
    return at(request, "GET").isEmpty() ? Optional.empty() : files.answer(request.url());
  }

  @Override
  public Optional<Response> refuseUnknown(Request request) {
    if (at(request, "POST").isEmpty()) {
      return Optional.empty();
    }
    ReceivedEnvelope envelope = ReceivedEnvelope.of(request);
    if (envelope.body() == null) {
      // Anything may be posted to the root, and only an envelope ties it to this contract.
      return normalized(request.url().path()).isEmpty() && envelope.action().isEmpty()
          ? Optional.empty()
          : Optional.of(EnvelopeBuilder.refusal(envelope, "body: " + envelope.problem()));
    }
    String root =
        envelope
            .payload()
            .map(payload -> "the element " + Dom.name(payload))
            .orElse("an empty body");
    return Optional.of(
        EnvelopeBuilder.refusal(
            envelope,
            "No operation has the action \"" + envelope.action() + "\" or takes " + root));
  }

  @Override
  public List<Map<String, Object>> stubDefinitions() {
    return soapOperations.stream().map(this::stub).toList();
  }

  private Map<String, Object> stub(SoapOperation operation) {
    QName root = operation.input().root();
    Map<String, Object> prefixes = Json.object("soap", operation.version().envelopeNamespace);
    String xPath = "/soap:Envelope/soap:Body";
    if (root == null) {
      xPath += "[not(*)]";
    } else if (root.getNamespaceURI().isEmpty()) {
      xPath += "/*[local-name()='" + root.getLocalPart() + "']";
    } else {
      prefixes.put(OPERATION_PREFIX, root.getNamespaceURI());
      xPath += "/" + OPERATION_PREFIX + ":" + root.getLocalPart();
    }
    Map<String, Object> request = Json.object("method", "POST", "urlPath", operation.path());
    boolean sharesRoot =
        soapOperations.stream()
            .anyMatch(
                other ->
                    !other.action().equals(operation.action())
                        && other.path().equals(operation.path())
                        && other.version() == operation.version()
                        && Objects.equals(other.input().root(), root));
    if (sharesRoot) {
      String header = operation.version() == SoapVersion.SOAP_11 ? "SOAPAction" : "Content-Type";
      request.put(
          "headers",
          Map.of(
              header,
              Map.of(
                  "matches", "(.*action=)?\"?" + Pattern.quote(operation.action()) + "\"?(;.*)?")));
    }
    request.put(
        "bodyPatterns", List.of(Json.object("matchesXPath", xPath, "xPathNamespaces", prefixes)));
    Response answer =
        operation.answer(Request.post(operation.path(), Body.empty()), Preference.NONE);
    Map<String, Object> response = Json.object("status", answer.status());
    answer
        .body()
        .contentType()
        .ifPresent(
            type -> {
              response.put("headers", Map.of("Content-Type", type));
              response.put("body", answer.body().text());
            });
    return Json.object("name", operation.name(), "request", request, "response", response);
  }
}

package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.model.Operation;
import dev.understudy.contracts.internal.model.Preference;
import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.openapi.OpenApiReader;
import dev.understudy.contracts.internal.wsdl.WsdlReader;
import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.MappingCompiler;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The targets for contracts: the documents, and the calls that are checked against them. */
final class ContractParsers {
  /** In a folder that does not exist, so that a reference leads to no file. */
  private static final Path FILE = Path.of("target/no/such/folder/contract");

  private static final List<ContractDocument> SEEDS =
      List.of(
          OpenApiReader.read(FILE, Parsers.seed("openapi/styles"), Parsers.LIMITS),
          WsdlReader.read(FILE, Parsers.seed("wsdl/shapes"), Parsers.LIMITS));

  private ContractParsers() {}

  private interface Reader {
    ContractDocument read(Path file, byte[] bytes, Limits limits);
  }

  static void openApi(byte[] input) {
    document(input, OpenApiReader::read);
  }

  static void wsdl(byte[] input) {
    document(input, WsdlReader::read);
  }

  /** A document is refused in one line, or else each of its operations can be called. */
  private static void document(byte[] input, Reader reader) {
    ContractDocument document;
    try {
      document = reader.read(FILE, input, Parsers.LIMITS);
    } catch (IllegalArgumentException refused) {
      assertThat(refused.getMessage()).startsWith(FILE.toString()).doesNotContain("\n");
      return;
    }
    assertThat(document.warnings())
        .allMatch(warning -> warning.startsWith(FILE.toString()) && !warning.contains("\n"));
    document.resource(Request.get("http://localhost/?wsdl"));
    for (Operation operation : document.operations()) {
      for (String type : List.of("application/json", "application/xml")) {
        Request request =
            Request.post("/a/1?a=1", Body.text("{}", type)).withHeader("Accept", type);
        operation.refuse(request, List.of(new Violation("body", "type", "is wrong")));
        operation.checkRequest(request);
        operation.checkResponse(request, operation.answer(request, Preference.NONE));
        operation.answer(request, new Preference("500", null));
      }
    }
    for (Map<String, Object> stub : document.stubDefinitions()) {
      Parsers.compile(
          DefinitionNode.of(Json.read(Json.pretty(stub), Limits.defaults())),
          MappingCompiler.Templating.ON_REQUEST);
    }
  }

  /** Whatever a call holds, its answer keeps the contract, and so does its refusal. */
  static void calls(byte[] input) {
    Request request = Parsers.request(input);
    if (request == null) {
      return;
    }
    for (ContractDocument document : SEEDS) {
      Operation operation = document.find(request).orElse(null);
      if (operation == null) {
        document.resource(request);
        document.refuseUnknown(request);
        continue;
      }
      Response answer = operation.answer(request, Preference.NONE);
      if (answer.status() != 406) {
        assertThat(operation.checkResponse(request, answer)).isEmpty();
      }
      operation.answer(request, Preference.of(request));
      List<Violation> violations = operation.checkRequest(request);
      if (!violations.isEmpty()) {
        Response refusal = operation.refuse(request, violations);
        assertThat(refusal.status()).isBetween(400, 500);
        if (MediaType.of(refusal.body()).isXml()) {
          assertThat(refusal.body().xml()).isNotNull();
        }
      }
    }
  }
}

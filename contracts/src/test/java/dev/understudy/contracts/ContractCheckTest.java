package dev.understudy.contracts;

import static dev.understudy.contracts.OpenApiCalls.SHOP;
import static dev.understudy.contracts.OpenApiCalls.call;
import static dev.understudy.contracts.OpenApiCalls.get;
import static dev.understudy.contracts.OpenApiCalls.json;
import static dev.understudy.contracts.OpenApiCalls.jsonBody;
import static dev.understudy.contracts.OpenApiCalls.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContractCheckTest {
  private final Contract shop = Contract.load(SHOP);

  @TempDir Path folder;

  @Test
  void stubsAnswerFirstAndTheContractAnswersTheRest() throws IOException {
    // docs:start contract-server
    Contract contract = Contract.load(Path.of("src/test/resources/openapi/shop.yaml"));
    ContractCheck check = contract.enforce();
    Stubs stubs = Stubs.builder().filter(check.filter()).fallback(contract).build();
    // docs:end contract-server
    try (StubServer server = StubServer.start(stubs)) {
      stubs.on(Match.get("/orders/count")).reply(Response.ok(jsonBody("12")));
      assertThat(URI.create(server.url() + "/orders/count").toURL().openStream()).hasContent("12");
      assertThat(call(stubs, get("/orders/1")).status()).isEqualTo(200);
      check.verify();

      assertThat(call(stubs, get("/orders?limit=101")).status()).isEqualTo(400);
      assertThat(stubs.exchanges())
          .extracting(exchange -> exchange.outcome().detail())
          .endsWith("contract: GET /orders/{orderId}", "refused by the contract");
      assertThat(check.calls()).containsEntry("GET /orders", 1L).containsEntry("POST /orders", 0L);
      assertThatThrownBy(check::verify)
          .hasMessageContaining("call GET /orders?limit=101: request query limit:");

      stubs.reset();
      assertThat(check.violations()).isEmpty();
      assertThat(check.calls().values()).containsOnly(0L);
    }
  }

  @Test
  void observingChecksBothSidesOfAStreamAndChangesNothing() throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write(
          json("{'id': 1, 'sku': 'ABC-0001', 'quantity': 1, 'voucher': 'x'}").getBytes(UTF_8));
    }
    Handler service =
        request ->
            completedFuture(
                Response.of(201, Body.stream(new ByteArrayInputStream(zipped.toByteArray())))
                    .withHeader("Content-Type", "application/json")
                    .withHeader("Content-Encoding", "gzip")
                    .withHeader("Seen", request.body().text()));
    ContractCheck check = shop.observe();
    Body sent = Body.stream(new ByteArrayInputStream("[]".getBytes(UTF_8)));
    Response answer =
        call(
            service.with(check.filter()),
            post("/orders", sent.withContentType("application/json"))
                .withHeader("Authorization", "Bearer t"));
    assertThat(answer.header("Seen")).contains("[]");
    assertThat(answer.body().bytes()).isEqualTo(zipped.toByteArray());
    assertThat(check.violations())
        .containsExactly(
            "POST /orders: request body: array found, object expected (type)",
            "POST /orders: response header Location: is missing (required)",
            "POST /orders: response body /voucher: must not be in a response (writeOnly)");
  }

  private StubReport report(String... definitions) {
    ContractCheck check = shop.observe();
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).filter(check.filter()).build()) {
      List.of(definitions).forEach(stub -> stubs.add(json(stub)));
      return check.checkStubs();
    }
  }

  @Test
  void aStubIsJudgedByWhatItStates() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("__files")).resolve("a.json"), "{}");
    String type = "'headers': {'Content-Type': 'application/json'}";
    StubReport report =
        report(
            "{'name': 'typo', 'request': {'url': '/order'}}",
            "{'name': 'anything', 'request': {'urlPattern': '/x/.*'}}",
            "{'name': 'outage', 'request': {'url': '/orders'}, 'response': {'status': 503}}",
            "{'name': 'teapot', 'request': {'urlPathPattern': '/orders/[0-9]+'}, 'response': {'status': 418}}",
            "{'name': 'file', 'request': {'url': '/orders'}, 'response': {'bodyFileName': 'a.json', "
                + type
                + "}}",
            "{'name': 'query', 'request': {'urlPath': '/orders', 'queryParameters': {'limit': {'equalTo': 'x'}}}, 'response': {'jsonBody': [], "
                + type
                + "}}",
            "{'name': 'partial', 'request': {'method': 'POST', 'url': '/orders', 'bodyPatterns': [{'equalToJson': {'quantity': 0}, 'ignoreExtraElements': true}]}, 'response': {'status': 201, 'body': '{{request.body}}', 'transformers': ['response-template']}}");
    assertThat(report.violations())
        .extracting(line -> line.replaceFirst("(: [^:]*):.*", "$1"))
        .containsExactlyInAnyOrder(
            "typo: request",
            "teapot: response status",
            "file: response body",
            "query: request query limit",
            "partial: request body /quantity");
    assertThat(report.uncheckedStubs()).containsExactly("anything");
    assertThat(report.operationsWithoutStub()).containsExactly("GET /orders/count");
  }

  @Test
  void aStubMayListItsMethods() {
    String stub =
        "{'name': '%s', 'request': {'url': '/orders', 'method': {'%<s': [%s]}}, 'response': {'status': 503}}";
    StubReport report =
        report(stub.formatted("oneOf", "'PATCH', 'GET'"), stub.formatted("noneOf", "'GET'"));
    assertThat(report.violations()).isEmpty();
    assertThat(report.operationsWithoutStub()).doesNotContain("GET /orders", "POST /orders");
  }

  @Test
  void aRecordingIsCheckedOnBothSides() {
    Handler service = request -> completedFuture(Response.of(201, jsonBody("{'id': 'a'}")));
    try (Recorder recorder = Recorder.builder(folder).build()) {
      call(service.with(recorder), post("/orders", jsonBody("{'sku': 'ABC-0001'}"))).body().bytes();
    }
    assertThat(report().violations())
        .anyMatch(line -> line.contains("request body: required property 'quantity'"))
        .anyMatch(line -> line.contains("response body /id: string found"));
  }

  @Test
  void importedStubsAnswerAsTheContractDoesAndEditsSurviveAnotherImport() throws IOException {
    List<Path> files = shop.writeStubs(folder);
    assertThat(files).hasSize(4);
    assertThat(report().violations()).isEmpty();
    assertThat(report().operationsWithoutStub()).isEmpty();
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).build()) {
      for (String path : List.of("/orders/count", "/v1/orders/1001")) {
        assertThat(call(stubs, get(path)).body().text())
            .isEqualTo(call(shop, get(path)).body().text());
      }
    }
    Files.writeString(files.get(0), "{}");
    assertThat(shop.writeStubs(folder)).isEmpty();
    assertThat(files.get(0)).hasContent("{}");
  }
}

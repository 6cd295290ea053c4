package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContractCommandsTest {
  static final String DOCUMENT =
      """
      openapi: 3.0.0
      paths:
        /pets/{id}:
          parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
          get:
            responses:
              "200":
                content:
                  application/json:
                    schema: {required: [id], properties: {id: {type: integer}}}
          delete:
            responses: {"204": {}}
      """;

  @TempDir Path folder;
  private Path contract;

  @BeforeEach
  void writeContract() throws IOException {
    contract = Files.writeString(folder.resolve("pets.yaml"), DOCUMENT);
  }

  private static String get(Cli cli, String path) {
    try (Client client = Client.builder().baseUrl(cli.url()).build()) {
      Response answer = client.url(path).get().join();
      return answer.status() + " " + answer.body().text();
    }
  }

  @Test
  void serveAnswersRefusesAndSaysWhatWasCalled() throws Exception {
    try (Cli cli = Cli.server("serve", folder, "--contract", contract)) {
      assertThat(get(cli, "/pets/7")).isEqualTo("200 {\"id\":7}");
      assertThat(get(cli, "/pets/rex")).startsWith("400 ");
      assertThat(cli.stop())
          .contains(
              "GET /pets/7 -> 200 stubbed (contract: GET /pets/{id})",
              "Contract: GET /pets/rex: request path id: string found, integer expected (type)",
              "Called 1 of 2 operations\n  GET /pets/{id}: 2");
    }
  }

  @Test
  void aFlagMakesAViolationOnlyAWarning() throws Exception {
    try (Cli cli = Cli.server("serve", folder, "--contract", contract, "--on-violation", "warn")) {
      assertThat(get(cli, "/pets/rex")).startsWith("200 ");
      cli.await("request path id");
    }
  }

  @Test
  void withATargetBothSidesAreCheckedAndPassedOn() throws Exception {
    try (Server service =
            Server.builder()
                .start(call -> completedFuture(Response.ok(Body.text("{}", "application/json"))));
        Cli cli = Cli.server("serve", folder, "--contract", contract, "--target", service.url())) {
      assertThat(get(cli, "/pets/rex")).isEqualTo("200 {}");
      cli.await("request path id");
      cli.await("response body: required property 'id' not found");
    }
  }

  @Test
  void importWritesStubsThatCheckThenJudges() throws Exception {
    assertThat(Cli.run(0, "import", contract, folder)).contains("Wrote 2 stubs");
    assertThat(Cli.run(0, "check", folder, "--contract", contract)).contains("0 violations");
    Path stub = folder.resolve("mappings/get-pets-id.json");
    Files.writeString(stub, Files.readString(stub).replace("1001", "true"));
    Files.delete(folder.resolve("mappings/delete-pets-id.json"));
    assertThat(Cli.run(1, "check", folder, "--contract", contract))
        .contains("get-pets-id.json): response body /id", "without a stub:\n  DELETE /pets/{id}");
  }

  @Test
  void anImportNamesTheOperationThatItFoundNoBodyFor() throws Exception {
    Files.writeString(
        contract, DOCUMENT.replace("{id: {type: integer}}", "{id: false}, type: object"));
    assertThat(Cli.run(0, "import", contract, folder))
        .contains("GET /pets/{id}, so there is no body to import", "Wrote 2 stubs");
  }

  @Test
  void aFileThatIsNoContractGetsOneLine() throws Exception {
    Files.writeString(contract, "name: rex");
    assertThat(
            Cli.run(2, "serve", folder, "--contract", contract).lines().findFirst().orElseThrow())
        .contains("pets.yaml: this is no contract");
  }

  @Test
  void withoutAContractNoneOfItsCodeIsLoaded() throws Exception {
    try (Cli cli = Cli.server(List.of("-verbose:class"), Map.of(), "serve", folder)) {
      assertThat(get(cli, "/pets/7")).startsWith("404 ");
      assertThat(cli.stop().lines().filter(line -> line.contains(" source: ")))
          .anyMatch(line -> line.contains("ServeCommand"))
          .filteredOn(line -> line.matches(".* (dev.understudy.contracts|com.networknt)\\..*"))
          .isEmpty();
    }
  }
}

package shop;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.contracts.Contract;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.stubs.Stubs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContractsTest {
  private static final String DOCUMENT =
      """
      openapi: 3.0.3
      info: {title: Depot, version: "1"}
      paths:
        /parcels:
          post:
            requestBody:
              content:
                application/json:
                  schema: {properties: {size: {enum: [1, {a: b}], not: {enum: [2]}}}}
            responses:
              "200":
                description: The label
                content:
                  application/json:
                    schema: {type: string, pattern: "^P[0-9]{4}$"}
      """;

  @Test
  void aContractAnswersAndChecks(@TempDir Path folder) throws IOException {
    Contract contract = Contract.load(Files.writeString(folder.resolve("depot.yaml"), DOCUMENT));
    try (Stubs stubs =
            Stubs.builder().filter(contract.enforce().filter()).fallback(contract).build();
        Client client = Client.of(stubs)) {
      Response good = client.url("/parcels").post(Body.json(Map.of("size", 1))).join();
      assertThat(good.body().json(String.class)).matches("P[0-9]{4}");
      assertThat(client.url("/parcels").post(Body.json(Map.of("size", 2))).join())
          .hasStatus(400)
          .containsText("enum");
    }
  }
}

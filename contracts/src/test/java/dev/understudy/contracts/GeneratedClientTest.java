package dev.understudy.contracts;

import static dev.understudy.contracts.OpenApiCalls.SHOP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Tools;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The generator's jar also holds the libraries that its client needs. */
class GeneratedClientTest {
  private static final Path GENERATOR = Path.of("target/tools/openapi-generator-cli.jar");
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  private static final String PROGRAM =
      """
      import org.openapitools.client.*;
      import org.openapitools.client.api.*;
      import org.openapitools.client.model.*;

      public class Shopper {
        public static void main(String[] url) throws Exception {
          ApiClient client = new ApiClient();
          client.updateBaseUri(url[0] + "/v1");
          client.setRequestInterceptor(request -> request.header("Authorization", "Bearer t"));
          DefaultApi shop = new DefaultApi(client);
          Order order = shop.getOrder(42L);
          System.out.println(order.getId() + " in " + order.getCreatedAt().getYear());
          System.out.println(order.getBuyer().getEmail());
          System.out.println(shop.listOrders(5, Status.PAID).get(0).getStatus());
          System.out.println(shop.createOrder(new Order().sku("ABC-0001").quantity(2)).getSku());
          try {
            shop.createOrder(new Order().sku("abc").quantity(2));
          } catch (ApiException refused) {
            System.out.println(refused.getCode());
          }
        }
      }
      """;

  @Test
  void aClientFromOpenApiGeneratorWorks(@TempDir Path folder) throws Exception {
    Tools.assume(Files.exists(GENERATOR), "Maven has not copied " + GENERATOR);
    Tools.run(
        Tools.java(),
        QUICK_START,
        "-jar",
        GENERATOR.toString(),
        "generate",
        "--generator-name=java",
        "--library=native",
        "--input-spec=" + SHOP.toAbsolutePath(),
        "--output=" + folder,
        "--additional-properties=openApiNullable=false,useJakartaEe=true",
        "--global-property=apis,models,supportingFiles,apiTests=false,modelTests=false,apiDocs=false,modelDocs=false");
    Path sources = folder.resolve("src/main/java");
    Path program = Files.writeString(sources.resolve("Shopper.java"), PROGRAM);
    // The client's annotations come from this test's own class path.
    String classPath =
        String.join(
            File.pathSeparator,
            sources.toString(),
            GENERATOR.toString(),
            System.getProperty("java.class.path"));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-nowarn",
                    "-cp",
                    classPath,
                    program.toString()))
        .isZero();

    Contract contract = Contract.load(SHOP);
    ContractCheck check = contract.enforce();
    try (StubServer server =
        StubServer.start(Stubs.builder().filter(check.filter()).fallback(contract).build())) {
      assertThat(
              Tools.run(Tools.java(), QUICK_START, "-cp", classPath, "Shopper", server.url())
                  .lines())
          .containsExactly("42 in 2025", "alex.morgan@example.com", "paid", "ABC-0001", "422");
    }
    assertThat(check.violations()).singleElement().asString().contains("body /sku", "(pattern)");
  }
}

package dev.understudy.cli;

import dev.understudy.contracts.Contract;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardContractTest extends DashboardBaseTest {
  @Test
  void operationsShowTheirCallsAndLeadToTheirViolations(@TempDir Path folder) throws IOException {
    Contract contract =
        Contract.load(Files.writeString(folder.resolve("a.yaml"), ContractCommandsTest.DOCUMENT));
    server =
        StubServer.start(
            Stubs.builder().filter(contract.enforce().filter()).fallback(contract).build());
    call("GET /pets/1");
    call("GET /pets/rex");
    open("contract");
    expect("#operation-count", "1/2");
    expect("#operation-list .row > *", "GET /pets/{id}", "2", "1", "DELETE /pets/{id}", "0", "0");
    choose("GET /pets/{id}");
    String violation = "request path id: string found, integer expected (type)";
    expect("#operation .banner", violation);
    all("#operation h3 a").get(0).click();
    expect("#violations .banner", violation);
  }
}

package dev.understudy.contracts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.server.Server;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import org.apache.cxf.Bus;
import org.apache.cxf.BusFactory;
import org.apache.cxf.endpoint.Client;
import org.apache.cxf.jaxws.endpoint.dynamic.JaxWsDynamicClientFactory;
import org.apache.cxf.message.Message;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** CXF reads the served WSDL, generates and compiles its classes, and calls the address in it. */
class CxfClientTest {
  private final ClassLoader loader = Thread.currentThread().getContextClassLoader();
  private final Bus bus = BusFactory.newInstance().createBus();
  private Server server;

  @BeforeEach
  void start() {
    server = Server.start(SoapCalls.serving(SoapCalls.LIBRARY));
  }

  @AfterEach
  void stop() {
    bus.shutdown(true);
    server.close();
    Thread.currentThread().setContextClassLoader(loader);
  }

  private Client client(String port) {
    JaxWsDynamicClientFactory factory = JaxWsDynamicClientFactory.newInstance(bus);
    return factory.createClient(
        server.url() + "/soap/loans?wsdl",
        new QName("urn:library", "Library"),
        new QName("urn:library", port));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Loans11", "Loans12"})
  void documentStyle(String port) throws Exception {
    Client client = client(port);
    client.getRequestContext().put("schema-validation-enabled", "IN");
    assertThat(client.invoke("borrow", "9781234567897", 7)[0])
        .hasFieldOrPropertyWithValue("isbn", "9781234567897")
        .hasFieldOrPropertyWithValue("genre", "poésie");
    assertThat(client.invoke("giveBack", "9781234567897")).isNullOrEmpty();
    assertThatThrownBy(() -> client.invoke("borrow", "9781234567897", 29))
        .hasMessageContaining("/borrow/days");

    client
        .getRequestContext()
        .put(Message.PROTOCOL_HEADERS, new HashMap<>(Map.of("Prefer", List.of("code=500"))));
    assertThatThrownBy(() -> client.invoke("borrow", "9781234567897", 7)).hasMessage("Unavailable");
  }

  @Test
  void rpcStyle() throws Exception {
    assertThat(client("Fees").invoke("lateFee", 3)).containsExactly(new BigDecimal("19.99"));
  }
}

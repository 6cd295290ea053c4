package dev.understudy.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.jws.WebParam;
import jakarta.jws.WebService;
import jakarta.xml.ws.WebServiceException;
import jakarta.xml.ws.soap.SOAPBinding;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.cxf.Bus;
import org.apache.cxf.BusFactory;
import org.apache.cxf.jaxws.JaxWsProxyFactoryBean;
import org.apache.cxf.jaxws.JaxWsServerFactoryBean;
import org.apache.cxf.transport.servlet.CXFNonSpringServlet;
import org.apache.cxf.ws.addressing.WSAddressingFeature;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** CXF on both sides, with WS-Addressing, and an order ID and a time that are new in each run. */
class CxfSoapTest extends RecordAndReplay {
  @WebService
  public interface Orders {
    String place(
        @WebParam(name = "id") String id,
        @WebParam(name = "at") String at,
        @WebParam(name = "amount") int amount,
        @WebParam(name = "scan") byte[] scan);

    String describe(@WebParam(name = "id") String id);
  }

  public static final class OrderBook implements Orders {
    private final Map<String, String> orders = new ConcurrentHashMap<>();

    @Override
    public String place(String id, String at, int amount, byte[] scan) {
      orders.put(id, amount + " at " + at);
      return "placed " + id;
    }

    @Override
    public String describe(String id) {
      return id + ": " + orders.get(id);
    }
  }

  private final Bus serverBus = BusFactory.newInstance().createBus();
  private final Bus clientBus = BusFactory.newInstance().createBus();

  @AfterEach
  void stop() {
    clientBus.shutdown(true);
    serverBus.shutdown(true);
  }

  @ParameterizedTest
  @ValueSource(strings = {SOAPBinding.SOAP11HTTP_BINDING, SOAPBinding.SOAP12HTTP_MTOM_BINDING})
  void anOrderReplays(String binding) throws Exception {
    Program order =
        url -> {
          Orders orders = client(url, binding);
          String id = UUID.randomUUID().toString();
          String now = Instant.now().toString();
          assertThat(orders.place(id, now, 250, scan())).isEqualTo("placed " + id);
          assertThat(orders.describe(id)).isEqualTo(id + ": 250 at " + now);
        };
    record(service(binding), Addresses.UNCHANGED, order);

    assertNotOnDisk(TomcatService.SECRETS);
    replay(order);
    Program otherOrder =
        url -> {
          Orders orders = client(url, binding);
          String id = UUID.randomUUID().toString();
          assertThatThrownBy(() -> orders.place(id, Instant.now().toString(), 251, scan()))
              .isInstanceOf(WebServiceException.class);
          assertThatThrownBy(() -> orders.describe(id)).isInstanceOf(WebServiceException.class);
        };
    assertThat(missesOf(otherOrder)).hasSize(2);
  }

  /** Big enough for MTOM to send it as an attachment. */
  private static byte[] scan() {
    byte[] bytes = new byte[6000];
    new Random(1).nextBytes(bytes);
    return bytes;
  }

  private Orders client(String url, String binding) {
    JaxWsProxyFactoryBean client = new JaxWsProxyFactoryBean();
    client.setBus(clientBus);
    client.setAddress(url + "/orders");
    client.setBindingId(binding);
    client.setProperties(mtom(binding));
    client.setUsername(TomcatService.USER);
    client.setPassword(TomcatService.PASSWORD);
    client.getFeatures().add(new WSAddressingFeature());
    return client.create(Orders.class);
  }

  private Service service(String binding) throws Exception {
    CXFNonSpringServlet servlet = new CXFNonSpringServlet();
    servlet.setBus(serverBus);
    Service service = TomcatService.start(scratch, servlet, Map.of());
    JaxWsServerFactoryBean server = new JaxWsServerFactoryBean();
    server.setBus(serverBus);
    server.setAddress("/orders");
    server.setBindingId(binding);
    server.setProperties(mtom(binding));
    server.setServiceClass(Orders.class);
    server.setServiceBean(new OrderBook());
    server.getFeatures().add(new WSAddressingFeature());
    server.create();
    return service;
  }

  private static Map<String, Object> mtom(String binding) {
    return new HashMap<>(Map.of("mtom-enabled", binding.contains("mtom")));
  }
}

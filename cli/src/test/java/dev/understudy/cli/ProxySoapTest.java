package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.RawSocket;
import jakarta.activation.DataHandler;
import jakarta.annotation.Resource;
import jakarta.jws.WebParam;
import jakarta.jws.WebService;
import jakarta.xml.bind.annotation.XmlMimeType;
import jakarta.xml.ws.BindingProvider;
import jakarta.xml.ws.Endpoint;
import jakarta.xml.ws.Service;
import jakarta.xml.ws.WebServiceContext;
import jakarta.xml.ws.soap.Addressing;
import jakarta.xml.ws.soap.AddressingFeature;
import jakarta.xml.ws.soap.MTOM;
import jakarta.xml.ws.soap.MTOMFeature;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.xml.namespace.QName;
import org.apache.cxf.Bus;
import org.apache.cxf.BusFactory;
import org.apache.cxf.attachment.ByteDataSource;
import org.apache.cxf.message.Message;
import org.apache.cxf.ws.addressing.AddressingProperties;
import org.apache.cxf.ws.addressing.JAXWSAConstants;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Apache CXF on both sides of the proxy, with WS-Addressing and MTOM. */
public class ProxySoapTest {
  @WebService(targetNamespace = "urn:shop")
  public interface Shop {
    String price(@WebParam(name = "item") String item);

    String buy(@WebParam(name = "item") String item);

    @XmlMimeType("application/octet-stream")
    DataHandler reverse(
        @WebParam(name = "file") @XmlMimeType("application/octet-stream") DataHandler file);
  }

  @WebService(serviceName = "Shop", targetNamespace = "urn:shop")
  @Addressing(required = true)
  @MTOM
  public static class RealShop implements Shop {
    @Resource WebServiceContext context;
    final List<String> calls = new CopyOnWriteArrayList<>();

    private void note(String operation) {
      AddressingProperties addressing =
          (AddressingProperties)
              context.getMessageContext().get(JAXWSAConstants.ADDRESSING_PROPERTIES_INBOUND);
      calls.add(operation + " to " + addressing.getTo().getValue());
    }

    @Override
    public String price(String item) {
      note("price");
      return item + " costs 3";
    }

    @Override
    public String buy(String item) {
      note("buy");
      return "really bought";
    }

    @Override
    public DataHandler reverse(DataHandler file) {
      note(
          context.getMessageContext().get(Message.CONTENT_TYPE).toString().contains("xop+xml")
              ? "attachment"
              : "inline");
      return attachment(new StringBuilder(bytesOf(file)).reverse().toString());
    }
  }

  private static final String BUY_STUB =
      """
      {
        "request": {
          "method": "POST",
          "url": "/shop",
          "bodyPatterns": [{"contains": "urn:shop:Shop:buy"}]
        },
        "response": {
          "headers": {"Content-Type": "text/xml; charset=utf-8"},
          "transformers": ["response-template"],
          "body": "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' xmlns:a='http://www.w3.org/2005/08/addressing'><s:Header><a:Action>urn:shop:Shop:buyResponse</a:Action><a:RelatesTo>{{regexExtract request.body 'urn:uuid:[0-9a-f-]+'}}</a:RelatesTo></s:Header><s:Body><r:buyResponse xmlns:r='urn:shop'><return>pretended</return></r:buyResponse></s:Body></s:Envelope>"
        }
      }
      """;

  @TempDir Path folder;
  private Bus bus;

  @BeforeEach
  void startCxf() {
    bus = BusFactory.getThreadDefaultBus();
  }

  @AfterEach
  void stopCxf() {
    bus.shutdown(true);
  }

  private static DataHandler attachment(String bytes) {
    return new DataHandler(
        new ByteDataSource(bytes.getBytes(ISO_8859_1), "application/octet-stream"));
  }

  private static String bytesOf(DataHandler file) {
    try (InputStream in = file.getInputStream()) {
      return new String(in.readAllBytes(), ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Knows only the WSDL's URL, and calls the address that it finds there. */
  private static void shopAt(String proxy, String file) throws IOException {
    Shop shop =
        Service.create(URI.create(proxy + "/shop?wsdl").toURL(), new QName("urn:shop", "Shop"))
            .getPort(Shop.class, new AddressingFeature(true, true), new MTOMFeature());
    assertThat(((BindingProvider) shop).getRequestContext())
        .containsEntry(BindingProvider.ENDPOINT_ADDRESS_PROPERTY, proxy + "/shop");
    assertThat(shop.price("tea")).isEqualTo("tea costs 3");
    assertThat(shop.price("caf\u00e9")).isEqualTo("caf\u00e9 costs 3");
    assertThat(shop.buy("tea")).isEqualTo("pretended");
    assertThat(bytesOf(shop.reverse(attachment(file))))
        .isEqualTo(new StringBuilder(file).reverse().toString());
  }

  @Test
  void aSoapClientWorksLiveWithOneStubAndThenFromTheRecordingOnAnotherPort() throws Exception {
    Files.writeString(
        Files.createDirectories(folder.resolve("mappings")).resolve("buy.json"), BUY_STUB);
    String target = "http://127.0.0.1:" + RawSocket.freePort() + "/services";
    RealShop real = new RealShop();
    Endpoint endpoint = Endpoint.publish(target + "/shop", real);
    byte[] noise = new byte[50_000];
    new Random(1).nextBytes(noise);
    String file;
    int recordingPort;
    try (Cli record = Cli.server("record", folder, "--target", target, "--rewrite-urls")) {
      // The attachment holds the proxy's address on its way in, and the target's on its way back.
      file =
          new String(noise, ISO_8859_1)
              + " "
              + record.url()
              + " "
              + new StringBuilder(target).reverse()
              + " ";
      recordingPort = record.port();
      shopAt(record.url(), file);
    } finally {
      endpoint.stop();
    }
    String to = " to " + target + "/shop";
    assertThat(real.calls).containsExactly("price" + to, "price" + to, "attachment" + to);

    try (ServerSocket taken = new ServerSocket(recordingPort, 1, InetAddress.getLoopbackAddress());
        Cli serve = Cli.server("serve", folder)) {
      assertThat(serve.port()).isNotEqualTo(taken.getLocalPort());
      shopAt(serve.url(), file);
    }
    assertThat(real.calls).hasSize(3);
  }
}

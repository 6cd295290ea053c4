package shop;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import org.eclipse.microprofile.config.inject.ConfigProperty;

@Path("/stock")
public class StockResource {
  public record Stock(int left) {}

  @ConfigProperty(name = "depot.url")
  String depot;

  @GET
  public Stock stock() throws IOException {
    try (InputStream in = URI.create(depot + "/left").toURL().openStream()) {
      return new Stock(Integer.parseInt(new String(in.readAllBytes())));
    }
  }
}

package shop;

import dev.understudy.client.Client;

public final class Prices {
  public record Price(String isbn, int cents) {}

  private Prices() {}

  public static Price of(Client service, String isbn) {
    return service.url("/prices").pathSegment(isbn).fetch(Price.class).join();
  }
}

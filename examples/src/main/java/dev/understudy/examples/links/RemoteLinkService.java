package dev.understudy.examples.links;

import com.typesafe.config.Config;
import dev.understudy.client.Client;
import jakarta.inject.Inject;
import java.util.Arrays;
import java.util.List;

/** Asks the search service at {@code links.url}. */
final class RemoteLinkService implements LinkService {
  private final Client client;
  private final String url;

  @Inject
  RemoteLinkService(Client client, Config config) {
    this.client = client;
    this.url = config.getString("links.url");
  }

  @Override
  public List<Link> search(String query) throws Exception {
    Link[] found = client.url(url + "/search").query("q", query).fetch(Link[].class).get();
    // Escaping does not make a javascript: URL safe to link to.
    return Arrays.stream(found).filter(link -> link.url().matches("https?://.*")).toList();
  }
}

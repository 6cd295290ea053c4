package dev.understudy.examples.github;

import dev.understudy.client.Client;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Lists repositories. Its client carries the service's address, so a test can give it another. */
// docs:start example-github
public final class GitHub {
  record Repository(String full_name) {}

  private final Client client;

  public GitHub(Client client) {
    this.client = client;
  }

  public CompletableFuture<List<String>> repositories() {
    return client
        .url("/repositories")
        .fetch(Repository[].class)
        .thenApply(found -> Arrays.stream(found).map(Repository::full_name).toList());
  }
}
// docs:end example-github

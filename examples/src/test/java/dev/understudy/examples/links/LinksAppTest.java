package dev.understudy.examples.links;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import dev.understudy.client.Client;
import dev.understudy.junit.Replace;
import dev.understudy.junit.WithServer;
import java.util.List;
import org.junit.jupiter.api.Test;

// docs:start example-links-test
@WithServer(LinksApp.class)
class LinksAppTest {
  @Replace final LinkService service = mock(LinkService.class);

  @Test
  void showsWhatTheServiceFinds(Client client) throws Exception {
    when(service.search("java")).thenReturn(List.of(new Link("Java", "https://example.com/java")));

    assertThat(client.url("/links?q=java").get().join()).hasStatus(200).containsText(">Java</a>");
  }
}
// docs:end example-links-test

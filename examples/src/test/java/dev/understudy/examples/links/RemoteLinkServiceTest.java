package dev.understudy.examples.links;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.junit.WithApp;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import java.util.List;
import org.junit.jupiter.api.Test;

// docs:start example-stubs-test
@WithStubs(setting = "links.url")
@WithApp(LinksApp.class)
class RemoteLinkServiceTest {
  @Test
  void keepsOnlyWebLinks(Stubs stubs, LinkService service) throws Exception {
    Link web = new Link("Java", "https://example.com/java");
    Link script = new Link("Trick", "javascript:alert(1)");
    stubs.on(Match.get("/search").query("q", "a&b")).reply(200, Body.json(List.of(web, script)));

    assertThat(service.search("a&b")).containsExactly(web);
  }
}
// docs:end example-stubs-test

package dev.understudy.examples.links;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.examples.Templates;
import dev.understudy.http.Body;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LinksTemplateTest {
  // docs:start example-template-test
  @Test
  void escapesWhatItShows() {
    List<Link> links = List.of(new Link("<b>", "https://example.com/?a&b"));
    Body page = new Templates().render("links", Map.of("query", "\"", "links", links));
    assertThat(page.text()).contains("value=\"&quot;\"", "?a&amp;b\">&lt;b&gt;</a>");
  }

  // docs:end example-template-test

  @Test
  void saysWhenNothingWasFound() {
    assertThat(new Templates().render("links", Map.of("query", "x", "links", List.of())).text())
        .contains("Nothing found");
    assertThat(new Templates().render("links", Map.of("query", "", "links", List.of())).text())
        .doesNotContain("Nothing found");
  }
}

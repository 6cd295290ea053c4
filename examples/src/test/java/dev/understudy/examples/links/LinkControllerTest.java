package dev.understudy.examples.links;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.understudy.examples.Templates;
import dev.understudy.http.Response;
import dev.understudy.junit.TestRequest;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinkControllerTest {
  // docs:start example-controller-test
  @Test
  void searchesAndLogs() throws Exception {
    LinkService service = mock(LinkService.class);
    SearchLogger logger = mock(SearchLogger.class);
    when(service.search("java")).thenReturn(List.of(new Link("Java", "https://example.com/java")));
    LinkController controller = new LinkController(service, logger, new Templates());

    Response response = TestRequest.get("/links").query("q", "java").call(controller::search);

    assertThat(response).hasStatus(200).hasContentType("text/html").containsText(">Java</a>");
    verify(logger).searched("java", 1);
  }
  // docs:end example-controller-test
}

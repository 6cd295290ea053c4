package dev.understudy.examples.links;

import dev.understudy.examples.Templates;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Router;
import jakarta.inject.Inject;
import java.util.List;
import java.util.Map;

/** The search page. */
final class LinkController {
  private final LinkService service;
  private final SearchLogger logger;
  private final Templates templates;

  @Inject
  LinkController(LinkService service, SearchLogger logger, Templates templates) {
    this.service = service;
    this.logger = logger;
    this.templates = templates;
  }

  // docs:start example-links-controller
  Router routes() {
    return Router.builder().get("/links", this::search).build();
  }

  Response search(Request request) throws Exception {
    String query = request.query("q").orElse("").strip();
    List<Link> links = List.of();
    if (!query.isEmpty()) {
      links = service.search(query);
      logger.searched(query, links.size());
    }
    return Response.ok(templates.render("links", Map.of("query", query, "links", links)));
  }
  // docs:end example-links-controller
}

package dev.understudy.examples.links;

import dev.understudy.examples.Templates;
import dev.understudy.http.Handler;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Application;
import dev.understudy.server.Server;

/** The link search, wired by constructors. */
// docs:start example-links-app
public final class LinksApp implements AppFactory {
  @Override
  public Handler create(AppContext context) {
    LinkService service =
        context.component(
            LinkService.class, () -> new RemoteLinkService(context.client(), context.config()));
    SearchLogger logger = context.component(SearchLogger.class, SearchLogger::toLog);
    return new LinkController(service, logger, new Templates()).routes();
  }

  public static void main(String[] arguments) {
    Application app = Application.start(new LinksApp());
    Runtime.getRuntime().addShutdownHook(new Thread(app::close));
    System.out.println(app.serve(Server.builder().port(8080)).url() + "/links");
  }
}
// docs:end example-links-app

package dev.understudy.examples.links;

import com.google.inject.AbstractModule;
import com.google.inject.Provides;
import dev.understudy.guice.GuiceApp;
import dev.understudy.http.Handler;

/** The link search, wired by Guice. */
// docs:start example-links-guice
public final class GuiceLinksApp extends GuiceApp {
  public GuiceLinksApp() {
    super(new LinksModule());
  }

  static final class LinksModule extends AbstractModule {
    @Override
    protected void configure() {
      bind(LinkService.class).to(RemoteLinkService.class);
      bind(SearchLogger.class).toInstance(SearchLogger.toLog());
    }

    @Provides
    Handler routes(LinkController controller) {
      return controller.routes();
    }
  }
}
// docs:end example-links-guice

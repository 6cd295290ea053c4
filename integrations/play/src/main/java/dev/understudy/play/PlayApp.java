package dev.understudy.play;

import com.google.inject.Binder;
import com.google.inject.Binding;
import com.google.inject.Injector;
import com.google.inject.Key;
import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import play.Application;
import play.Mode;
import play.inject.guice.GuiceApplicationBuilder;
import scala.jdk.javaapi.FutureConverters;

/**
 * The Play application on the class path, for the application and server fixtures. Requests reach
 * its filters, router and error handler without Play's own server.
 *
 * <p>A test's settings override Play's configuration, and its replacements override Guice's
 * bindings. Replacing {@link Client} sends the calls of {@code WSClient} through it. Whatever Guice
 * has bound without an annotation is a component, {@link Application} included.
 */
public class PlayApp implements AppFactory {
  private static final int STOP_SECONDS = 60;

  /** Creates the factory. The application is built when it starts. */
  public PlayApp() {}

  /**
   * For a subclass: adds modules, overrides or settings. Those of a test are applied afterwards.
   */
  protected GuiceApplicationBuilder configure(GuiceApplicationBuilder builder) {
    return builder;
  }

  @Override
  public final Handler create(AppContext context) {
    Map<Class<?>, Object> replacements = context.replacements();
    GuiceApplicationBuilder builder =
        configure(new GuiceApplicationBuilder().in(Mode.valueOf(context.mode().name())))
            .configure(context.overrides());
    if (replacements.get(Client.class) instanceof Client client) {
      builder = builder.overrides(new WSClientModule(client));
    }
    com.google.inject.Module replaced =
        binder -> replacements.forEach((type, value) -> bind(binder, type, value));
    Application application = builder.overrides(replaced).build();
    context.onStop(
        () ->
            FutureConverters.asJava(application.asScala().stop())
                .toCompletableFuture()
                .get(STOP_SECONDS, TimeUnit.SECONDS));
    Injector injector = application.injector().instanceOf(Injector.class);
    context.findComponentsIn(
        type ->
            Optional.<Binding<?>>ofNullable(injector.getExistingBinding(Key.get(type)))
                .map(binding -> binding.getProvider().get()));
    return new PlayHandler(application.asScala());
  }

  /** By a provider, since Guice would inject the members of an instance, and so of a mock. */
  private static <T> void bind(Binder binder, Class<T> type, Object value) {
    T instance = type.cast(value);
    binder.bind(type).toProvider(() -> instance);
  }
}

package dev.understudy.guice;

import com.google.inject.Binder;
import com.google.inject.Binding;
import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Module;
import com.google.inject.Stage;
import com.google.inject.util.Modules;
import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Application;
import dev.understudy.server.Mode;
import dev.understudy.server.Sessions;
import java.time.Clock;
import java.util.Optional;
import javax.sql.DataSource;

/**
 * An application made of Guice modules, one of which binds {@link Handler}. They can inject the
 * {@link AppContext} and its {@code Config}, {@link Mode}, {@link Client}, {@link Sessions} and
 * {@code Clock}, or bind these themselves.
 *
 * <p>A component that a test replaces overrides the binding of its type, and so does the in-memory
 * database for {@link DataSource}. Whatever the injector has bound without an annotation is a
 * {@link Application#component component}, the {@link Injector} included. For an annotation, make a
 * subclass whose constructor names the modules.
 */
public class GuiceApp implements AppFactory {
  private final Module modules;

  /** Creates an application from modules, which are not configured until it starts. */
  public GuiceApp(Module... modules) {
    this.modules = Modules.combine(modules);
  }

  /** Returns a copy in which the bindings of these modules win. */
  public final GuiceApp withOverrides(Module... overrides) {
    return new GuiceApp(Modules.override(modules).with(overrides));
  }

  /** Creates the injector. In {@link Mode#PROD} it makes every singleton at once. */
  @Override
  public final Handler create(AppContext context) {
    Module declared = Modules.override(binder -> bindContext(binder, context)).with(modules);
    Module replaced =
        Modules.override(declared)
            .with(
                binder ->
                    context.replacements().forEach((type, value) -> bind(binder, type, value)));
    Injector injector =
        Guice.createInjector(
            context.mode() == Mode.PROD ? Stage.PRODUCTION : Stage.DEVELOPMENT, replaced);
    context.findComponentsIn(
        type ->
            Optional.<Binding<?>>ofNullable(injector.getExistingBinding(Key.get(type)))
                .map(binding -> binding.getProvider().get()));
    if (injector.getExistingBinding(Key.get(Handler.class)) == null) {
      throw new IllegalStateException(
          "No module binds "
              + Handler.class.getName()
              + "; add a @Provides method that returns the application's router as a Handler");
    }
    return injector.getInstance(Handler.class);
  }

  private static void bindContext(Binder binder, AppContext context) {
    binder.bind(AppContext.class).toInstance(context);
    binder.bind(Config.class).toInstance(context.config());
    binder.bind(Mode.class).toInstance(context.mode());
    binder.bind(Client.class).toProvider(context::client);
    binder.bind(Sessions.class).toProvider(context::sessions);
    binder.bind(Clock.class).toProvider(context::clock);
  }

  /** By a provider, since Guice would inject the members of an instance, and so of a mock. */
  private static <T> void bind(Binder binder, Class<T> type, Object value) {
    T instance = type.cast(value);
    binder.bind(type).toProvider(() -> instance);
  }
}

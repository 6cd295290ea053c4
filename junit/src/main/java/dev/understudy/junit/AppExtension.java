package dev.understudy.junit;

import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.junit.internal.ServerExtension;
import dev.understudy.server.AppContext;
import dev.understudy.server.Application;
import dev.understudy.server.Server;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;

/**
 * Starts and injects what {@link AppPlan} finds. An application with replacements starts as late as
 * it can, since set-up methods or Mockito may yet have to make them.
 */
final class AppExtension implements ServerExtension, BeforeTestExecutionCallback {
  private static final Map<Class<?>, Function<TestApp, Object>> PARTS =
      Map.of(
          TestApp.class,
          app -> app,
          Application.class,
          TestApp::application,
          AppContext.class,
          app -> app.application().context(),
          Config.class,
          app -> app.application().context().config(),
          Server.class,
          TestApp::server,
          Client.class,
          TestApp::client);

  /**
   * Types that other resolvers supply, and that are not worth starting an application to ask about.
   */
  private static final Pattern NEVER_COMPONENTS =
      Pattern.compile(
          "java\\.lang\\.(String|Object)|org\\.(junit|openqa)\\..*|dev\\.understudy\\.(browser\\.Browser|stubs\\.(Stubs|StubServer))");

  @Override
  public Optional<String> url(ExtensionContext context) {
    return AppPlan.of(context).filter(AppPlan::hasServer).map(plan -> plan.app().url());
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    AppPlan.of(context)
        .filter(plan -> plan.isAvailable() && !plan.hasReplacements())
        .ifPresent(AppPlan::app);
  }

  @Override
  public void beforeTestExecution(ExtensionContext context) {
    AppPlan.of(context).ifPresent(AppPlan::app);
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    // An annotation, such as @TempDir or @Mock, means that the parameter is another resolver's.
    if (parameter.getParameter().getAnnotations().length > 0
        || type.isPrimitive()
        || NEVER_COMPONENTS.matcher(type.getName()).matches()) {
      return false;
    }
    return AppPlan.of(context)
        .filter(
            plan ->
                PARTS.containsKey(type)
                    || (plan.isAvailable()
                        && plan.app().application().findComponent(type).isPresent()))
        .isPresent();
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return PARTS
        .getOrDefault(type, app -> app.component(type))
        .apply(AppPlan.of(context).orElseThrow().app());
  }
}

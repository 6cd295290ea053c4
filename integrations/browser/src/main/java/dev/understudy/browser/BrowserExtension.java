package dev.understudy.browser;

import dev.understudy.junit.internal.AppPlan;
import dev.understudy.junit.internal.Level;
import dev.understudy.junit.internal.Shared;
import dev.understudy.junit.internal.StubsExtension;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.openqa.selenium.WebDriver;
import org.opentest4j.TestAbortedException;

/**
 * Starts a browser when it is first injected, skips the tests whose browser is missing, and keeps
 * evidence of failures.
 */
final class BrowserExtension
    implements ExecutionCondition,
        ParameterResolver,
        BeforeEachCallback,
        AfterTestExecutionCallback,
        AfterEachCallback {
  private static final String IN_USE = "in use";

  private record Choice(String name, Optional<ExtensionContext> owner) {}

  private static Optional<Choice> choice(ExtensionContext context) {
    for (Level level : Level.around(context)) {
      Optional<InBrowsers> each = level.find(InBrowsers.class);
      Optional<WithBrowser> one = level.find(WithBrowser.class);
      if (each.isPresent()) {
        boolean isInvocation =
            context.getParent().flatMap(ExtensionContext::getTestMethod).isPresent();
        return each.filter(asked -> isInvocation)
            .map(
                asked -> new Choice(context.getDisplayName(), level.owner(asked.scope(), context)));
      } else if (one.isPresent()) {
        return one.map(asked -> new Choice(asked.value(), level.owner(asked.scope(), context)));
      }
    }
    return Optional.empty();
  }

  private static Settings settings(ExtensionContext context) {
    return new Settings(context::getConfigurationParameter);
  }

  private static Optional<String> reasonToSkip(ExtensionContext context) {
    Settings settings = settings(context);
    return choice(context)
        .filter(chosen -> !isRequired(chosen, settings))
        .flatMap(chosen -> Installation.find(chosen.name(), settings).problem());
  }

  private static boolean isRequired(Choice chosen, Settings settings) {
    return List.of(settings.get("required").orElse("").split("\\s*,\\s*", -1))
        .contains(chosen.name());
  }

  @Override
  public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }

  /** A class is never skipped as a whole, since one of its tests may choose another browser. */
  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    return context
        .getTestMethod()
        .flatMap(test -> reasonToSkip(context))
        .map(ConditionEvaluationResult::disabled)
        .orElseGet(() -> ConditionEvaluationResult.enabled("No browser is missing"));
  }

  /**
   * A test may use a shared browser that a field holds, and still needs its turn and its evidence.
   */
  @Override
  public void beforeEach(ExtensionContext context) {
    choice(context)
        .filter(
            chosen ->
                chosen
                    .owner()
                    .flatMap(owner -> Shared.peek(owner, WebDriver.class, chosen.name()))
                    .isPresent())
        .ifPresent(chosen -> browser(context));
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return (type == Browser.class || type == WebDriver.class)
        && parameter.getParameter().getAnnotations().length == 0
        && choice(context).isPresent();
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Browser browser = browser(context);
    return parameter.getParameter().getType() == Browser.class ? browser : browser.driver();
  }

  private static Browser browser(ExtensionContext context) {
    return Shared.remember(
        context,
        Browser.class,
        IN_USE,
        () -> {
          Choice chosen = choice(context).orElseThrow();
          Settings settings = settings(context);
          ExtensionContext owner =
              chosen
                  .owner()
                  .orElseThrow(
                      () ->
                          new ExtensionConfigurationException(
                              "Each test has its own browser, so there is none here; take it in the test or in @BeforeEach, or use Scope.CLASS"));
          WebDriver driver =
              Shared.get(
                  owner,
                  WebDriver.class,
                  chosen.name(),
                  () -> Drivers.start(chosen.name(), settings),
                  WebDriver::quit);
          if (context.getTestMethod().isPresent() && !owner.equals(context)) {
            // Turns are taken in one order, the stub server's first, or two tests could wait for
            // each other.
            StubsExtension.url(context);
            Shared.takeTurn(context, owner, chosen.name());
          }
          return new Browser(chosen.name(), driver, () -> baseUrl(context), settings.timeout());
        });
  }

  private static Optional<String> baseUrl(ExtensionContext context) {
    return AppPlan.of(context)
        .filter(AppPlan::hasServer)
        .map(plan -> plan.app().url())
        .or(() -> StubsExtension.url(context));
  }

  @Override
  public void afterTestExecution(ExtensionContext context) {
    context
        .getExecutionException()
        .filter(failure -> !(failure instanceof TestAbortedException))
        .ifPresent(
            failure ->
                Shared.peek(context, Browser.class, IN_USE)
                    .ifPresent(
                        browser ->
                            Shared.remember(
                                context,
                                Evidence.class,
                                "kept",
                                () ->
                                    Evidence.keep(
                                        browser,
                                        settings(context).screenshots(),
                                        context,
                                        failure))));
  }

  /** For a failure in a set-up or tear-down method. */
  @Override
  public void afterEach(ExtensionContext context) {
    afterTestExecution(context);
  }
}

package dev.understudy.browser;

import dev.understudy.junit.Scope;
import dev.understudy.junit.WithServer;
import dev.understudy.junit.WithStubs;
import dev.understudy.junit.internal.AnnotationLevel;
import dev.understudy.junit.internal.ServerExtension;
import dev.understudy.junit.internal.SharedFixture;
import java.lang.reflect.Executable;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;
import org.openqa.selenium.WebDriver;
import org.opentest4j.TestAbortedException;

/**
 * Starts a browser when it is first injected, skips the tests whose browser is missing, and saves
 * the page of a failed test.
 */
final class BrowserExtension
    implements ExecutionCondition,
        ParameterResolver,
        BeforeEachCallback,
        AfterTestExecutionCallback,
        AfterEachCallback {
  private static final String IN_USE = "in use";
  private static final ServerExtension APP = ServerExtension.of(WithServer.class);
  private static final ServerExtension STUBS = ServerExtension.of(WithStubs.class);

  private record Choice(String name, Optional<ExtensionContext> owner) {}

  private static Optional<Choice> choice(ExtensionContext context) {
    for (AnnotationLevel level : AnnotationLevel.around(context)) {
      Optional<InBrowsers> each = level.find(InBrowsers.class);
      Optional<WithBrowser> one = level.find(WithBrowser.class);
      if (each.isPresent()) {
        boolean isInvocation =
            context.getParent().flatMap(ExtensionContext::getTestMethod).isPresent();
        return each.filter(asked -> isInvocation)
            .map(
                asked ->
                    new Choice(context.getDisplayName(), owner(level, asked.scope(), context)));
      } else if (one.isPresent()) {
        return one.map(asked -> new Choice(asked.value(), owner(level, asked.scope(), context)));
      }
    }
    return Optional.empty();
  }

  private static Optional<ExtensionContext> owner(
      AnnotationLevel declared, Scope scope, ExtensionContext current) {
    return switch (scope) {
      case RUN -> Optional.of(current.getRoot());
      case CLASS -> declared.classContext();
      case TEST -> current.getTestMethod().map(method -> current);
    };
  }

  private static BrowserSettings settings(ExtensionContext context) {
    return new BrowserSettings(context::getConfigurationParameter);
  }

  private static Optional<String> reasonToSkip(ExtensionContext context) {
    BrowserSettings settings = settings(context);
    return choice(context)
        .filter(chosen -> !isRequired(chosen, settings))
        .flatMap(chosen -> BrowserInstallation.find(chosen.name(), settings).problem());
  }

  private static boolean isRequired(Choice chosen, BrowserSettings settings) {
    return List.of(settings.get("required").orElse("").split("\\s*,\\s*", -1))
        .contains(chosen.name());
  }

  @Override
  public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }

  /**
   * A class is skipped as a whole only if no test could run, since one may choose another browser.
   */
  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    return Optional.of(context)
        .filter(
            at ->
                at.getTestMethod().isPresent()
                    || at.getTestClass().filter(BrowserExtension::needsBrowserItself).isPresent())
        .flatMap(BrowserExtension::reasonToSkip)
        .map(ConditionEvaluationResult::disabled)
        .orElseGet(() -> ConditionEvaluationResult.enabled("No browser is missing"));
  }

  private static boolean needsBrowserItself(Class<?> testClass) {
    return Stream.<Executable>concat(
            Arrays.stream(testClass.getDeclaredConstructors()),
            Stream.of(BeforeAll.class, AfterAll.class)
                .flatMap(
                    type ->
                        AnnotationSupport.findAnnotatedMethods(
                            testClass, type, HierarchyTraversalMode.TOP_DOWN)
                            .stream()))
        .flatMap(executable -> Arrays.stream(executable.getParameters()))
        .anyMatch(BrowserExtension::takesBrowser);
  }

  private static boolean takesBrowser(Parameter parameter) {
    return (parameter.getType() == Browser.class || parameter.getType() == WebDriver.class)
        && parameter.getAnnotations().length == 0;
  }

  /** A test that uses a shared browser through a field still needs the lock and failure capture. */
  @Override
  public void beforeEach(ExtensionContext context) {
    choice(context)
        .filter(
            chosen ->
                chosen
                    .owner()
                    .flatMap(owner -> SharedFixture.peek(owner, WebDriver.class, chosen.name()))
                    .isPresent())
        .ifPresent(chosen -> browser(context));
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return takesBrowser(parameter.getParameter()) && choice(context).isPresent();
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Browser browser = browser(context);
    return parameter.getParameter().getType() == Browser.class ? browser : browser.driver();
  }

  private static Browser browser(ExtensionContext context) {
    return SharedFixture.remember(
        context,
        Browser.class,
        IN_USE,
        () -> {
          Choice chosen = choice(context).orElseThrow();
          BrowserSettings settings = settings(context);
          ExtensionContext owner =
              chosen
                  .owner()
                  .orElseThrow(
                      () ->
                          new ExtensionConfigurationException(
                              "Each test has its own browser, so there is none here; take it in the test or in @BeforeEach, or use Scope.CLASS"));
          WebDriver driver =
              SharedFixture.get(
                  owner,
                  WebDriver.class,
                  chosen.name(),
                  () -> DriverLauncher.start(chosen.name(), settings),
                  WebDriver::quit);
          if (context.getTestMethod().isPresent() && !owner.equals(context)) {
            // Always lock the stub server before the browser, or two tests could deadlock.
            STUBS.url(context);
            SharedFixture.lockForTest(context, owner, chosen.name());
          }
          return new Browser(chosen.name(), driver, () -> baseUrl(context), settings.timeout());
        });
  }

  private static Optional<String> baseUrl(ExtensionContext context) {
    return APP.url(context).or(() -> STUBS.url(context));
  }

  @Override
  public void afterTestExecution(ExtensionContext context) {
    context
        .getExecutionException()
        .filter(failure -> !(failure instanceof TestAbortedException))
        .ifPresent(
            failure ->
                SharedFixture.peek(context, Browser.class, IN_USE)
                    .ifPresent(
                        browser ->
                            SharedFixture.remember(
                                context,
                                FailureCapture.class,
                                "kept",
                                () ->
                                    FailureCapture.keep(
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

package dev.understudy.junit;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.Client;
import dev.understudy.junit.internal.ServerExtension;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;

/** Starts, injects and checks what {@link StubsPlan} finds. */
final class StubsExtension
    implements ServerExtension, BeforeTestExecutionCallback, AfterEachCallback {
  private static final Map<Class<?>, Function<StubsFixture, Object>> PARTS =
      Map.of(
          Stubs.class, StubsFixture::stubs,
          StubServer.class, StubsFixture::server,
          Client.class, StubsFixture::client);

  @Override
  public Optional<String> url(ExtensionContext context) {
    return byDefault(StubsPlan.of(context))
        .filter(plan -> plan.owner().isPresent())
        .map(plan -> fixture(plan).url());
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    StubsPlan.startAll(context);
  }

  @Override
  public void beforeTestExecution(ExtensionContext context) {
    StubsPlan.startAll(context);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    List<StubsPlan> plans = StubsPlan.of(context);
    if (plans.size() == 1) {
      plans.get(0).verify();
    } else {
      Assertions.assertAll(plans.stream().map(plan -> () -> verifyByName(plan)));
    }
  }

  private static void verifyByName(StubsPlan plan) {
    try {
      plan.verify();
    } catch (AssertionError e) {
      throw new AssertionError("Stub server " + quotedName(plan) + ": " + e.getMessage(), e);
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return PARTS.containsKey(type)
        && (parameter.isAnnotated(StubsNamed.class)
            || (parameter.getParameter().getAnnotations().length == 0
                && (type != Client.class || AppPlan.of(context).isEmpty())
                && !StubsPlan.of(context).isEmpty()));
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    List<StubsPlan> plans = StubsPlan.of(context);
    Optional<String> name = parameter.findAnnotation(StubsNamed.class).map(StubsNamed::value);
    StubsPlan plan =
        (name.isPresent() ? named(plans, name.get()) : byDefault(plans))
            .orElseThrow(
                () ->
                    new ParameterResolutionException(
                        "The parameter "
                            + parameter.getParameter()
                            + " needs @StubsNamed with one of the names "
                            + plans.stream().map(StubsExtension::quotedName).toList()));
    return requireNonNull(PARTS.get(parameter.getParameter().getType())).apply(fixture(plan));
  }

  private static StubsFixture fixture(StubsPlan plan) {
    StubsPlan.startAll(plan.context());
    return plan.fixture();
  }

  /** The only server, or else the one without a name. */
  private static Optional<StubsPlan> byDefault(List<StubsPlan> plans) {
    return plans.size() == 1 ? Optional.of(plans.get(0)) : named(plans, "");
  }

  private static Optional<StubsPlan> named(List<StubsPlan> plans, String name) {
    return plans.stream().filter(plan -> plan.asked().name().equals(name)).findFirst();
  }

  private static String quotedName(StubsPlan plan) {
    return '"' + plan.asked().name() + '"';
  }
}

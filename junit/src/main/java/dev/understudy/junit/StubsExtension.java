package dev.understudy.junit;

import dev.understudy.client.Client;
import dev.understudy.junit.internal.ServerExtension;
import dev.understudy.junit.internal.SharedFixture;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.util.Optional;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;

/** Starts, injects and checks what {@link StubsPlan} finds. */
final class StubsExtension implements ServerExtension, AfterEachCallback {
  @Override
  public Optional<String> url(ExtensionContext context) {
    return StubsPlan.of(context)
        .filter(plan -> plan.owner().isPresent())
        .map(plan -> plan.fixture().url());
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    StubsPlan.of(context).filter(plan -> plan.owner().isPresent()).ifPresent(StubsPlan::fixture);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    SharedFixture.peek(context, StubsFixture.class, "in use")
        .ifPresent(fixture -> StubsPlan.of(context).orElseThrow().verify(fixture));
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return parameter.getParameter().getAnnotations().length == 0
        && (type == Stubs.class
            || type == StubServer.class
            || (type == Client.class && AppPlan.of(context).isEmpty()))
        && StubsPlan.of(context).isPresent();
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    StubsFixture fixture = StubsPlan.of(context).orElseThrow().fixture();
    return type == Stubs.class
        ? fixture.stubs()
        : type == Client.class ? fixture.client() : fixture.server();
  }
}

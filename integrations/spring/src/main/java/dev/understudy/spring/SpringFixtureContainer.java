package dev.understudy.spring;

import dev.understudy.junit.internal.FixtureContainer;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.context.ApplicationContext;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/**
 * Lends the stub servers of a test's application context to the JUnit extension. Not for users: it
 * is public only because it is a service.
 */
public final class SpringFixtureContainer implements FixtureContainer {
  @Override
  public <T> Optional<T> find(ExtensionContext test, String name, String setting, Class<T> type) {
    ApplicationContext application = SpringExtension.getApplicationContext(test);
    return Optional.of(StubsCustomizer.beanName(name, setting))
        .filter(application::containsBean)
        .map(bean -> application.getBean(bean, type));
  }
}

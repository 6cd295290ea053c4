package dev.understudy.spring;

import dev.understudy.junit.StubsFixture;
import dev.understudy.junit.WithStubs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.MergedContextConfiguration;

/**
 * Starts stub servers as beans of an application context, and puts their URLs in its properties.
 * Spring's cache compares customizers, so classes with equal annotations share a context.
 */
record StubsCustomizer(List<WithStubs> servers) implements ContextCustomizer {
  static String beanName(String name, String setting) {
    return "understudy.stubs:" + name + ":" + setting;
  }

  @Override
  public void customizeContext(
      ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
    ConfigurableEnvironment environment = context.getEnvironment();
    DefaultSingletonBeanRegistry beans = (DefaultSingletonBeanRegistry) context.getBeanFactory();
    Map<String, Object> urls = new HashMap<>();
    try {
      for (WithStubs asked : servers) {
        StubsFixture fixture =
            StubsFixture.builder(asked).variables(environment::getProperty).start();
        String name = beanName(asked.name(), asked.setting());
        beans.registerSingleton(name, fixture);
        // Registered first, it is destroyed last, so other beans can call it as they stop.
        beans.registerDisposableBean(name, fixture::close);
        urls.put(asked.setting(), fixture.url());
      }
    } catch (RuntimeException e) {
      beans.destroySingletons();
      throw e;
    }
    environment.getPropertySources().addFirst(new MapPropertySource("@WithStubs", urls));
  }
}

package dev.understudy.spring;

import dev.understudy.junit.WithStubs;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.TestContextAnnotationUtils;

/** Finds the stub servers that a test class wants in its application's properties. */
final class StubsCustomizerFactory implements ContextCustomizerFactory {
  @Override
  public @Nullable ContextCustomizer createContextCustomizer(
      Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
    Map<String, WithStubs> nearest = new TreeMap<>();
    collect(testClass, nearest);
    List<WithStubs> servers =
        nearest.values().stream().filter(asked -> !asked.setting().isEmpty()).toList();
    return servers.isEmpty() ? null : new StubsCustomizer(servers);
  }

  private static void collect(Class<?> type, Map<String, WithStubs> nearest) {
    MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream(
            WithStubs.class)
        .map(MergedAnnotation::synthesize)
        .forEach(asked -> nearest.putIfAbsent(asked.name(), asked));
    if (TestContextAnnotationUtils.searchEnclosingClass(type)) {
      collect(type.getEnclosingClass(), nearest);
    }
  }
}

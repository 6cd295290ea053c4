package dev.understudy.browser;

import dev.understudy.junit.internal.AnnotationLevel;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;

/**
 * Makes one test of an {@link InBrowsers} method for each browser. An invocation is named after its
 * browser, which is how {@link BrowserExtension} knows it.
 */
final class BrowserInvocations implements TestTemplateInvocationContextProvider {
  private record Invocation(String browser) implements TestTemplateInvocationContext {
    @Override
    public String getDisplayName(int index) {
      return browser;
    }
  }

  @Override
  public boolean supportsTestTemplate(ExtensionContext context) {
    return AnnotationLevel.nearest(context, InBrowsers.class).isPresent();
  }

  @Override
  public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(
      ExtensionContext context) {
    String[] chosen =
        AnnotationLevel.around(context).get(0).find(InBrowsers.class).orElseThrow().value();
    return (chosen.length == 0 ? Browser.ALL.stream() : Arrays.stream(chosen)).map(Invocation::new);
  }
}

package dev.understudy.examples;

import dev.understudy.http.Body;
import java.util.Locale;
import java.util.Map;
import org.thymeleaf.TemplateEngine;
import org.thymeleaf.context.Context;
import org.thymeleaf.templateresolver.ClassLoaderTemplateResolver;

/** Renders the Thymeleaf pages in {@code templates/}, which escape every value. */
public final class Templates {
  private final TemplateEngine engine = new TemplateEngine();

  /** Finds the pages on the class path. */
  public Templates() {
    ClassLoaderTemplateResolver resolver = new ClassLoaderTemplateResolver();
    resolver.setPrefix("templates/");
    resolver.setSuffix(".html");
    resolver.setCharacterEncoding("UTF-8");
    engine.setTemplateResolver(resolver);
  }

  /** The page with these values. */
  public Body render(String name, Map<String, Object> values) {
    return Body.html(engine.process(name, new Context(Locale.ENGLISH, values)));
  }
}

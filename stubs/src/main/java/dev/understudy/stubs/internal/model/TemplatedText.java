package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Text of a definition, with its template if it has anything to fill in. */
public record TemplatedText(String source, @Nullable Template template) {
  public boolean isConstant() {
    return template == null;
  }

  public boolean needsBody() {
    return template != null && template.needsBody();
  }

  public String render(Supplier<TemplateModel> model) {
    return template == null ? source : template.render(model.get());
  }
}

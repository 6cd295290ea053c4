package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Compiles the texts of one definition; without templates, all are constant. */
record TemplatedTextFactory(@Nullable Templates templates, Consumer<String> warnings) {
  TemplatedText of(DefinitionNode text) {
    return of(text.text(), text);
  }

  TemplatedText of(String source, DefinitionNode where) {
    if (templates == null || !source.contains("{{")) {
      return new TemplatedText(source, null);
    }
    Template template = templates.compile(source);
    String problem = template.problem();
    if (problem != null) {
      warnings.accept(where.problem("this template will fail: " + problem).getMessage());
    }
    return new TemplatedText(source, template);
  }

  @Nullable TemplatedText ifPresent(DefinitionNode text) {
    return text.isPresent() ? of(text) : null;
  }
}

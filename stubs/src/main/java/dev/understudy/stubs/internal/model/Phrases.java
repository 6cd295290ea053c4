package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.Node;
import dev.understudy.stubs.internal.template.Template;
import dev.understudy.stubs.internal.template.Templates;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes the phrases of one definition; without templates, all are constant. */
record Phrases(@Nullable Templates templates, Consumer<String> warnings) {
  Phrase of(Node text) {
    return of(text.text(), text);
  }

  Phrase of(String source, Node where) {
    if (templates == null || !source.contains("{{")) {
      return new Phrase(source, null);
    }
    Template template = templates.compile(source);
    String problem = template.problem();
    if (problem != null) {
      warnings.accept(where.problem("this template will fail: " + problem).getMessage());
    }
    return new Phrase(source, template);
  }

  @Nullable Phrase ifPresent(Node text) {
    return text.isPresent() ? of(text) : null;
  }
}

package dev.understudy.stubs.internal.model;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The headers of a definition, in order and with their repeats. */
public final class TemplatedHeaders {
  private final List<TemplatedText> values = new ArrayList<>(0);
  private final Headers asWritten;
  private final boolean constant;

  TemplatedHeaders(DefinitionNode headers, TemplatedTextFactory texts) {
    Headers.Builder fields = Headers.builder();
    for (Map.Entry<String, DefinitionNode> header : headers.fields().entrySet()) {
      DefinitionNode given = header.getValue();
      for (DefinitionNode value :
          given.isList() || !given.isPresent() ? given.items() : List.of(given)) {
        TemplatedText text = texts.of(value);
        try {
          fields.add(header.getKey().strip(), oneLine(text.source()));
        } catch (IllegalArgumentException e) {
          throw given.problem(Futures.describe(e));
        }
        values.add(text);
      }
    }
    asWritten = fields.build();
    constant = values.stream().allMatch(TemplatedText::isConstant);
  }

  boolean isConstant() {
    return constant;
  }

  boolean needsBody() {
    return !constant && values.stream().anyMatch(TemplatedText::needsBody);
  }

  Headers asWritten() {
    return asWritten;
  }

  public Headers render(Supplier<TemplateModel> model) {
    if (constant) {
      return asWritten;
    }
    Headers.Builder fields = Headers.builder();
    for (int i = 0; i < values.size(); i++) {
      fields.add(asWritten.name(i), oneLine(values.get(i).render(model)));
    }
    return fields.build();
  }

  /** Keeps request data in a templated header from injecting another header. */
  private static String oneLine(String value) {
    return value.replace('\r', ' ').replace('\n', ' ').replace('\0', ' ');
  }
}
